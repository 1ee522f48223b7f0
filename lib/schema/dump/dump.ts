import { checkCount, checkOptionNames } from '../../core/arguments.js';
import { type Bytes, toBytes } from '../../core/bytes.js';
import { Asn1Error, wrongType } from '../../core/error.js';
import { MAX_TEXT_LENGTH } from '../../core/limits.js';
import type { Presence } from '../options.js';
import type { Schema } from '../schema.js';
import type { Hints } from './hints.js';
import { columnWidth, type DumpLine, formatLine } from './line.js';
import { ValueFormatter } from './values.js';
import { Walker } from './walk.js';

/** The text may have this many characters, and eight for each byte of input. Names get as many again. */
const BASE_TEXT_LENGTH = 0x2000000;
const DEFAULT_VALUE_LENGTH = 64;
const MAX_VALUE_LENGTH = 2 ** 24;
const LINES_PER_BLOCK = 1024;
const OPTION_NAMES = ['schema', 'showSecrets', 'oidNames', 'maxValueLength', 'onError'];

/** How `dump` shows values. */
export interface DumpOptions {
  /** The type of the data. Each line then has its field's name, and its value as the schema decodes it. */
  schema?: Schema<unknown, never, Presence>;
  /** Shows the values that the schema marks with `.secret()`. They are hidden by default. */
  showSecrets?: boolean;
  /** Names to show beside OIDs, such as `oidNames` from `redder/pki`. */
  oidNames?: Readonly<Record<string, string>>;
  /** How many bytes or characters of one value are shown. The default is 64. */
  maxValueLength?: number;
  /** Told why the input could not be read to its end. The reason is also the last line of the text. */
  onError?: (error: Asn1Error) => void;
  /** @internal */
  hints?: Hints;
  /**
   * Takes the lines in place of the text, which then is empty.
   * @internal
   */
  onLine?: (line: DumpLine) => void;
}

/** Gathers lines as text, up to a limit. */
class TextBuilder {
  // Lines are joined as they come, since each is a tree of small strings until then.
  private readonly blocks: string[] = [];
  private readonly lines: string[] = [];
  private size = 0;

  constructor(
    private readonly width: number,
    private readonly maxSize: number,
  ) {}

  add(line: DumpLine): void {
    const text = formatLine(line, this.width, 0);
    const bytesPerCharacter = /[^ -~]/.test(line.value) ? 2 : 1;
    this.size += text.length * bytesPerCharacter;
    if (this.size > this.maxSize && line.kind !== 'fault') {
      throw new Asn1Error('TOO_LARGE', `the dump is over ${this.maxSize >> 20} MiB`, { offset: line.start });
    }
    this.lines.push(text);
    if (this.lines.length === LINES_PER_BLOCK) this.blocks.push(this.lines.splice(0).join('\n'));
  }

  toString(): string {
    // Concatenation makes no second copy.
    return [...this.blocks, ...this.lines].reduce((text, block) => (text ? `${text}\n${block}` : block), '');
  }
}

/**
 * An indented tree of BER or DER values: offset, content length, tag and value. With a `schema`, each line also has its
 * field's name. Broken input is shown up to the break.
 *
 * @example
 * ```js
 * import { dump, t } from 'redder';
 *
 * const Login = t.sequence({ user: t.utf8String(), password: t.utf8String().secret() });
 * const der = Login.encode({ user: 'ada', password: 'hunter2' });
 * console.log(dump(der, { schema: Login }));
 * // =>   0  14  SEQUENCE
 * // =>   2   3    user: UTF8String "ada"
 * // =>   7   7    password: UTF8String (secret)
 * ```
 */
export function dump(input: Bytes, options?: DumpOptions): string {
  const bytes = toBytes(input);
  checkOptionNames(options, OPTION_NAMES);
  const { schema, oidNames, showSecrets, hints, onLine } = options ?? {};
  const maxValueLength = checkCount(
    'maxValueLength',
    options?.maxValueLength ?? DEFAULT_VALUE_LENGTH,
    MAX_VALUE_LENGTH,
  );
  if (schema !== undefined && typeof schema?.node?.children !== 'function') throw wrongType('a schema', schema);

  const allowance = (BASE_TEXT_LENGTH + 8 * bytes.length) * (schema ? 2 : 1);
  const text = new TextBuilder(columnWidth(bytes.length), Math.min(allowance, MAX_TEXT_LENGTH));
  const walker = new Walker(bytes, {
    hints,
    root: schema?.node,
    showsSecrets: showSecrets === true,
    formatter: new ValueFormatter(maxValueLength, oidNames),
    onLine: onLine ?? ((line) => text.add(line)),
  });
  const fault = walker.walk();
  if (fault) options?.onError?.(fault);
  return text.toString();
}
