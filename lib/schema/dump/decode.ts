// Decoding single parts of the input, for their values and for the keys of open types.
import { finalError } from '../../core/draft-error.js';
import { Asn1Error } from '../../core/error.js';
import { DEFAULT_MAX_DEPTH } from '../../core/limits.js';
import type { Scope } from '../../core/scope.js';
import { END } from '../../core/tag.js';
import { Cursor } from '../../reader/cursor.js';
import { Slips } from '../../reader/slips.js';
import { decodersFor, LENIENT, REPORTS_SLIPS, UNMAPPED } from '../engine/engines.js';
import type { Field } from '../fields/field.js';
import type { Key } from '../fields/keys.js';
import type { StructNode } from '../fields/struct.js';
import type { Node } from '../node.js';
import { ADDITION, Fields } from './contents.js';
import type { Fit } from './fit.js';

/** A value and the first slip in its encoding, or why there is no value. */
export type Outcome = { value: unknown; slip?: string } | { error: Asn1Error };

function cursorAt(bytes: Uint8Array, start: number, limit: number, scope: Scope | undefined): Cursor {
  const cursor = new Cursor(bytes, 'lenient', DEFAULT_MAX_DEPTH);
  cursor.position = start;
  cursor.limit = limit;
  cursor.scope = scope;
  cursor.cardTags = true;
  cursor.beginMessage();
  return cursor;
}

export function decodeAt(bytes: Uint8Array, start: number, limit: number, node: Node, scope?: Scope): Outcome {
  const cursor = cursorAt(bytes, start, limit, scope);
  let slip: string | undefined;
  cursor.slips = new Slips(({ reason }) => {
    slip ??= reason;
  });
  try {
    const value = decodersFor(LENIENT + REPORTS_SLIPS).of(node)(cursor);
    return { value, slip };
  } catch (error) {
    const fault = finalError(error);
    if (!(fault instanceof Asn1Error)) throw fault;
    return { error: fault };
  }
}

const keysByType = /* @__PURE__ */ new WeakMap<StructNode, readonly Key[]>();

function keysOf(struct: StructNode): readonly Key[] {
  if (!keysByType.has(struct)) keysByType.set(struct, struct.keys());
  return keysByType.get(struct)!;
}

/** The scope for the fields of a SEQUENCE or a SET. It looks ahead, since a key may follow the open type it picks. */
export function scopeInside(fit: Fit, bytes: Uint8Array, start: number, limit: number): Scope | undefined {
  const struct = fit.node as StructNode;
  const keys = keysOf(struct);
  if (keys.length === 0) return fit.scope;

  const keyFields = new Set(keys.map(({ field }) => field));
  const values = new Map<Field, unknown>();
  const fields = new Fields(fit, fit.scope);
  const cursor = cursorAt(bytes, start, limit, fit.scope);
  try {
    while (values.size < keyFields.size && cursor.position < limit && bytes[cursor.position] !== END) {
      const next = fields.next(cursor.peek());
      if (typeof next === 'string') break;
      const field = next === ADDITION ? undefined : struct.fields[fields.index];
      if (field && keyFields.has(field)) values.set(field, decodersFor(LENIENT + UNMAPPED).of(field.node)(cursor));
      else cursor.skip();
    }
  } catch (error) {
    // The fault is shown where it lies. Its open types are those of an unlisted key.
    if (!(error instanceof Asn1Error)) throw error;
  }
  return keys.reduce((scope: Scope | undefined, key) => key.bind(values.get(key.field), false, scope), fit.scope);
}
