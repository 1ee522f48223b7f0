import { Asn1Error } from '../index.js';
import { fromHex } from '../support/bytes.js';
import { inField, mapItems, quoted } from '../support/errors.js';
import { LEAF_VALUES, type LeafName, type Type } from './model.js';
import { type Json, JsonNumber } from './parse-json.js';

/** Enough for the largest INTEGER that is decoded. Reading digits takes more than linear time. */
const MAX_DIGITS = 160_000;
/** RFC 3339 5.6 allows a space for the T. Groups: day, time, and the zone's hours and minutes unless it is Z. */
const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?)(?:Z|([+-]\d\d)(?::?(\d\d))?)$/i;
const SPECIAL_REALS = ['Infinity', '-Infinity', 'NaN', '-0'];

function mismatch(expected: string, json: Json): Asn1Error {
  const kind =
    json instanceof JsonNumber
      ? 'number'
      : json instanceof Map
        ? 'object'
        : Array.isArray(json)
          ? 'array'
          : typeof json;
  return new Asn1Error('WRONG_TYPE', `expected ${expected}, got ${json === null ? 'null' : `a JSON ${kind}`}`);
}

function integer(json: Json): bigint {
  const text = json instanceof JsonNumber ? json.text : json;
  if (typeof text !== 'string') throw mismatch('an integer', json);
  if (text.length > MAX_DIGITS) throw new Asn1Error('TOO_LARGE', `an integer has at most ${MAX_DIGITS} digits`);
  if (!/^(-?\d+(\.0+)?|0x[\da-f]+)$/i.test(text))
    throw new Asn1Error('INVALID_VALUE', `expected an integer, got ${quoted(text)}`);
  return BigInt(text.split('.')[0]);
}

function real(json: Json): number {
  if (typeof json === 'string' && SPECIAL_REALS.includes(json)) return Number(json);
  if (!(json instanceof JsonNumber)) throw mismatch('a number', json);
  if (!Number.isFinite(Number(json.text))) throw new Asn1Error('OUT_OF_RANGE', 'the number is too large for a double');
  return Number(json.text);
}

function bytes(json: Json): Uint8Array {
  if (typeof json !== 'string') throw mismatch('a string of hex', json);
  return fromHex(json);
}

function date(json: Json): Date {
  if (typeof json !== 'string') throw mismatch('an ISO 8601 time', json);
  const [, day, time, hours = '+00', minutes = '00'] = ISO_TIME.exec(json) ?? [];
  const moment = new Date(day ? `${day}T${time}${hours}:${minutes}` : NaN);
  // Date would turn 30 February into a day in March.
  if (!Number.isNaN(moment.getTime()) && new Date(day).toISOString().startsWith(day)) return moment;
  throw new Asn1Error(
    'INVALID_VALUE',
    `expected a time with a zone, such as 2030-01-31T12:00:00Z, got ${quoted(json)}`,
  );
}

/** An object's members, each converted by the reader for its key. */
function members(json: Json, readers: ReadonlyMap<string, (json: Json) => unknown>): Record<string, unknown> {
  if (!(json instanceof Map)) throw mismatch('an object', json);
  const entries = [...json].map(([name, member]): [string, unknown] => {
    const read = readers.get(name);
    if (read) return [name, inField(name, () => read(member))];
    throw new Asn1Error('INVALID_VALUE', `unknown key ${quoted(name)}; the keys are ${[...readers.keys()].join(', ')}`);
  });
  return Object.fromEntries(entries);
}

const BIT_STRING_READERS = new Map<string, (json: Json) => unknown>([
  ['bytes', bytes],
  ['unusedBits', (json) => Number(integer(json))],
]);

function leaf(name: LeafName, json: Json): unknown {
  if (name === 'real') return real(json);
  const expected = LEAF_VALUES[name];
  switch (expected) {
    case 'number':
      return Number(integer(json));
    case 'bigint':
      return integer(json);
    case 'Uint8Array':
      return bytes(json);
    case 'BitString':
      return { unusedBits: 0, ...members(json, BIT_STRING_READERS) };
    case 'Date':
      return date(json);
    default:
      if ((json === null ? 'null' : typeof json) === expected) return json;
      throw mismatch(expected === 'null' ? expected : `a ${expected}`, json);
  }
}

/** The JavaScript value that JSON stands for. The schema checks it further when it is encoded. */
export function fromJson(type: Type, json: Json): unknown {
  while (type.kind === 'reference') type = type.target.type;
  switch (type.kind) {
    case 'leaf':
      return leaf(type.name, json);
    case 'enumerated':
      return leaf('utf8String', json);
    case 'namedBits':
      return mapItems('', json as Json[], (item) => leaf('utf8String', item));
    case 'sequenceOf':
    case 'setOf': {
      const { element } = type;
      return mapItems('', json as Json[], (item) => fromJson(element, item));
    }
    default:
      return members(
        json,
        new Map(type.fields.map((field) => [field.name, (member: Json) => fromJson(field.type, member)])),
      );
  }
}
