import { Asn1Error } from '../../index.js';
import { childrenOf, type Definition, type Field, type Type } from '../model.js';
import { TemporarySchemas } from '../output/schemas.js';
import { HEAP_COST, takeMemory, watched } from '../parse/faults.js';

// A DEFAULT is read as a usual value. Its encoding carries it over to the form that its type is then given.

class EncodedDefault {
  constructor(readonly der: Uint8Array) {}
}

function fieldsIn(type: Type): Field[] {
  const own = 'fields' in type ? type.fields : [];
  return own.concat(childrenOf(type).flatMap(fieldsIn));
}

/** Puts its encoding in the place of each default. One that has none is left for its schema to refuse. */
export function encodeDefaults(definitions: readonly Definition[]): void {
  const schemas = new TemporarySchemas();
  const encodings = new Map<Field, EncodedDefault>();
  for (const { at, type } of definitions) {
    for (const field of fieldsIn(type)) {
      if (field.default === undefined) continue;
      takeMemory(at, HEAP_COST.defaultValue);
      try {
        encodings.set(field, new EncodedDefault(schemas.encode(field.type, field.default)));
      } catch (error) {
        if (!(error instanceof Asn1Error)) throw error;
      }
    }
  }
  for (const [field, encoding] of encodings) field.default = encoding;
}

/** Turns those encodings back into values, of the types that their fields now have. */
export function decodeDefaults(definitions: readonly Definition[]): void {
  const pending = new Map<Field, { owner: Definition; der: Uint8Array }>();
  for (const owner of watched(definitions)) {
    for (const field of fieldsIn(owner.type)) {
      if (!(field.default instanceof EncodedDefault)) continue;
      pending.set(field, { owner, der: field.default.der });
      // Meanwhile the field is just optional, and a default inside another is left out of it, which means the same.
      field.default = undefined;
    }
  }
  const schemas = new TemporarySchemas();
  const values = new Map<Field, unknown>();
  for (const [field, { owner, der }] of pending) {
    takeMemory(owner.at, HEAP_COST.defaultValue);
    try {
      values.set(field, schemas.decode(field.type, der));
    } catch (error) {
      if (!(error instanceof Asn1Error)) throw error;
      const reason = `as: the DEFAULT of ${field.name} in ${owner.name} does not fit its form: ${error.reason}`;
      throw new Asn1Error('INVALID_ARGUMENT', reason);
    }
  }
  for (const [field, value] of values) field.default = value;
}
