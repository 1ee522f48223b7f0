import { caseOf, fieldValue, scopeWithin } from '../../support/naive-encoder.js';

// Compares what the library decoded with a value as the naive encoder reads it.

const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** BER lets the unused bits be anything. */
function bitsText({ bytes, unusedBits }) {
  return `bits ${hex(bytes.subarray(0, -1))} ${bytes.at(-1) >> unusedBits} of ${bytes.length * 8 - unusedBits}`;
}

function leafText(value) {
  if (ArrayBuffer.isView(value)) return `bytes ${hex(value)}`;
  if (Array.isArray(value)) return `[${value.map(leafText).sort()}]`;
  if (value?.bytes) return bitsText(value);
  if (value?.text || value?.getTime) return `time ${value.text ?? value.toISOString()}`;
  if (typeof value === 'string') return JSON.stringify(value);
  return Object.is(value, -0) ? '-0' : `${typeof value} ${value}`;
}

/** Equal values have equal text: defaults are filled in, and the items of a SET OF are in one order. */
export function textOf(type, value, scope = {}) {
  if (type.inner) return textOf(type.inner, value, scope);
  if (type.cases) return textOf(caseOf(type, scope), value, scope);
  if (type.element) {
    const items = value.map((item) => textOf(type.element, item, scope));
    return `[${type.kind === 'setOf' ? items.sort() : items}]`;
  }
  if (!type.fields) return leafText(value);
  const inside = scopeWithin(type, value, scope);
  const fields = type.fields
    .filter((field) => fieldValue(field, value) !== undefined)
    .map((field) => `${field.name}: ${textOf(field.type, fieldValue(field, value), inside)}`);
  const additions = [value['...'] ?? []].flat().map(hex);
  return `{${[...fields, ...(type.kind === 'set' ? additions.sort() : additions)]}}`;
}

function structOf(type, output, scope) {
  const struct = {};
  const take = (field, fieldScope) => {
    if (Object.hasOwn(output, field.name)) struct[field.name] = valueOf(field.type, output[field.name], fieldScope);
    else if ('default' in field) throw new Error('a DEFAULT was not filled in');
  };
  for (const field of type.fields) if (field.isKey) take(field, scope);
  const inside = scopeWithin(type, struct, scope);
  for (const field of type.fields) if (!field.isKey) take(field, inside);
  if (output['...']) struct['...'] = output['...'];
  if (Object.keys(output).length !== Object.keys(struct).length) throw new Error('a key is no field');
  return struct;
}

/** The reverse of `plainInput`: it takes values out of the boxes of `.map()`. */
export function valueOf(type, output, scope = {}) {
  if (output === undefined) throw new Error('a part is undefined');
  if (type.kind === 'map') return valueOf(type.inner, Object.values(output)[0], scope);
  if (type.inner) return valueOf(type.inner, output, scope);
  if (type.cases) return valueOf(caseOf(type, scope), output, scope);
  if (type.element) return output.map((item) => valueOf(type.element, item, scope));
  return type.fields ? structOf(type, output, scope) : output;
}
