import { coreOf } from '../../support/naive-encoder.js';
import { inputOf } from './inputs.js';
import { randomLeafValue } from './leaves.js';
import { times } from './random.js';

// Inputs that a type has to refuse.

function detached() {
  const bytes = Uint8Array.of(5, 0);
  structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
  return bytes;
}

const NO_BYTES = ['0500', [5, 0], 2, {}, Float64Array.of(1.5), Uint16Array.of(5), detached];
const NO_ENCODING = [[], [5], [5, 0, 5, 0], [0x30, 1], [0x30, 2, 4, 1], [0, 0]].map((bytes) => Uint8Array.from(bytes));
const NO_TEXT = [5, ['a'], Uint8Array.of(97), '\ud800', 'a\udc00b', `${'a'.repeat(300)}\ud83d`];
const NO_TIME = [0, '2030-01-01T00:00:00Z', {}, new Date(NaN), new Date('+010000-01-01T00:00:00Z')];
const NO_LIST = ['ab', 5, {}, { length: 0 }, new Map(), [undefined], Array(2)];
const NO_STRUCT = [
  'ab',
  5,
  [],
  new Map([['a', 1]]),
  Promise.resolve({}),
  new Date(0),
  Uint8Array.of(0x30, 0),
  () => () => ({}),
];

const WRONG = {
  boolean: [0, 1, 'false'],
  null: [0, false, {}],
  real: ['1', 1n, {}],
  integer: [1.5, NaN, Infinity, 2 ** 53, '1', true, [1]],
  bigint: [1.5, 2 ** 53, '1', true],
  unsigned: NO_BYTES,
  enumerated: ['toString', '__proto__', '0', 1.5, ['a'], true],
  namedBits: ['a', ['toString'], [-1], [1.5], [['a']], [undefined], Array(1), { a: true }],
  oid: ['', '1', '3.1', '1.40', '1.2.', '1..2', '1.02', ' 1.2', '1.2\n', '1.2.-3', '1.2.1e3', 1.2, [1, 2]],
  relativeOid: ['', '1.', '01', '-1', 1],
  octetString: NO_BYTES,
  bitString: [Uint8Array.of(1), { bytes: Uint8Array.of(0), unusedBits: 8 }, { bytes: Uint8Array.of(), unusedBits: 1 }],
  printableString: [...NO_TEXT, 'a@', 'a*', `${'a'.repeat(300)}_`, 'ša'],
  ia5String: [...NO_TEXT, 'é', `${'a'.repeat(300)}š`],
  numericString: [...NO_TEXT, '1a', '1\u0130'],
  visibleString: [...NO_TEXT, '\n', '\x7f', 'š'],
  bmpString: [...NO_TEXT, '😀'],
  utcTime: [...NO_TIME, new Date('1949-12-31T23:59:59Z'), new Date('2050-01-01T00:00:00Z')],
  generalizedTime: NO_TIME,
  date: [new Date(0), '', '20300102', '2030-02-29', '2030-13-01', '1581-12-31', '2030-01-02\n', '2030-01-02T03:04:05'],
  timeOfDay: [0, '', '030405', '03:04', '25:00:00', '24:00:01', '03:60:00', '03:04:05Z', '03:04:05.5'],
  dateTime: [new Date(0), '2030-01-02', '2030-01-02 03:04:05', '2030-01-02T03:04:05Z', '2030-04-31T03:04:05'],
  duration: [1, '', 'P', 'PT', '1Y', 'P1', 'P1S', 'P1D1Y', 'P1W1D', 'P1.5Y1M', 'P-1Y', 'P1YT'],
  time: [new Date(0), '', 'noon', '2030-13-01', '2030-01-02T', 'é'],
  utf8Octets: [5, ['a'], '\ud800', `${'a'.repeat(300)}\ud83d`],
  any: [...NO_BYTES, ...NO_ENCODING],
  encoded: [...NO_BYTES, ...NO_ENCODING],
  sequenceOf: NO_LIST,
  setOf: NO_LIST,
  sequence: NO_STRUCT,
  set: NO_STRUCT,
  choice: [...NO_STRUCT, {}, { unknown: 1 }],
  map: [{}],
};

function pastLimit(random, type, input) {
  const core = coreOf(type);
  const isOutside = (number) => !type.intervals.some(([min, max]) => number >= min && number <= max);
  if (type.kind === 'range')
    return random.pick(type.intervals.flatMap(([min, max]) => [min - 1, max + 1]).filter((each) => each !== Infinity));
  const size = random.pick([0, 1, 2, 3, 4, 5].filter(isOutside));
  return core.element ? times(size, () => input[0]) : randomLeafValue(random, core, size);
}

function wrongStructs(type, input) {
  const required = type.fields.filter((field) => !field.optional && !('default' in field));
  const wrong = required.map(({ name }) => ({ ...input, [name]: undefined }));
  if (type.options.extensible === 'keep') {
    wrong.push(...[...NO_ENCODING, '0500', undefined].map((each) => ({ ...input, '...': [each] })));
  }
  for (const group of type.options.groups ?? []) {
    if (Object.hasOwn(input, group.optional[0])) wrong.push({ ...input, [group.required[0]]: undefined });
  }
  return wrong;
}

function wrongPart(random, type, input) {
  if (type.intervals) return pastLimit(random, type, input);
  // In a string, the value for an unlisted key may be any bytes.
  if (type.isUnlisted) return random.pick(NO_BYTES.filter((each) => each !== detached));
  const isStruct = type.kind === 'sequence' || type.kind === 'set';
  const wrong = [...(WRONG[type.kind] ?? NO_TEXT), Symbol('wrong'), ...(isStruct ? wrongStructs(type, input) : [])];
  const chosen = random.pick(wrong);
  return typeof chosen === 'function' ? chosen() : chosen;
}

/** The input for `value`, with one part that is wrong. */
export function wrongInput(random, type, value) {
  const canBeWrong = (part) => part.kind in WRONG || part.intervals || !(part.inner ?? part.cases);
  let count = 0;
  inputOf(type, value, (input, place) => {
    if (canBeWrong(place.type)) count++;
    return input;
  });
  let countdown = random.below(count);
  return inputOf(type, value, (input, place) =>
    canBeWrong(place.type) && countdown-- === 0 ? wrongPart(random, place.type, input) : input,
  );
}
