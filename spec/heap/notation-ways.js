import { compileModules, toJson, toJsonLines } from 'redder/notation';
import { joinBytes, numberedText, repeatText } from './inputs.js';

// The ways in of redder/notation. ways.js says what a way is.

const moduleOf = (...body) => joinBytes('M DEFINITIONS ::= BEGIN\n', ...body, '\nEND\n');
const jsonList = (item) => (count) => joinBytes('[', repeatText(count - 1, `${item},`), item, ']');
const fromJson = (type) => (input) => compileModules(moduleOf(`T ::= SEQUENCE OF ${type}`)).fromJson('T', input).length;
const countTypes = (input, options) => Object.keys(compileModules(input, options).types).length;
const typeCount = (input) => countTypes(input);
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

export const NOTATION = {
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
  'fromJson of long texts with an escape': {
    count: 2e3,
    unit: 10,
    make: jsonList(`"ж\\n${'a'.repeat(44_000)}"`),
    read: fromJson('UTF8String'),
  },
  'toJson of numbers': {
    count: 2e7,
    make: (count) => Array(count).fill(1234),
    read: (value) => countOf('1234', toJson(value)),
  },
  'toJson of numbers deep inside': {
    count: 1e6,
    make: (count) => Array.from({ length: 200 }).reduce((inner) => [inner], Array(count).fill(1234)),
    read: (value) => countOf('1234', toJson(value)),
  },
  'toJson of one text of controls': {
    count: 3e7,
    make: (count) => repeatText(count, '\x7f').toString('latin1'),
    read: (value) => countOf('u007f', toJson(value)),
  },
  'toJsonLines of wide texts': {
    count: 6e6,
    make: (count) => Array(count).fill({ name: 'Žofia Nováková' }),
    read: (values) => countOf('name', toJsonLines(values)),
  },
  'toTypeScript of long names that are copied': {
    count: 5e4,
    make: (count) =>
      moduleOf(
        'B ::= SEQUENCE {',
        numberedText(50, (id) => `f${id}${'x'.repeat(4000)} INTEGER,`),
        'z NULL }',
        numberedText(count / 50 - 1, (id) => ` T${id} ::= SEQUENCE { COMPONENTS OF B }`),
      ),
    read: (input) => countOf('t.bigint', compileModules(input).toTypeScript()),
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
    read: (input) => countTypes(input, { as: { 'OCTET STRING': 'text', 'T0.a': 'unsigned' }, constraints: false }),
  },
  'compileModules of one wide SEQUENCE with forms': {
    count: 1e5 - 1000,
    make: wideSequence,
    read: (input, count) => count * countTypes(input, { as: { INTEGER: 'number' }, constraints: false }),
  },
  'compileModules of one type that uses all the others': {
    count: 4e5,
    make: (count) =>
      moduleOf(
        'T ::= SEQUENCE {',
        numberedText(count, (id) => `a${id} T${id},`),
        'z NULL }',
        numberedText(count, (id) => ` T${id} ::= NULL`),
      ),
    read: (input) => countTypes(input, { maxLength: Infinity }) - 1,
  },
  'compileModules of a long ENUMERATED': {
    count: 2e6,
    make: (count) =>
      moduleOf(
        'T ::= ENUMERATED {',
        numberedText(count, (id) => `a${id},`),
        'z }',
      ),
    read: (input, count) => count * countTypes(input, { maxLength: Infinity }),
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
