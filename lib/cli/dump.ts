import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { htmlPieces } from '../dump/html.js';
import { allOidNames } from '../dump/oid-names.js';
import { MAX_PAGE_INPUT, PageData, pageTooLarge } from '../dump/page-data.js';
import { columnWidth, TextPieces } from '../dump/text.js';
import { recognise } from '../dump/recognise.js';
import { oidNames } from '../pki/index.js';
import { type Command, FLAG, type Invocation, OUT, TEXT, UsageError } from './command.js';
import { holdsPrivateKey, isSameFile, isStandard } from './io.js';
import { chosenType, SCHEMA_HELP, SCHEMA_OPTIONS } from './modules.js';
import { countOption, type FileRecord, readRecords, RECORD_HELP, RECORD_OPTIONS, writePieces } from './records.js';
import { RecordDumper } from './records/dumper.js';
import type { Block } from './records/input.js';
import { goesToStandardOutput } from './records/output.js';

const FULL_VALUE_LENGTH = 2 ** 24;
/** A page has room for a whole RSA-4096 key or signature. */
const PAGE_VALUE_LENGTH = 512;
/** The width of the columns goes by the input's length, which a pipe tells only at its end. Past this, it is 9. */
const PLAIN_READ_AHEAD = 1e8;
const SHORT_READ_AHEAD = 0x10000;
/** How much of the text of a failed run is kept, to be printed in place of being written to a file. */
const KEPT_TEXT_LENGTH = 2 ** 24;

async function writeText(call: Invocation, dumper: RecordDumper, records: AsyncIterable<FileRecord[]>): Promise<void> {
  const { streams } = call;
  const path = call.option('out');
  const isToFile = !goesToStandardOutput(path);
  const { hasColors } = streams.stdout as { hasColors?: () => boolean };
  const text = new TextPieces(!isToFile && !call.flag('plain') && (hasColors?.() ?? false));
  const kept: Uint8Array[] = [];
  let keptLength = 0;

  async function* pieces(): AsyncGenerator<Uint8Array> {
    let block: Block | undefined;
    for await (const batch of records) {
      for (const record of batch) {
        if (dumper.hasStoppedIn(record.block)) break;
        if (block !== undefined && block !== record.block) text.addLine('');
        block = record.block;
        const width = columnWidth(block.window.size ?? PLAIN_READ_AHEAD);
        dumper.dump(record, text.record(record.bytes.length, record.offset, width));
      }
      for (const piece of text.take()) {
        if (isToFile) keep(piece);
        yield piece;
      }
      if (block?.isLast && dumper.hasStoppedIn(block)) break;
    }
    if (dumper.failure) throw dumper.failure;
  }

  function keep(piece: Uint8Array): void {
    kept.push(piece);
    keptLength += piece.length;
    while (keptLength > KEPT_TEXT_LENGTH && kept.length > 1) keptLength -= kept.shift()!.length;
  }

  try {
    await writePieces(streams, path, pieces(), modeOf(call));
  } catch (error) {
    // What could be read is worth seeing, but does not replace a file.
    if (error === dumper.failure) await writePieces(streams, undefined, Readable.from(kept));
    throw error;
  }
}

/** A page has the hex of all bytes, and no line says which of those before `--offset` are secret. */
function refuseSkippedKey(call: Invocation, { label, whole }: Block): void {
  if (call.flag('show-secrets') || !countOption(call, 'offset', Infinity)) return;
  if (label?.endsWith('PRIVATE KEY') || recognise(whole!)?.isPrivateKey) {
    throw new UsageError('the page would show the part of a private key that --offset skips; see --show-secrets');
  }
}

/** A dump is no copy of its input, so that would be lost. */
async function refuseLoss(input: string | undefined, output: string | undefined): Promise<void> {
  if (goesToStandardOutput(output)) return;
  if (!isStandard(input) && (await isSameFile(input, output))) throw new UsageError('--out would overwrite the input');
  if (await holdsPrivateKey(output)) throw new UsageError(`--out would overwrite the private key ${output}`);
}

async function writePage(call: Invocation, dumper: RecordDumper, records: AsyncIterable<FileRecord[]>): Promise<void> {
  const data = new PageData();
  let block: Block | undefined;
  let count = 0;
  for await (const batch of records) {
    for (const record of batch) {
      if (dumper.hasStoppedIn(record.block)) break;
      if (block !== record.block) {
        block = record.block;
        if (block.whole === undefined) throw pageTooLarge();
        refuseSkippedKey(call, block);
        data.addBlock(block.whole);
      }
      dumper.dump(record, (line) => data.addLine(line, record.offset));
      count++;
    }
  }

  const [path] = call.positionals;
  const size = data.blocks.reduce((sum, { start, end }) => sum + end - start, 0);
  const facts = [...dumper.descriptions].slice(0, 3).join(', ');
  const summary = [count > 1 && `${count.toLocaleString('en')} records`, facts, `${size.toLocaleString('en')} bytes`];
  const heading = {
    title: isStandard(path) ? 'Standard input' : basename(path),
    summary: summary.filter(Boolean).join(' · '),
  };
  // The page of a damaged file is written too, since finding the damage is what it is for.
  await writePieces(call.streams, call.option('out'), Readable.from(htmlPieces(data, heading)), modeOf(call));
  if (dumper.failure) throw dumper.failure;
}

function modeOf(call: Invocation): number {
  return call.flag('show-secrets') ? 0o600 : 0o666;
}

export const dumpCommand: Command = {
  summary: 'show DER or BER as a tree, as text or as a web page',
  help: `Usage: redder dump [--names | --plain | --html] [--module FILE... --type NAME] [FILE]

Shows the offset, length, tag and value of each part of FILE, which may be DER, BER, PEM, hex or base64.
With names, certificates, keys and the like are recognised, and their secrets are hidden.

  --names                name the fields; the default on a terminal, and with --type
  --plain                name no field and hide nothing; the default for a pipe or a file
  --html                 write a web page with names, which works offline
  --show-secrets         show private keys and passwords beside their names
  --full                 do not shorten long values
${SCHEMA_HELP}
  --label LABEL          read only the PEM blocks with this label
${RECORD_HELP}
  -o, --out FILE         write to FILE

Examples:
  redder dump certificate.pem
  redder dump --html certificate.pem --out certificate.html
  redder dump -m cdr.asn -t CallRecord --offset 54 --record-header 5 calls.dat
  echo 3003020105 | redder dump
`,
  options: {
    names: FLAG,
    plain: FLAG,
    html: FLAG,
    'show-secrets': FLAG,
    full: FLAG,
    label: TEXT,
    ...SCHEMA_OPTIONS,
    ...RECORD_OPTIONS,
    ...OUT,
  },
  positionals: [0, 1],
  async run(call) {
    const isPage = call.flag('html');
    const hasType = call.flag('module') || call.flag('type');
    const asksForNames = isPage || hasType || call.flag('names');
    const isOnTerminal = goesToStandardOutput(call.option('out')) && call.streams.stdout.isTTY === true;
    if (asksForNames && call.flag('plain')) throw new UsageError('--plain does not go with --names, --html or --type');
    if (isPage && isOnTerminal) throw new UsageError('a web page does not go to a terminal; use --out FILE.html');
    await refuseLoss(call.positionals[0], call.option('out'));

    const hasNames = asksForNames || (isOnTerminal && !call.flag('plain'));
    const type = hasType ? await chosenType(call) : undefined;
    const usualLength = isPage ? PAGE_VALUE_LENGTH : undefined;
    const dumper = new RecordDumper(hasNames, type, {
      oidNames: hasNames ? allOidNames() : oidNames,
      showSecrets: call.flag('show-secrets'),
      maxValueLength: call.flag('full') ? FULL_VALUE_LENGTH : usualLength,
    });
    if (isPage) return writePage(call, dumper, readRecords(call, { schema: type?.schema, wholeUpTo: MAX_PAGE_INPUT }));
    const readAhead = hasNames ? SHORT_READ_AHEAD : PLAIN_READ_AHEAD;
    return writeText(call, dumper, readRecords(call, { schema: type?.schema, readAhead }));
  },
};
