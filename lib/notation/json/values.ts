import { Asn1Error, ExactTime } from '../../index.js';
import { fromHex } from '../../support/bytes.js';
import { inField, mapItems, quoted } from '../../support/errors.js';
import { bare, convertMembers, type Keys, LEAF_VALUES, type LeafName, type Struct, type Type } from '../model.js';
import { type Json, JsonNumber } from './parse.js';

/** Enough for the largest INTEGER that is decoded. Reading digits takes more than linear time. */
const MAX_DIGITS = 160_000;
/** RFC 3339 5.6 allows a space for the T. Groups: day, minute, second, fraction, zone, and its hours and minutes. */
const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|([+-]\d\d)(?::?(\d\d))?)?$/i;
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
  const [, day, minute, second = '00', fraction = '', zone, hours = '+00', minutes = '00'] = ISO_TIME.exec(json) ?? [];
  const isLeap = second === '60';
  const moment = new Date(
    day ? `${day}T${minute}:${isLeap ? 59 : second}.${fraction.padEnd(3, '0').slice(0, 3)}${hours}:${minutes}` : NaN,
  );
  // Date would turn 30 February into a day in March.
  if (Number.isNaN(moment.getTime()) || !new Date(day).toISOString().startsWith(day)) {
    throw new Asn1Error('INVALID_VALUE', `expected a time such as 2030-01-31T12:00:00Z, got ${quoted(json)}`);
  }
  if (zone && !isLeap && !/[1-9]/.test(fraction.slice(3))) return moment;
  return new ExactTime(`${moment.toISOString().slice(0, 17)}${second}.${fraction || 0}${zone ? 'Z' : ''}`);
}

function membersOf(json: Json, known: readonly string[]): Map<string, Json> {
  if (!(json instanceof Map)) throw mismatch('an object', json);
  const unknown = [...json.keys()].find((name) => !known.includes(name));
  if (unknown === undefined) return json;
  throw new Asn1Error('INVALID_VALUE', `unknown key ${quoted(unknown)}; the keys are ${known.join(', ')}`);
}

function bitString(json: Json): unknown {
  const read = ([name, member]: [string, Json]): [string, unknown] => [
    name,
    inField(name, () => (name === 'bytes' ? bytes(member) : Number(integer(member)))),
  ];
  return { unusedBits: 0, ...Object.fromEntries([...membersOf(json, ['bytes', 'unusedBits'])].map(read)) };
}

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
      return bitString(json);
    case 'Date':
      return date(json);
    default:
      if ((json === null ? 'null' : typeof json) === expected) return json;
      throw mismatch(expected === 'null' ? expected : `a ${expected}`, json);
  }
}

function struct(type: Struct, json: Json, outer: Keys): unknown {
  const { kind, fields, extensible } = type;
  const members = membersOf(json, [...fields.map(({ name }) => name), ...(extensible ? ['...'] : [])]);
  const convert = (name: string, member: Json, keys: Keys): unknown =>
    inField(name, () => {
      const field = fields.find((each) => each.name === name);
      if (field) return fromJson(field.type, member, kind === 'choice' ? outer : keys);
      return kind === 'choice' ? bytes(member) : mapItems('', member as Json[], bytes);
    });
  return convertMembers(type, members, outer, convert);
}

/** The JavaScript value that JSON stands for. The schema checks it further when it is encoded. */
export function fromJson(ofType: Type, json: Json, keys: Keys = () => undefined): unknown {
  const type = bare(ofType);
  switch (type.kind) {
    case 'leaf':
      return leaf(type.name, json);
    case 'enumerated':
    case 'namedBits': {
      const name = (item: Json): unknown =>
        leaf(type.extensible && item instanceof JsonNumber ? 'integer' : 'utf8String', item);
      return type.kind === 'enumerated' ? name(json) : mapItems('', json as Json[], name);
    }
    case 'sequenceOf':
    case 'setOf':
      return mapItems('', json as Json[], (item) => fromJson(type.element, item, keys));
    case 'containing':
      return fromJson(type.element, json, keys);
    case 'definedBy': {
      const chosen = type.cases.get(keys(type.key) ?? '');
      return chosen ? fromJson(chosen, json) : bytes(json);
    }
    default:
      return struct(type as Struct, json, keys);
  }
}
