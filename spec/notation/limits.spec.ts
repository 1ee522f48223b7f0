import { compileModules } from '../../lib/notation/index.js';
import { errorOf } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';

const { fromJson, fromJsonLines } = compileModules(moduleOf('T ::= SEQUENCE OF T'));
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

test.each([
  ['maxLength', '[[], []]', 8, 'TOO_LARGE'],
  ['maxItems', '[[], [[]]]', 3, 'TOO_LARGE'],
  ['maxDepth', '[[[]]]', 2, 'TOO_DEEP'],
])('%s limits JSON, and the error names it', (option, json, least, code) => {
  expect(fromJson('T', json, { [option]: least })).toEqual(JSON.parse(json));
  const error = errorOf(() => fromJson('T', json, { [option]: least - 1 }));
  expect(error).toMatchObject({ code, message: expect.stringContaining(option) });
  expect(errorOf(() => fromJson('T', json, { [option]: -1 })).code).toBe('INVALID_ARGUMENT');
});

test('maxItems counts in each line by itself', () =>
  expect(fromJsonLines('T', '[[]]\n[[]]', { maxItems: 1 })).toEqual([[[]], [[]]]));

test('JSON may nest a thousand deep, and never past the call stack', () => {
  expect(JSON.stringify(fromJson('T', nested(1025)))).toBe(nested(1025));
  expect(errorOf(() => fromJson('T', nested(1026))).code).toBe('TOO_DEEP');
  expect(errorOf(() => fromJson('T', nested(100_000), { maxDepth: Infinity })).code).toBe('TOO_DEEP');
});

test('the limits on modules can be changed', () => {
  const long = moduleOf(`T ::= NULL${' '.repeat(4 * 2 ** 20)}`);
  expect(errorOf(() => compileModules(long)).message).toMatch('maxLength');
  expect(Object.keys(compileModules(long, { maxLength: Infinity }).types)).toEqual(['T']);
  expect(errorOf(() => compileModules(moduleOf('T ::= NULL'), { maxSteps: 1 })).message).toMatch('maxSteps');
});

test('a union of more intervals than a call takes is too large', () => {
  const union = Array.from({ length: 150_000 }, (_, index) => 2 * index).join('|');
  expect(errorOf(() => compileModules(moduleOf(`T ::= INTEGER (${union})`))).code).toBe('TOO_LARGE');
});
