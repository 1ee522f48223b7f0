import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { generateAsciiReaders } from '../codegen/ascii.js';
import { DecoderFunction } from '../codegen/decoder.js';
import { EncoderFunction } from '../codegen/encoder.js';
import type { Slot } from '../codegen/function.js';
import type { Node, NodeDecoders, NodeEncoders } from '../node.js';
import { settings } from '../settings.js';
import { Engine } from './engine.js';
import { wholeDecoder, wholeEncoder } from './envelope.js';

// The ways of encoding and decoding, each named by a sum of these flags. With none, it is the fallback: closures.

export const GENERATED = 1;
/** Closures, in which the items of a list turn to generated code once there have been many. */
export const WARMING = 2;
export const UNMAPPED = 4;
export const REFUSES_UNKNOWN = 8;
export const SOURCES = 16;
export const LENIENT = 32;
export const REPORTS_SLIPS = 64;

/** V8 does not optimize the function of a type with more fields than this, and closures then do better. */
const MAX_GENERATED_FIELDS = 256;
/** Generating a function takes about as long as this many items take in cold closures. */
const ITEMS_UNTIL_GENERATED = 256;

function canGenerate(node: Node): boolean {
  return settings.generates && node.children().length <= MAX_GENERATED_FIELDS;
}

class EncoderEngine extends Engine<Encode> implements NodeEncoders {
  readonly mapped: boolean;
  readonly refusesUnknown: boolean;

  constructor(private readonly flags: number) {
    super();
    this.mapped = (flags & UNMAPPED) === 0;
    this.refusesUnknown = (flags & REFUSES_UNKNOWN) !== 0;
  }

  repeated(node: Node): Encode {
    let encode = this.of(node);
    if ((this.flags & WARMING) === 0) return encode;
    let calls = 0;
    return (sink, used, value, depth) => {
      calls++;
      if (calls === ITEMS_UNTIL_GENERATED) encode = encodersFor(this.flags - WARMING + GENERATED).of(node);
      return encode(sink, used, value, depth);
    };
  }

  protected build(node: Node): Encode | undefined {
    if ((this.flags & GENERATED) === 0 || !node.hasEncodeCode()) return wholeEncoder(node, this);
    return canGenerate(node) ? new EncoderFunction<Node>(this).generate(node) : undefined;
  }

  protected fallback(): Engine<Encode> {
    return encodersFor(this.flags - GENERATED);
  }

  protected through(slot: Slot<Encode>): Encode {
    return (sink, used, value, depth) => (slot.run ?? slot.make())(sink, used, value, depth);
  }
}

class DecoderEngine extends Engine<Decode> implements NodeDecoders {
  readonly mapped: boolean;
  readonly lenient: boolean;
  readonly reportsSlips: boolean;
  readonly sources: boolean;

  constructor(private readonly flags: number) {
    super();
    this.mapped = (flags & UNMAPPED) === 0;
    this.lenient = (flags & LENIENT) !== 0;
    this.reportsSlips = (flags & REPORTS_SLIPS) !== 0;
    this.sources = (flags & SOURCES) !== 0;
  }

  repeated(node: Node): Decode {
    let decode = this.of(node);
    if ((this.flags & WARMING) === 0) return decode;
    let calls = 0;
    return (cursor) => {
      calls++;
      if (calls === ITEMS_UNTIL_GENERATED) decode = decodersFor(this.flags - WARMING + GENERATED).of(node);
      return decode(cursor);
    };
  }

  protected build(node: Node): Decode | undefined {
    if ((this.flags & GENERATED) === 0 || !node.hasDecodeCode()) return wholeDecoder(node, this);
    if (!canGenerate(node)) return undefined;
    generateAsciiReaders(false);
    return new DecoderFunction<Node>(this).generate(node);
  }

  protected fallback(): Engine<Decode> {
    return decodersFor(this.flags - GENERATED);
  }

  protected through(slot: Slot<Decode>): Decode {
    return (cursor) => (slot.run ?? slot.make())(cursor);
  }
}

const allEncoders = /* @__PURE__ */ new Map<number, EncoderEngine>();
const allDecoders = /* @__PURE__ */ new Map<number, DecoderEngine>();

export function encodersFor(flags: number): Engine<Encode> & NodeEncoders {
  if (!allEncoders.has(flags)) allEncoders.set(flags, new EncoderEngine(flags));
  return allEncoders.get(flags)!;
}

export function decodersFor(flags: number): Engine<Decode> & NodeDecoders {
  if (!allDecoders.has(flags)) allDecoders.set(flags, new DecoderEngine(flags));
  return allDecoders.get(flags)!;
}
