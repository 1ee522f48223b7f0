import { checkOptionNames, CODING_OPTIONS } from '../../core/arguments.js';
import { Asn1Error } from '../../core/error.js';
import type { DecodeRules, Rules } from '../../core/limits.js';
import { Specimen } from '../../core/specimen.js';
import { CLASS_MASK } from '../../core/tag.js';
import { Cursor, type Decode } from '../../reader/cursor.js';
import { finalReadError, type Outset, withLenientHint } from '../../reader/failure.js';
import { type Expected, requireEnd, skipFiller } from '../../reader/filler.js';
import { Slips } from '../../reader/slips.js';
import type { Encode } from '../../writer/sink.js';
import { generateAsciiReaders } from '../codegen/ascii.js';
import { type Node, tagsOf, takesAnyTag } from '../node.js';
import { encodeAlone } from '../output/scratch.js';
import { canShare } from '../output/sharing.js';
import { encodeShared } from '../output/slab.js';
import { settings } from '../settings.js';
import { verifyRoot } from '../verify.js';
import {
  decodersFor,
  encodersFor,
  GENERATED,
  LENIENT,
  REFUSES_UNKNOWN,
  REPORTS_SLIPS,
  SOURCES,
  UNMAPPED,
  WARMING,
} from './engines.js';

/** The code for a type with more parts than this could take hundreds of megabytes. */
const MAX_GENERATED_PARTS = 30_000;
/** Generating code takes about as long as this many calls take in cold closures. A short program never does it. */
const CALLS_UNTIL_GENERATED = 64;

const LEAVE_THE_REST = '; to leave them, use schema.read(new Reader(bytes))';

const specimens = /* @__PURE__ */ new Specimen(() => [new Cursor(new Uint8Array(0), 'der', 0), new Slips(() => {})]);

function isModest(root: Node): boolean {
  const nodes = new Set([root]);
  let parts = 0;
  for (const node of nodes) {
    const children = node.children();
    parts += children.length;
    if (parts > MAX_GENERATED_PARTS) return false;
    for (const child of children) nodes.add(child);
  }
  return true;
}

export function rulesOf(options: { rules?: unknown } | undefined): Rules {
  if (options === undefined) return 'der';
  checkOptionNames(options, CODING_OPTIONS);
  const rules = options?.rules ?? 'der';
  if (rules === 'der' || rules === 'ber' || rules === 'cer') return rules;
  throw new Asn1Error('INVALID_ARGUMENT', "rules must be 'der', 'ber' or 'cer' for encoding");
}

function flagOfUnknownKeys(unknownKeys: unknown): number {
  if (unknownKeys === undefined || unknownKeys === 'ignore') return 0;
  if (unknownKeys === 'refuse') return REFUSES_UNKNOWN;
  throw new Asn1Error('INVALID_ARGUMENT', "unknownKeys must be 'ignore' or 'refuse'");
}

function withCardTags(encode: Encode): Encode {
  return (sink, used, value, depth) => {
    sink.cardTags = true;
    try {
      return encode(sink, used, value, depth);
    } finally {
      sink.cardTags = false;
    }
  };
}

/** A verified type as a whole message, under the settings of one revision. It picks the functions for each call. */
export class Coder {
  readonly revision: number = settings.revision;
  readonly secret: boolean;
  private readonly cardTags: boolean;
  private shared: boolean | undefined = undefined;
  private generates: boolean | undefined = undefined;
  private callsLeft = settings.generatesAtOnce ? 0 : CALLS_UNTIL_GENERATED;
  /** The functions that are in steady use: the usual ones, and the other decoders by their flags. */
  private plainEncoder: Encode | undefined = undefined;
  private plainDecoder: Decode | undefined = undefined;
  private readonly decoders: (Decode | undefined)[] = [];
  private expectedTags: Expected | undefined = undefined;

  constructor(private readonly node: Node) {
    specimens.keep();
    ({ secret: this.secret, cardTags: this.cardTags } = verifyRoot(node));
  }

  /** Says that many calls are to come. */
  warmUp(): this {
    this.callsLeft = 0;
    return this;
  }

  /** Makes all the functions that calls with these options need. False if some or all are closures. */
  prepare(rules: DecodeRules, unknownKeys: unknown): boolean {
    const tier = this.warmUp().tier();
    const engines = [encodersFor(tier), encodersFor(tier + flagOfUnknownKeys(unknownKeys)), decodersFor(tier)];
    if (rules === 'lenient') engines.push(decodersFor(tier + LENIENT), decodersFor(tier + LENIENT + REPORTS_SLIPS));
    if (rules === 'cer') engines.push(encodersFor(flagOfUnknownKeys(unknownKeys)), decodersFor(0));
    const results = engines.map((engine) => engine.prepare(this.node));
    if (tier === GENERATED) generateAsciiReaders(true);
    this.isShared();
    return tier === GENERATED && rules !== 'cer' && !results.includes(false);
  }

  /** The flag that tells which engine this call gets. */
  private tier(): number {
    this.generates ??= settings.generates && isModest(this.node);
    if (!this.generates) this.callsLeft = 0;
    if (this.callsLeft === 0) return this.generates ? GENERATED : 0;
    this.callsLeft--;
    return WARMING;
  }

  encoder(rules: Rules, unknownKeys: unknown): Encode {
    const isPlain = rules !== 'cer' && unknownKeys === undefined;
    return isPlain && this.plainEncoder !== undefined ? this.plainEncoder : this.findEncoder(rules, unknownKeys);
  }

  /** Generated code knows DER and BER. */
  private findEncoder(rules: Rules, unknownKeys: unknown): Encode {
    const tier = rules === 'cer' ? 0 : this.tier();
    const bare = encodersFor(tier + flagOfUnknownKeys(unknownKeys)).of(this.node);
    const encode = this.cardTags ? withCardTags(bare) : bare;
    if (tier !== WARMING && rules !== 'cer' && unknownKeys === undefined) this.plainEncoder = encode;
    return encode;
  }

  /** Runs an encoder, in the slab if that is safe. */
  output(encode: Encode, value: unknown, rules: Rules, depth: number): Uint8Array<ArrayBuffer> {
    const shared = this.shared ?? this.isShared();
    return shared ? encodeShared(encode, value, rules, depth) : encodeAlone(encode, value, rules, depth);
  }

  private isShared(): boolean {
    this.shared ??= !this.secret && settings.shares && canShare();
    return this.shared;
  }

  /** Readies the cursor for this type, and gives the decoder for its rules. */
  decoder(cursor: Cursor): Decode {
    const { rules, sources, slips } = cursor;
    cursor.cardTags = this.cardTags;
    const isPlain = (rules === 'der' || rules === 'ber') && sources === undefined;
    if (isPlain && this.plainDecoder !== undefined) return this.plainDecoder;
    const sourcesFlag = sources ? SOURCES : 0;
    if (rules === 'cer') return decodersFor(sourcesFlag).of(this.node);
    return this.findDecoder(sourcesFlag + (rules === 'lenient' ? LENIENT : 0) + (slips ? REPORTS_SLIPS : 0));
  }

  private findDecoder(flags: number): Decode {
    const index = flags / UNMAPPED; // the lowest flag that is no tier
    const known = this.decoders[index];
    if (known !== undefined) return known;
    const tier = this.tier();
    const decode = decodersFor(tier + flags).of(this.node);
    if (tier !== WARMING) this.decoders[index] = decode;
    if (tier !== WARMING && flags === 0) this.plainDecoder = decode;
    return decode;
  }

  readonly read: Decode = (cursor) => this.decoder(cursor)(cursor);

  /** Reads a value under lenient rules with none of the user's functions, to see whether those rules would take it. */
  readonly retry: Decode = (cursor) => {
    cursor.cardTags = this.cardTags;
    return this.findDecoder(LENIENT + UNMAPPED)(cursor);
  };

  /** What tells this type's values from filler. */
  expected(): Expected {
    const { node } = this;
    this.expectedTags ??= {
      tags: tagsOf(node).filter((tag) => tag > 0xff && (tag & CLASS_MASK) === CLASS_MASK),
      any: takesAnyTag(node) || node.takesUnknownTags(),
    };
    return this.expectedTags;
  }

  /** Decodes a value that has to reach the cursor's limit. In a stream, errors stay drafts, for the stream to locate. */
  decodeWhole(cursor: Cursor, inStream = false): unknown {
    const decode = this.decoder(cursor);
    const { position, limit, depth } = cursor;
    try {
      const value = decode(cursor);
      if (cursor.position < limit) requireEnd(cursor, LEAVE_THE_REST);
      return value;
    } catch (error) {
      const hinted = this.withHint(error, cursor, { position, limit, depth, indefinite: false }, true);
      throw inStream ? hinted : finalReadError(hinted, cursor);
    }
  }

  /** Decodes the values that follow one another, each when it is asked for. */
  *decodeEach(cursor: Cursor): Generator<unknown, undefined, undefined> {
    const decode = this.warmUp().decoder(cursor);
    const { limit, depth } = cursor;
    for (;;) {
      if (cursor.bytes.length < limit) throw new Asn1Error('INVALID_VALUE', 'the input was detached or shrunk');
      const { position } = cursor;
      let value: unknown;
      try {
        if (cursor.rules === 'lenient') skipFiller(cursor, this.expected());
        if (cursor.position === limit) return;
        cursor.beginMessage();
        value = decode(cursor);
      } catch (error) {
        const outset = { position, limit, depth, indefinite: false };
        throw finalReadError(this.withHint(error, cursor, outset, false), cursor);
      }
      yield value;
    }
  }

  private withHint(error: unknown, cursor: Cursor, outset: Outset, isWhole: boolean): unknown {
    return withLenientHint(error, cursor, outset, (lenient) => {
      if (!isWhole) skipFiller(lenient, this.expected());
      if (isWhole || lenient.position < outset.limit) this.retry(lenient);
      if (isWhole) requireEnd(lenient);
    });
  }
}
