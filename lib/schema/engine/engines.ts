import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { DecoderFunction } from '../codegen/decoder.js';
import { EncoderFunction } from '../codegen/encoder.js';
import type { Decoders, Encoders, Node } from '../node.js';
import { tryToGenerate } from '../settings.js';

// The ways of encoding and decoding, each named by a sum of these flags. With none, it is the fallback: closures.

export const GENERATED = 1;
export const UNMAPPED = 2;
export const REFUSES_UNKNOWN = 4;
export const SOURCES = 8;
export const LENIENT = 16;

/** V8 does not optimize the function of a type with more fields than this, and closures then do better. */
const MAX_GENERATED_FIELDS = 256;
/** Below this many levels, building goes on at first use, so that a tall type does not overflow the stack. */
const MAX_BUILD_DEPTH = 64;

let buildDepth = 0;

function perNode<Run>(build: (node: Node) => Run, postpone: (get: () => Run) => Run): (node: Node) => Run {
  const cache = new WeakMap<Node, Run>();
  return function of(node): Run {
    let run = cache.get(node);
    if (run !== undefined) return run;
    if (buildDepth >= MAX_BUILD_DEPTH) return postpone(() => of(node));
    buildDepth++;
    try {
      cache.set(node, (run = build(node)));
      return run;
    } finally {
      buildDepth--;
    }
  };
}

/** An encoder that is looked up when it is first called. */
export function lateEncoder(get: () => Encode): Encode {
  let target: Encode | undefined;
  return (sink, used, value, depth) => (target ??= get())(sink, used, value, depth);
}

export function lateDecoder(get: () => Decode): Decode {
  let target: Decode | undefined;
  return (cursor) => (target ??= get())(cursor);
}

const allEncoders: Encoders[] = [];
const allDecoders: Decoders[] = [];

export function encodersFor(flags: number): Encoders {
  if (allEncoders[flags]) return allEncoders[flags];
  const build = (node: Node): Encode => {
    if (!(flags & GENERATED) || !node.hasEncodeCode()) return node.encoder(encoders);
    const fits = node.children().length <= MAX_GENERATED_FIELDS;
    return (
      (fits && tryToGenerate(() => new EncoderFunction(encoders).generate(node))) ||
      encodersFor(flags - GENERATED).of(node)
    );
  };
  const encoders = {
    of: perNode(build, lateEncoder),
    mapped: !(flags & UNMAPPED),
    refusesUnknown: !!(flags & REFUSES_UNKNOWN),
  };
  return (allEncoders[flags] = encoders);
}

export function decodersFor(flags: number): Decoders {
  if (allDecoders[flags]) return allDecoders[flags];
  const build = (node: Node): Decode => {
    if (!(flags & GENERATED) || !node.hasDecodeCode()) return node.decoder(decoders);
    const fits = node.children().length <= MAX_GENERATED_FIELDS;
    return (
      (fits && tryToGenerate(() => new DecoderFunction(decoders).generate(node))) ||
      decodersFor(flags - GENERATED).of(node)
    );
  };
  const decoders = {
    of: perNode(build, lateDecoder),
    mapped: !(flags & UNMAPPED),
    lenient: !!(flags & LENIENT),
    sources: !!(flags & SOURCES),
  };
  return (allDecoders[flags] = decoders);
}
