import { Reader, t } from 'redder';
import { compileModules } from 'redder/notation';
import { decodePem, readAllDer, readDer } from 'redder/pem';
import { parsePolicy } from 'redder/tpm';
import { fields, joinBytes, numberedText, repeatHex, repeatText, wrap } from './inputs.js';

// The ways in, each with input that is costly for it. `make(count)` gives input of so many parts, and `read` tells how
// many it found. `count` is a size that a heap of 256 MB could not hold if nothing were done about it.

const listOf = (hex) => (count) => wrap(repeatHex(count, hex));
const optionals = (count) => fields(count, (index) => t.integer().implicit(index).optional());
const Strings = t.sequenceOf(t.octetString());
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

const moduleOf = (...body) => joinBytes('M DEFINITIONS ::= BEGIN\n', ...body, '\nEND\n');
const jsonList = (item) => (count) => joinBytes('[', repeatText(count - 1, `${item},`), item, ']');
const fromJson = (type) => (input) => compileModules(moduleOf(`T ::= SEQUENCE OF ${type}`)).fromJson('T', input).length;
const typeCount = (input, options) =>
  Object.keys(compileModules(input, typeof options === 'object' ? options : {}).types).length;
const smallSet = (id) => `T${id} ::= SET { a NULL, b REAL }`;

const wideSequence = (count) =>
  moduleOf(
    'T ::= SEQUENCE {',
    numberedText(count, (id) => `a${id} INTEGER,`),
    'z NULL }',
  );

const TYPES_PER_FILE = 1000;
const batchesOf = (count, makeText) =>
  Array.from({ length: count / TYPES_PER_FILE }, (_, file) =>
    numberedText(TYPES_PER_FILE, (index) => makeText(file * TYPES_PER_FILE + index)),
  );
const filesOf = (makeAssignment) => (count) =>
  batchesOf(count, (id) => `${makeAssignment(id)} `).map((body, file) =>
    joinBytes(`M${file} DEFINITIONS ::= BEGIN `, body, 'END'),
  );

function countOf(word, text) {
  let count = 0;
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) count++;
  return count;
}

const NOTATION = {
  'fromJson of empty objects': { count: 1e6, make: jsonList('{}'), read: fromJson('SEQUENCE { a INTEGER OPTIONAL }') },
  'fromJson of empty lists': { count: 8e6, make: jsonList('[]'), read: fromJson('SEQUENCE OF NULL') },
  'fromJson of empty bytes': { count: 4e6, make: jsonList('""'), read: fromJson('OCTET STRING') },
  'fromJson of digits': { count: 2e7, make: jsonList('1'), read: fromJson('INTEGER') },
  'fromJson of escapes': {
    count: 3e7,
    make: (count) => joinBytes('["', repeatText(count, '\\n'), '"]'),
    read: (input) => compileModules(moduleOf('T ::= SEQUENCE OF UTF8String')).fromJson('T', input)[0].length,
  },
  'fromJsonLines of empty bytes': {
    count: 4e6,
    make: (count) => repeatText(count, '""\n'),
    read: (input) => compileModules(moduleOf('T ::= OCTET STRING')).fromJsonLines('T', input).length,
  },
  'compileModules of small types': {
    count: 7e4,
    make: (count) =>
      moduleOf(numberedText(count, (index) => `T${index} ::= SEQUENCE { a INTEGER, b BOOLEAN OPTIONAL }\n`)),
    read: typeCount,
  },
  'compileModules of aliases': {
    count: 28e4,
    make: (count) => moduleOf(numberedText(count, (index) => `T${index}::=NULL `)),
    read: typeCount,
  },
  'compileModules of a union of values': {
    count: 2e6,
    make: (count) => moduleOf('T ::= INTEGER (', repeatText(count - 1, '1|'), '2)'),
    read: (input, count) => typeCount(input) * count,
  },
  'compileModules of a long DEFAULT': {
    count: 2e6,
    make: (count) => moduleOf('T ::= SEQUENCE { a SEQUENCE OF INTEGER DEFAULT {', repeatText(count - 1, '1,'), '1} }'),
    read: (input) => compileModules(input).types.T.decode(Uint8Array.of(0x30, 0)).a.length,
  },
  'compileModules of many files': { count: 2e5, make: filesOf(smallSet), read: typeCount },
  'compileModules of many files of aliases': { count: 8e5, make: filesOf((id) => `T${id} ::= NULL`), read: typeCount },
  'compileModules of many files of values': {
    count: 1e6,
    make: filesOf((id) => `v${id} INTEGER ::= 1`),
    read: (input) => Object.keys(compileModules(input).values).length,
  },
  'compileModules of many files with one name in all': {
    count: 8e5,
    make: filesOf((id) => `T${id % TYPES_PER_FILE} ::= NULL`),
    read: typeCount,
  },
  'compileModules of many modules': {
    count: 4e5,
    make: (count) => batchesOf(count, (id) => `M${id} DEFINITIONS ::= BEGIN T${id} ::= NULL END `),
    read: typeCount,
  },
  'compileModules of many faults': {
    count: 4e5,
    make: filesOf((id) => `T${id} ::= Missing`),
    read: (input) => Object.keys(compileModules(input, { partial: true }).faults).length,
  },
  'compileModules of many users of one fault': {
    count: 6e5,
    make: filesOf((id) => `T${id} ::= ${id % TYPES_PER_FILE === 0 ? 'Missing' : `T${id - (id % TYPES_PER_FILE)}`}`),
    read: (input) => Object.keys(compileModules(input, { partial: true }).faults).length,
  },
  'compileModules of many warnings': {
    count: 3e5,
    make: filesOf((id) => `T${id} ::= UTF8String (PATTERN "a")`),
    read: typeCount,
  },
  'compileModules of many files for one type': {
    count: 8e5,
    make: filesOf((id) => `T${id} ::= NULL`),
    read: (input, count) => Object.keys(compileModules(input, { only: ['T0'] }).types).length * count,
  },
  'compileModules of many files with forms': {
    count: 2e5,
    make: filesOf((id) => `T${id} ::= SET { a INTEGER (0..9) DEFAULT 1, b OCTET STRING }`),
    read: (input) => typeCount(input, { as: { 'OCTET STRING': 'text', 'T0.a': 'unsigned' }, constraints: false }),
  },
  'compileModules of one wide SEQUENCE with forms': {
    count: 2e5,
    make: wideSequence,
    read: (input, count) => count * typeCount(input, { as: { INTEGER: 'number' }, constraints: false }),
  },
  'compileModules of one long chain of users': {
    count: 4e5,
    make: (count) =>
      moduleOf(
        'T ::= SEQUENCE {',
        numberedText(count, (id) => `a${id} T${id},`),
        'z NULL }',
        numberedText(count, (id) => ` T${id} ::= NULL`),
      ),
    read: (input) => typeCount(input, { maxLength: Infinity }) - 1,
  },
  'compileModules of a long ENUMERATED': {
    count: 2e6,
    make: (count) =>
      moduleOf(
        'T ::= ENUMERATED {',
        numberedText(count, (id) => `a${id},`),
        'z }',
      ),
    read: (input, count) => count * typeCount(input, { maxLength: Infinity }),
  },
  'toTypeScript of one wide SEQUENCE': {
    count: 2e5,
    make: wideSequence,
    read: (input) => countOf('t.bigint', compileModules(input).toTypeScript()),
  },
  'toTypeScript of many files': {
    count: 2e5,
    make: filesOf(smallSet),
    read: (input) => countOf('export const', compileModules(input).toTypeScript()),
  },
  'toTypeScript of many values': {
    count: 1e6,
    make: filesOf((id) => `v${id} INTEGER ::= 1`),
    read: (input) => countOf('export const', compileModules(input).toTypeScript()),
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
