import { markNotText } from '../../core/bytes.js';
import { Asn1Error, type BitString, ExactTime } from '../../index.js';
import { fromHex } from '../../support/bytes.js';
import { inField, quoted } from '../../support/errors.js';
import { type Leaf, valueKindOf } from '../model.js';
import type { JsonKind, JsonReader } from './reader.js';

// The values that have no ASN.1 type inside them.

/** Enough for the largest INTEGER that is decoded. Reading digits takes more than linear time. */
const MAX_DIGITS = 160_000;
const INTEGER = /^(-?\d+(\.0+)?|0x[\da-f]+)$/i;
/** RFC 3339 5.6 allows a space for the T. Groups: day, minute, second, fraction, zone, and its hours and minutes. */
const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|([+-]\d\d)(?::?(\d\d))?)?$/i;
const UP_TO_SECONDS = 'YYYY-MM-DDThh:mm:'.length;
const SPECIAL_REALS = ['Infinity', '-Infinity', 'NaN', '-0'];

function mismatch(expected: string, kind: JsonKind): Asn1Error {
  return new Asn1Error('WRONG_TYPE', `expected ${expected}, got ${kind === 'null' ? kind : `a JSON ${kind}`}`);
}

/** Refuses the next value unless it is of `kind`. `expected` describes it for the message. */
export function expectKind(json: JsonReader, kind: JsonKind, expected: string): void {
  if (json.kind() !== kind) throw mismatch(expected, json.kind());
}

function readString(json: JsonReader, expected = 'a string'): string {
  expectKind(json, 'string', expected);
  return json.string();
}

export const readBytes = (json: JsonReader): Uint8Array => fromHex(readString(json, 'a string of hex'));

function readBigint(json: JsonReader): bigint {
  const text = json.kind() === 'number' ? json.number() : readString(json, 'an integer');
  if (text.length > MAX_DIGITS) throw new Asn1Error('TOO_LARGE', `an integer has at most ${MAX_DIGITS} digits`);
  if (!INTEGER.test(text)) throw new Asn1Error('INVALID_VALUE', `expected an integer, got ${quoted(text)}`);
  return BigInt(text.split('.')[0]);
}

/** An integer that is too large comes out as an unsafe number, which its schema then refuses. */
const readInteger = (json: JsonReader): number => Number(readBigint(json));

/** The name of a number or of a bit or, if `mayBeNumber`, a number that has none. */
export function readName(json: JsonReader, mayBeNumber: boolean): string | number {
  return mayBeNumber && json.kind() === 'number' ? readInteger(json) : readString(json);
}

function readReal(json: JsonReader): number {
  if (json.kind() === 'string') {
    const text = json.string();
    if (!SPECIAL_REALS.includes(text)) throw mismatch('a number', 'string');
    return Number(text);
  }
  expectKind(json, 'number', 'a number');
  const real = Number(json.number());
  if (!Number.isFinite(real)) throw new Asn1Error('OUT_OF_RANGE', 'the number is too large for a double');
  return real;
}

function readDate(json: JsonReader): Date {
  const text = readString(json, 'an ISO 8601 time');
  const [, day, minute, second = '00', fraction = '', zone, hours = '+00', minutes = '00'] = ISO_TIME.exec(text) ?? [];
  const isLeapSecond = second === '60';
  const milliseconds = fraction.padEnd(3, '0').slice(0, 3);
  const moment = new Date(
    day ? `${day}T${minute}:${isLeapSecond ? 59 : second}.${milliseconds}${hours}:${minutes}` : NaN,
  );
  // Date would turn 30 February into a day in March.
  if (Number.isNaN(moment.getTime()) || !new Date(day).toISOString().startsWith(day)) {
    throw new Asn1Error('INVALID_VALUE', `expected a time such as 2030-01-31T12:00:00Z, got ${quoted(text)}`);
  }
  const isFinerThanDate = /[1-9]/.test(fraction.slice(3));
  if (zone && !isLeapSecond && !isFinerThanDate) return moment;
  const start = moment.toISOString().slice(0, UP_TO_SECONDS);
  return new ExactTime(`${start}${second}.${fraction || 0}${zone ? 'Z' : ''}`);
}

/** Reads an object whose keys are among `known`, each at most once. `readMember` gives the value of each. */
export function readObject(
  json: JsonReader,
  known: ReadonlyMap<string, unknown> | ReadonlySet<string>,
  readMember: (name: string, soFar: Record<string, unknown>) => unknown,
): Record<string, unknown> {
  expectKind(json, 'object', 'an object');
  const members: Record<string, unknown> = {};
  json.object((name) => {
    if (!known.has(name)) {
      throw new Asn1Error('INVALID_VALUE', `unknown key ${quoted(name)}; the keys are ${[...known.keys()].join(', ')}`);
    }
    if (Object.hasOwn(members, name)) throw json.error(`the key ${quoted(name)} is there twice`);
    members[name] = inField(name, () => readMember(name, members));
  });
  return members;
}

const BIT_STRING_KEYS = new Set(['bytes', 'unusedBits']);
const NOT_TEXT_KEYS = new Set(['hex']);

function readBitString(json: JsonReader): Partial<BitString> {
  const readMember = (name: string): unknown => (name === 'bytes' ? readBytes(json) : readInteger(json));
  return { unusedBits: 0, ...readObject(json, BIT_STRING_KEYS, readMember) };
}

/** A string is always text. Bytes are `{ "hex": "ff" }`, so that neither is taken for the other. */
function readTextOrBytes(json: JsonReader): string | Uint8Array {
  if (json.kind() !== 'object') return readString(json, 'a string, or { "hex": … }');
  const { hex } = readObject(json, NOT_TEXT_KEYS, () => readBytes(json));
  if (!hex) throw new Asn1Error('MISSING_FIELD', 'expected the key "hex"');
  return markNotText(hex as Uint8Array);
}

export function readLeaf(json: JsonReader, type: Leaf): unknown {
  if (type.name === 'real') return readReal(json);
  switch (valueKindOf(type)) {
    case 'boolean':
      expectKind(json, 'boolean', 'a boolean');
      return json.boolean();
    case 'null':
      expectKind(json, 'null', 'null');
      return json.null();
    case 'number':
      return readInteger(json);
    case 'bigint':
      return readBigint(json);
    case 'named':
      return readName(json, true);
    case 'string':
      return readString(json);
    case 'Uint8Array':
      return readBytes(json);
    case 'textOrBytes':
      return readTextOrBytes(json);
    case 'BitString':
      return readBitString(json);
    case 'Date':
      return readDate(json);
  }
}
