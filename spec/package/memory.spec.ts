import { runModule } from '../support/helpers.js';

// A few megabytes of input must not end a process with a small heap.
const PRELUDE = `
  import { configure, dump, t, Tag, Writer } from 'redder';
  const fill = (count, item) => Buffer.alloc(count * item.length / 2, item, 'hex');
  const wrap = (content, depth = 1) => {
    const w = new Writer(content.length + 6 * depth);
    for (let level = 0; level < depth; level++) w.open();
    w.raw(content);
    for (let level = 0; level < depth; level++) w.close();
    return w.finish();
  };
  const many = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, index) => ['f' + index, make(index)]));
  const roundTrip = (schema, value) => Object.keys(schema.decode(schema.encode(value))).length;
  const Empty = t.sequenceOf(t.sequence({ salt: t.octetString().default(new Uint8Array(8)) }));
`;

describe.each([true, false])('under a heap of 256 MB, with code generation %s', (codeGeneration) => {
  test.each([
    [
      'a list past its size',
      'OUT_OF_RANGE',
      `t.sequenceOf(t.octetString()).size(1, 10).decode(wrap(fill(3e6, '0400')))`,
    ],
    ['a list of empty strings', 'TOO_LARGE', `t.sequenceOf(t.octetString()).decode(wrap(fill(3e6, '0400')))`],
    ['a list of defaults', 'TOO_LARGE', `Empty.decode(wrap(fill(1.25e6, '3000')))`],
    ['a list of additions', 'TOO_LARGE', `t.sequence({}, { extensible: 'keep' }).decode(wrap(fill(3e6, '0400')))`],
    [
      'lists of bits',
      'TOO_LARGE',
      `t.sequenceOf(t.namedBits({}, { extensible: true })).decode(wrap(fill(6e4, '036500' + 'ff'.repeat(100))))`,
    ],
    ['a deep dump', 'stopped', `dump(wrap(fill(5e5, '0500'), 255)).split('\\n').at(-1).slice(0, 7)`],
    [
      'the sources of a long list',
      '3',
      `(({ value, sourceOf }) => sourceOf(value, 999999).length)(t.sequenceOf(t.integer()).decodeWithSource(wrap(fill(1e6, '020101'))))`,
    ],
    [
      'the sources of many lists',
      'TOO_LARGE',
      `t.sequenceOf(t.sequence({})).decodeWithSource(wrap(fill(1.5e6, '3000')))`,
    ],
    ['a type of 99,000 fields', '99000', `roundTrip(t.sequence(many(99000, () => t.integer())), many(99000, () => 1))`],
    [
      'as many in small parts',
      '450',
      `roundTrip(t.sequence(many(450, () => t.sequence(many(220, () => t.utf8String())))), many(450, () => many(220, () => 'a')))`,
    ],
    [
      'containers in chunks, 200 deep',
      'TOO_LARGE',
      `(() => {
        let schema = t.octetString();
        let input = schema.encode(new Uint8Array(1e6));
        for (let level = 0; level < 200; level++) {
          schema = t.containing(schema);
          input = Buffer.concat([fill(1, '2480'), t.octetString().encode(input), fill(2, '00')]);
        }
        return schema.decode(input, { rules: 'ber' });
      })()`,
    ],
  ])('%s gives %s', (_, result, expression) => {
    const source = `${PRELUDE} configure({ codeGeneration: ${codeGeneration} });
      try { console.log(${expression}); } catch (error) { console.log(error.name === 'Asn1Error' ? error.code : error); }`;
    expect(runModule(source, ['--max-old-space-size=256'])).toBe(result);
  });
});

test('the default of maxItems lets a CRL of a million entries through', () => {
  const source = `${PRELUDE}
    import { CertificateList } from 'redder/pki';
    const entry = '3022' + '0203010203' + '170d3330303130313030303030305a' + '300c300a0603551d1504030a0101';
    const algorithm = fill(1, '300506032b6570');
    const list = wrap(Buffer.concat([algorithm, fill(1, '3000170d3330303130313030303030305a'), wrap(fill(1e6, entry))]));
    const crl = CertificateList.decode(wrap(Buffer.concat([list, algorithm, fill(1, '030100')])));
    console.log(crl.tbsCertList.revokedCertificates.length);`;
  expect(runModule(source)).toBe('1000000');
});

test('a long stream passes under a heap of 32 MB', () => {
  const source = `${PRELUDE}
    function* chunks() { for (let count = 0; count < 1500; count++) yield fill(2000, '041e' + '00'.repeat(30)); }
    let count = 0;
    for await (const record of t.octetString().decodeStream(chunks())) count += record.length / 30;
    console.log(count);`;
  expect(runModule(source, ['--max-old-space-size=32'])).toBe('3000000');
});
