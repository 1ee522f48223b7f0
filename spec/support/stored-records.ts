// Modules with records of their type Record, for the release guard. `since` is the first release that read them.

const MODULE = `Stored DEFINITIONS AUTOMATIC TAGS ::= BEGIN
  Record ::= SEQUENCE {
    id OBJECT IDENTIFIER, big INTEGER, small INTEGER (0..9) DEFAULT 3, ratio REAL, when GeneralizedTime,
    state ENUMERATED { on, off, ... }, flags BIT STRING { a(0), b(2) }, bits BIT STRING, data OCTET STRING,
    name CHOICE { text UTF8String, none NULL, ... }, more SET OF Record OPTIONAL, ... }
  END`;
const RECORD = {
  id: '1.2.3',
  big: '18446744073709551616',
  ratio: '-Infinity',
  when: '2030-01-01T00:00:00.120Z',
  state: 'off',
  flags: ['b'],
  bits: { bytes: 'a0', unusedBits: 5 },
  data: '00ff',
  name: { text: 'é\n' },
};

const OPEN_MODULE = `Stored DEFINITIONS IMPLICIT TAGS ::= BEGIN
  ATTRIBUTE ::= CLASS { &id OBJECT IDENTIFIER UNIQUE, &Type } WITH SYNTAX { &Type IDENTIFIED BY &id }
  Known ATTRIBUTE ::= { { UTF8String IDENTIFIED BY { 2 5 4 3 } } | { Range{9} IDENTIFIED BY { 1 2 3 } }, ... }
  Range{INTEGER:top} ::= SEQUENCE { low INTEGER (0..top), high INTEGER (0..top) DEFAULT top }
  Attribute{ATTRIBUTE:Set} ::= SEQUENCE { id ATTRIBUTE.&id({Set}), values SET OF ATTRIBUTE.&Type({Set}{@id}) }
  Extension ::= SEQUENCE { id ATTRIBUTE.&id({Known}), value OCTET STRING (CONTAINING ATTRIBUTE.&Type({Known}{@id})) }
  Record ::= SEQUENCE {
    attributes SEQUENCE OF Attribute{{Known}}, extension [0] Extension OPTIONAL, when GeneralizedTime,
    state ENUMERATED { on, off, ... }, flags BIT STRING { a(0), b(2) }, name CHOICE { text [1] GeneralString, ... },
    ..., [[ first [2] BOOLEAN, second [3] NULL OPTIONAL ]] }
  END`;
const OPEN_RECORDS = [
  {
    attributes: [
      { id: '2.5.4.3', values: ['Ana', '00'] },
      { id: '1.2.3', values: [{ low: 1 }] },
      { id: '1.2.4', values: ['0500'] },
    ],
    extension: { id: '1.2.3', value: { low: 2, high: 3 } },
    when: '2030-01-01T00:00:00.123456Z',
    state: 'on',
    flags: ['a'],
    name: { text: 'é' },
    first: true,
  },
  {
    attributes: [],
    when: '2016-12-31T23:59:60Z',
    state: 7,
    flags: ['b', 9],
    name: { '...': '890101' },
    '...': ['8a0102'],
  },
];

export const STORED = [
  {
    name: 'every type',
    since: '0.1.0',
    module: MODULE,
    json: JSON.stringify({ ...RECORD, more: [{ ...RECORD, small: 4 }] }),
  },
  {
    name: 'open types, exact times and additions, as JSON Lines',
    since: '0.2.0',
    module: OPEN_MODULE,
    json: OPEN_RECORDS.map((record) => JSON.stringify(record)).join('\n'),
  },
];
