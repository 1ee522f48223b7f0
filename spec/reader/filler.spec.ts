import { Reader, t, Tag, Writer } from '../../lib/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { cut, drain } from '../support/streams.js';

// FF is filler, and also the first octet of a constructed value with a high private tag. A valid encoding wins.

const LENIENT = { rules: 'lenient' };
const Unknown = t.choice({ known: t.null() }, { extensible: true });

const WAYS = {
  'a Reader': (input) => {
    const reader = new Reader(input, LENIENT);
    const values = [reader.any(), reader.any()];
    reader.finish();
    return values;
  },
  decodeAll: (input) => [...t.any().decodeAll(input, LENIENT)],
  'an extensible CHOICE': (input) => Array.from(Unknown.decodeAll(input, LENIENT), (choice) => choice['...']),
  'a stream': async (input) => (await drain(t.any().decodeStream(cut(input, [1]), LENIENT))).values,
};

describe.each(Object.entries(WAYS))('%s under lenient rules', (_, read) => {
  test.each([
    ['[PRIVATE 48] twice', 'ff3003020101', '', 'ff3003020102'],
    ['[PRIVATE 49] twice', 'ff3103020101', '', 'ff3103020102'],
    ['[PRIVATE 128] twice', 'ff810003020101', '', 'ff810003020102'],
    ['an indefinite length', 'ff3003020101', '', 'ff30800201020000'],
    ['zeros before [PRIVATE 48]', 'ff3003020101', '0000', 'ff3003020102'],
    ['a tag of three octets', '3003020101', '', 'ffff3003020102'],
    ['more FF before a SEQUENCE than a tag has', '3003020101', 'ffffffffffffffff', '3003020102'],
  ])('reads %s', async (__, first, filler, second) => {
    expect((await read(bytes(first + filler + second))).map(hex)).toEqual([first, second]);
  });
});

test('one FF is filler where the schema wants a SEQUENCE', () => {
  const Record = t.sequence({ id: t.integer() });
  expect([...Record.decodeAll(bytes('3003020101 ff 3003020102'), LENIENT)]).toEqual([{ id: 1 }, { id: 2 }]);
});

test('a Writer that is given a tag where a Reader takes one points to close()', () => {
  const error = errorOf(() => new Writer(16).open(Tag.application(0)));
  expect(error.code).toBe('INVALID_ARGUMENT');
  expect(error.message).toContain('close');
});
