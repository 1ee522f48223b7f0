import { Reader, t } from 'redder';
import { decodePem, readAllDer, readDer } from 'redder/pem';
import { parsePolicy } from 'redder/tpm';
import { fields, joinBytes, repeatHex, repeatText, wrap } from './inputs.js';
import { NOTATION } from './notation-ways.js';

// The ways in, each with input that is costly for it. `make(count)` gives input of so many parts, and `read` tells how
// many it found. `count` is a size that a heap of 256 MB could not hold if nothing were done about it.
// Other counts are multiples of `unit`, which is 1,000 unless the parts are large.

const listOf = (hex) => (count) => wrap(repeatHex(count, hex));
const optionals = (count) => fields(count, (index) => t.integer().implicit(index).optional());
const Strings = t.sequenceOf(t.octetString());
const Texts = t.sequenceOf(t.utf8String());
const UTF8_STRING = 0x0c;
const textOf = (first, length) => joinBytes(first, repeatText(length - 1, 'a'));
const textsOf = (first, length) => (count) =>
  wrap(Buffer.concat(Array(count).fill(wrap(textOf(first, length), UTF8_STRING))));
const decoding = (schema, options) => (input) => schema.decode(input, options).length;

function withSource(schema) {
  return (input) => {
    const { value, sourceOf } = schema.decodeWithSource(input);
    return sourceOf(value, value.length - 1) && value.length;
  };
}

async function streamed(input) {
  for await (const list of Strings.decodeStream([input])) return list.length;
}

const DECODING = {
  'decode of empty OCTET STRINGs': { count: 8e6, make: listOf('0400'), read: decoding(Strings) },
  'decode of NULLs': { count: 4e7, make: listOf('0500'), read: decoding(t.sequenceOf(t.null())) },
  'decode of empty BIT STRINGs': { count: 4e6, make: listOf('030100'), read: decoding(t.sequenceOf(t.bitString())) },
  'decode of named bits': {
    count: 6e4,
    make: listOf(`036500${'ff'.repeat(100)}`),
    read: decoding(t.sequenceOf(t.namedBits({}, { extensible: true }))),
  },
  'decode of long OIDs': {
    count: 2e6,
    make: listOf(`06322a${'7f'.repeat(49)}`),
    read: decoding(t.sequenceOf(t.oid())),
  },
  'decode of texts of 30 kB': { count: 12e3, make: textsOf('a', 30_000), read: decoding(Texts) },
  'decode of texts that fill a third of a page': {
    count: 6e3,
    unit: 10,
    make: textsOf('ж', 44_000),
    read: decoding(Texts),
  },
  'decode of one wide text': {
    count: 2e8,
    make: (count) => wrap(textOf('ж', count), UTF8_STRING),
    read: decoding(t.utf8String()),
  },
  'decode of one UniversalString': {
    count: 65e6,
    make: (count) => wrap(repeatHex(count, '0001f600'), 0x1c),
    read: (input) => t.universalString().decode(input).lastIndexOf('😀') / 2 + 1,
  },
  'decode of exact times': {
    count: 2e6,
    make: listOf(`1816${Buffer.from('20300101000000.123456Z').toString('hex')}`),
    read: decoding(t.sequenceOf(t.generalizedTime())),
  },
  'decode of absent DEFAULTs of bytes': {
    count: 1e6,
    make: listOf('3000'),
    read: decoding(
      t.sequenceOf(t.sequence(fields(10, (index) => t.octetString().implicit(index).default(Uint8Array.of(1))))),
    ),
  },
  'decode of absent DEFAULT lists': {
    count: 1e6,
    make: listOf('3000'),
    read: decoding(t.sequenceOf(t.sequence({ list: t.sequenceOf(t.sequence({})).default(Array(50).fill({})) }))),
  },
  'decode of nested CHOICEs': {
    count: 4e6,
    make: listOf('0500'),
    read: decoding(t.sequenceOf(t.choice({ a: t.choice({ b: t.choice({ c: t.choice({ d: t.null() }) }) }) }))),
  },
  'decode of kept additions': {
    count: 8e6,
    make: listOf('0400'),
    read: (input) => t.sequence({}, { extensible: 'keep' }).decode(input)['...'].length,
  },
  'decode of a SET OF': {
    count: 8e6,
    make: (count) => wrap(repeatHex(count, '0400'), 0x31),
    read: decoding(t.setOf(t.any())),
  },
  'decode of a string in chunks': {
    count: 8e6,
    make: (count) => wrap(repeatHex(count, '040161'), 0x24),
    read: decoding(t.octetString(), { rules: 'ber' }),
  },
  'lenient decode of padded INTEGERs': {
    count: 4e6,
    make: listOf('300402020001'),
    read: decoding(t.sequenceOf(t.sequence({ serial: t.unsigned() })), { rules: 'lenient' }),
  },
  'decodeWithSource of SEQUENCEs of 60 absent fields': {
    count: 5e5,
    make: listOf('3000'),
    read: withSource(t.sequenceOf(t.sequence(optionals(60)))),
  },
  'decodeWithSource of SETs of 60 absent fields': {
    count: 5e5,
    make: listOf('3100'),
    read: withSource(t.sequenceOf(t.set(optionals(60)))),
  },
  'decodeWithSource of empty lists': { count: 4e6, make: listOf('3000'), read: withSource(t.sequenceOf(Strings)) },
  'decodeWithSource of NULLs': { count: 2e7, make: listOf('0500'), read: withSource(t.sequenceOf(t.null())) },
  'decodeStream of empty OCTET STRINGs': { count: 8e6, make: listOf('0400'), read: streamed },
  'a Reader on empty OCTET STRINGs': {
    count: 8e6,
    make: listOf('0400'),
    read: (input) => Strings.read(new Reader(input)).length,
  },
  'embed of empty OCTET STRINGs': {
    count: 8e6,
    make: listOf('0400'),
    read: (input) => Math.floor((Strings.encode(Strings.embed(input)).length - 2 - (input[1] & 0x7f)) / 2),
  },
};

const PEM_BLOCK = '-----BEGIN A-----\nBQA=\n-----END A-----\n';
const blocks = (count) => repeatText(count, PEM_BLOCK);
const lengthOfDer = (input) => readDer(input).length;

const FILES = {
  'readDer of hex with colons': {
    count: 1e7,
    make: (count) => joinBytes(repeatText(count - 1, '30:'), '30'),
    read: lengthOfDer,
  },
  'readDer of hex, a byte to a line': { count: 2e7, make: (count) => repeatText(count, '30\r\n'), read: lengthOfDer },
  'readDer of hex past 256 MiB': { count: 1.4e8, make: (count) => repeatText(count, '30'), read: lengthOfDer },
  'readDer of PEM in short lines': {
    count: 2e7,
    make: (count) => joinBytes('-----BEGIN A-----\n', repeatText(count, 'MDAw\n'), '-----END A-----\n'),
    read: (input) => lengthOfDer(input) / 3,
  },
  'readDer of small PEM blocks': { count: 1e6, make: blocks, read: (input, count) => (lengthOfDer(input) / 2) * count },
  'readAllDer of small PEM blocks': { count: 4e6, make: blocks, read: (input) => readAllDer(input).length },
  'decodePem of small blocks': { count: 4e6, make: blocks, read: (input) => decodePem(input).length },
  'parsePolicy of short commands': {
    count: 1_864_000,
    make: (count) => repeatText(count, '0000016b\n'),
    read: (input) => parsePolicy(input).length,
  },
  'parsePolicy of blank lines': {
    count: 16e6,
    make: (count) => repeatText(count, '\n'),
    read: (input, count) => count - parsePolicy(input).length,
  },
  'parsePolicy of one long command': {
    count: 5e6,
    make: (count) => joinBytes('0000016b', repeatText(count, ' 00')),
    read: (input) => parsePolicy(input)[0].commandPolicy.length,
  },
};

export const WAYS = { ...DECODING, ...NOTATION, ...FILES };
