import { checkOptionNames, CODING_OPTIONS } from '../../core/arguments.js';
import { Asn1Error } from '../../core/error.js';
import type { Rules } from '../../core/limits.js';
import { CLASS_MASK } from '../../core/tag.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import { explainFailure } from '../../reader/options.js';
import type { Encode } from '../../writer/sink.js';
import { generatedAscii } from '../codegen/ascii.js';
import { decodersFor, encodersFor, GENERATED, LENIENT, REFUSES_UNKNOWN, SOURCES, UNMAPPED } from './engines.js';
import { type Node, tagsOf } from '../node.js';
import { encodeAlone } from '../output/scratch.js';
import { canShare } from '../output/sharing.js';
import { encodeShared } from '../output/slab.js';
import { generatesCode, settings } from '../settings.js';
import type { EncodeOptions } from '../types.js';
import { verifyRoot } from '../verify.js';

/** The code for a type with more parts than this could take hundreds of megabytes. */
const MAX_GENERATED_PARTS = 30_000;

function isModest(root: Node): boolean {
  const nodes = new Set([root]);
  let parts = 0;
  for (const node of nodes) {
    const children = node.children();
    if ((parts += children.length) > MAX_GENERATED_PARTS) return false;
    for (const child of children) nodes.add(child);
  }
  return true;
}

export function rulesOf(options: EncodeOptions | undefined): Rules {
  if (options === undefined) return 'der';
  checkOptionNames(options, CODING_OPTIONS);
  const rules = options?.rules ?? 'der';
  if (rules === 'der' || rules === 'ber' || rules === 'cer') return rules;
  throw new Asn1Error('INVALID_ARGUMENT', "rules must be 'der', 'ber' or 'cer' for encoding");
}

/** A verified type as a whole message, under the settings of one revision. It picks the functions for each call. */
export class Coder {
  readonly revision: number = settings.revision;
  readonly secret: boolean;
  private readonly shared: boolean;
  private generates: boolean | undefined = undefined;
  private plainEncoder: Encode | undefined = undefined;
  private plainDecoder: Decode | undefined = undefined;

  constructor(private readonly node: Node) {
    this.secret = verifyRoot(node).secret;
    this.shared = !this.secret && settings.shares && canShare();
  }

  private get generated(): number {
    this.generates ??= generatesCode() && isModest(this.node);
    return this.generates ? GENERATED : 0;
  }

  encoder(rules: Rules, unknownKeys: unknown): Encode {
    if (rules !== 'cer' && unknownKeys === undefined)
      return (this.plainEncoder ??= encodersFor(this.generated).of(this.node));
    if (unknownKeys !== undefined && unknownKeys !== 'ignore' && unknownKeys !== 'refuse') {
      throw new Asn1Error('INVALID_ARGUMENT', "unknownKeys must be 'ignore' or 'refuse'");
    }
    return encodersFor((rules === 'cer' ? 0 : this.generated) + (unknownKeys === 'refuse' ? REFUSES_UNKNOWN : 0)).of(
      this.node,
    );
  }

  /** Runs an encoder, in the slab if that is safe. */
  output(encode: Encode, value: unknown, rules: Rules, depth: number): Uint8Array<ArrayBuffer> {
    return this.shared ? encodeShared(encode, value, rules, depth) : encodeAlone(encode, value, rules, depth);
  }

  /** The decoder for the cursor's rules. Generated code knows DER and BER. */
  decoder(cursor: Cursor): Decode {
    const { rules, sources } = cursor;
    if (this.generated) cursor.ascii = generatedAscii;
    const isPlain = rules === 'der' || rules === 'ber';
    if (isPlain && sources === undefined) return (this.plainDecoder ??= decodersFor(this.generated).of(this.node));
    return decodersFor((isPlain ? this.generated : rules === 'lenient' ? LENIENT : 0) + (sources ? SOURCES : 0)).of(
      this.node,
    );
  }

  readonly read: Decode = (cursor) => this.decoder(cursor)(cursor);

  /** Reads a value under lenient rules with none of the user's functions, to see whether those rules would take it. */
  readonly retry: Decode = (cursor) => decodersFor(LENIENT + UNMAPPED).of(this.node)(cursor);

  /** Whether a value can start with the octet FF, which else is filler. */
  mayStartWithFf(): boolean {
    return tagsOf(this.node).some((tag) => tag > 0xff && (tag & CLASS_MASK) === CLASS_MASK);
  }

  /** Decodes a value that has to reach the cursor's limit. */
  decodeWhole(cursor: Cursor, decode: Decode = this.decoder(cursor)): unknown {
    const { position, limit, depth } = cursor;
    try {
      const value = decode(cursor);
      cursor.finish();
      return value;
    } catch (error) {
      throw this.explain(error, cursor, position, limit, depth, true);
    }
  }

  /** Decodes the values that follow one another, each when it is asked for. */
  *decodeEach(cursor: Cursor): Generator<unknown, undefined, undefined> {
    const decode = this.decoder(cursor);
    const { limit, depth } = cursor;
    const mayBeTag = this.mayStartWithFf();
    for (;;) {
      if (cursor.bytes.length < limit) throw new Asn1Error('INVALID_VALUE', 'the input was detached or shrunk');
      if (cursor.rules === 'lenient') cursor.skipFiller(mayBeTag);
      const { position } = cursor;
      if (position === limit) return;
      let value: unknown;
      try {
        cursor.beginMessage();
        value = decode(cursor);
      } catch (error) {
        throw this.explain(error, cursor, position, limit, depth, false);
      }
      yield value;
    }
  }

  private explain(
    error: unknown,
    cursor: Cursor,
    position: number,
    limit: number,
    depth: number,
    whole: boolean,
  ): unknown {
    return explainFailure(error, cursor, { position, limit, depth, indefinite: false }, (lenient) => {
      if (!whole) lenient.skipFiller(this.mayStartWithFf());
      if (whole || lenient.position < limit) this.retry(lenient);
      if (whole) lenient.finish();
    });
  }
}
