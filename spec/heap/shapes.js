import { fields } from './inputs.js';

// Lists that take much heap for few bytes. Each shape has the type of an item, and an item's encoding.
// 0.1.0 decodes `count` of them under a heap of 256 MB, of which they fill most.

const text = (value) => Buffer.from(value).toString('hex');
const optionals = (t, count) => fields(count, (index) => t.integer().implicit(index).optional());
const defaults = (t) => fields(10, (index) => t.integer().implicit(index).default(index));

export const SHAPES = {
  booleans: { count: 15_000_000, hex: '0101ff', type: (t) => t.boolean() },
  nulls: { count: 16_000_000, hex: '0500', type: (t) => t.null() },
  'large integers': { count: 16_000_000, hex: '02050100000000', type: (t) => t.integer() },
  bigints: { count: 6_500_000, hex: '020101', type: (t) => t.bigint() },
  magnitudes: { count: 2_100_000, hex: '020101', type: (t) => t.unsigned() },
  enumerations: { count: 13_000_000, hex: '0a0100', type: (t) => t.enumerated({ first: 0 }) },
  'empty octet strings': { count: 2_100_000, hex: '0400', type: (t) => t.octetString() },
  'empty bit strings': { count: 1_500_000, hex: '030100', type: (t) => t.bitString() },
  'sets of eight named bits': { count: 1_100_000, hex: '030200ff', type: (t) => t.namedBits(fields(8, (bit) => bit)) },
  'sets of 64 named bits': {
    count: 320_000,
    hex: `030900${'ff'.repeat(8)}`,
    type: (t) => t.namedBits(fields(64, (bit) => bit)),
  },
  'empty texts': { count: 12_000_000, hex: '0c00', type: (t) => t.utf8String() },
  'short texts': { count: 6_500_000, hex: `0c03${text('abc')}`, type: (t) => t.utf8String() },
  'texts of 30 letters': { count: 3_900_000, hex: `161e${'61'.repeat(30)}`, type: (t) => t.ia5String() },
  'wide texts': { count: 3_300_000, hex: `1e28${'4e2d'.repeat(20)}`, type: (t) => t.bmpString() },
  'short OIDs': { count: 14_000_000, hex: '0603550403', type: (t) => t.oid() },
  'OIDs of 50 bytes': { count: 800_000, hex: `06322a${'7f'.repeat(49)}`, type: (t) => t.oid() },
  times: { count: 1_800_000, hex: `170d${text('300101000000Z')}`, type: (t) => t.utcTime() },
  'encoded values': { count: 2_300_000, hex: '0500', type: (t) => t.any() },
  'empty lists': { count: 4_600_000, hex: '3000', type: (t) => t.sequenceOf(t.null()) },
  'lists of one': { count: 3_200_000, hex: '30020500', type: (t) => t.sequenceOf(t.null()) },
  choices: { count: 3_400_000, hex: '0500', type: (t) => t.choice({ none: t.null(), number: t.integer() }) },
  'empty records': { count: 3_400_000, hex: '3000', type: (t) => t.sequence({}) },
  'records of three fields': {
    count: 3_400_000,
    hex: '3006050005000500',
    type: (t) => t.sequence(fields(3, () => t.null())),
  },
  'sets of two fields': {
    count: 3_400_000,
    hex: '31050201010500',
    type: (t) => t.set({ a: t.integer(), b: t.null() }),
  },
  'records of 60 absent fields': { count: 3_200_000, hex: '3000', type: (t) => t.sequence(optionals(t, 60)) },
  'records of one field in 20': { count: 3_400_000, hex: '3003930101', type: (t) => t.sequence(optionals(t, 20)) },
  'records of ten absent DEFAULTs': { count: 1_700_000, hex: '3000', type: (t) => t.sequence(defaults(t)) },
  'records of an absent DEFAULT of bytes': {
    count: 900_000,
    hex: '3000',
    type: (t) => t.sequence({ salt: t.octetString().default(new Uint8Array(8)) }),
  },
  'records of an absent DEFAULT list': {
    count: 900_000,
    hex: '3000',
    type: (t) => t.sequence({ list: t.sequenceOf(t.integer()).default([1, 2, 3]) }),
  },
  'mapped values': {
    count: 16_000_000,
    hex: '0400',
    type: (t) => t.octetString().map({ encode: () => new Uint8Array(0), decode: ({ length }) => length }),
  },
};
