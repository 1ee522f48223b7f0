import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { t, Tag, Writer } from '../../lib/index.js';
import { bytes, runModule, temporaryFolder } from '../support/helpers.js';
import { bag, contentInfo, integer, octets, oid, pfxOf, plainSafe, sequence } from '../support/pfx.js';

const file = join(temporaryFolder(), 'hostile.pfx');

/** A SEQUENCE or a SET that is filled with copies of `item`, to just under the default of maxLength. */
function filled(tag, item) {
  const content = Buffer.alloc(item.length * Math.floor(4_190_000 / item.length), item);
  const writer = new Writer(content.length + 8);
  writer.open();
  writer.reference(content);
  writer.close(tag);
  return Buffer.concat(writer.finishChunks());
}

const NULL = t.null().encode(null);
const withSafe = (bags) => pfxOf([contentInfo(1, octets(bags))]);

test.each([
  [
    'attribute values',
    () => pfxOf([plainSafe(bag(1, NULL, sequence(oid('0.0'), filled(Tag.set, NULL))))]),
    // These values nearly fill the heap, so it depends on the collector which fault is met first.
    /^(UNEXPECTED_TAG|TOO_LARGE)$/,
  ],
  [
    'safes',
    () => sequence(integer(3), contentInfo(1, octets(filled(Tag.sequence, bytes('3003060100'))))),
    /^UNSUPPORTED$/,
  ],
  ['keys', () => withSafe(filled(Tag.sequence, bag(1, NULL))), /^MISSING_FIELD$/],
])('a .pfx of nothing but tiny %s is refused within a heap of 256 MB', (_, make, code) => {
  writeFileSync(file, make());
  const source = `
    import { readFileSync } from 'node:fs';
    import { readPkcs12 } from 'redder/pki';
    try { readPkcs12(readFileSync(${JSON.stringify(file)})); } catch (error) { console.log(error.code); }`;
  expect(runModule(source, ['--max-old-space-size=256'])).toMatch(code);
});
