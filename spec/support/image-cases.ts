import { signImage } from '../../lib/keyring/index.js';
import { certified, newKey } from './authority.js';
import { attribute, oid, party, raw, sequence, spoil, time, tlv } from './forgery.js';
import { authenticode, HEADERS_LENGTH, PE_LAYOUTS, peFile, tableEntry, WITH_GAP, withTable } from './pe-files.js';

/**
 * Images that each try one rule. `outcome` is ours. Linux takes those that we trust, and no others.
 * `fill` is the start of a kernel, for images that kexec is to load.
 */
export function imageCases(fill) {
  const file = peFile({ fill });
  const root = party();
  const leaf = party({ issuer: root });
  const stranger = party();
  const rsa = certified('CN=Images', { key: newKey('rsa') });
  const p384 = certified('CN=Images by P-384', { key: newKey('P-384') });

  const signed = (parts, signer = root, image = file) =>
    withTable(image, tableEntry(authenticode(image, signer, parts)));
  const signature = authenticode(file, root);
  const strange = tableEntry(authenticode(file, stranger));
  const withAttributes = (...moreAttributes) => signed({ moreAttributes });
  const signingTime = (text) => attribute('1.2.840.113549.1.9.5', time(text));
  const opusInfo = attribute('1.3.6.1.4.1.311.2.1.12', sequence());
  const changed = (offset) => signed().fill(0x55, offset, offset + 1);
  const overlapping = peFile({
    fill,
    sections: [
      [HEADERS_LENGTH, 0x3000],
      [0x2000, 0x2c00],
    ],
  });
  const layouts = Object.entries({ ...PE_LAYOUTS, 'a gap between sections': WITH_GAP });

  const cases = [
    ...layouts.map(([name, layout]) => [
      `signImage and ${name}`,
      'trusted',
      signImage(peFile({ ...layout, fill }), rsa),
    ]),
    ...['sha1', 'sha512', 'sha3-256'].map((hash) => [
      `signImage and ${hash}`,
      'trusted',
      signImage(file, { ...rsa, hash }),
    ]),
    ['signImage and ECDSA', 'trusted', signImage(file, p384)],
    ['signImage, replacing', 'trusted', signImage(signed({}, stranger), { ...rsa, ifSigned: 'replace' })],
    ['signImage, adding to a stranger', 'no-trusted-key', signImage(signed({}, stranger), { ...rsa, ifSigned: 'add' })],
    ['only the required attributes', 'trusted', signed()],
    ['no certificate', 'trusted', signed({ carried: [] })],
    ['a carried signer whose issuer is trusted', 'trusted', signed({}, leaf)],
    ['a signer that is not carried, whose issuer is trusted', 'no-trusted-key', signed({ carried: [] }, leaf)],
    ['a stranger', 'no-trusted-key', signed({}, stranger)],
    ['no signature', 'unsigned', file],
    ['a second signature by a stranger', 'trusted', withTable(file, tableEntry(signature), strange)],
    ['a first signature by a stranger', 'no-trusted-key', withTable(file, strange, tableEntry(signature))],
    ['a changed section', 'rejected', changed(0x5ff0)],
    ['a changed header', 'rejected', changed(0x30)],
    ['a changed checksum', 'trusted', changed(0x98)],
    ['a broken signature', 'rejected', signed({ signer: { signature: spoil } })],
    ['a short digest', 'rejected', signed({ digest: Buffer.alloc(0) })],
    ['an image digest under SHA-384', 'trusted', signed({ imageHash: 'sha384' })],
    ['an image digest under SHA-224', 'unsupported', signed({ imageHash: 'sha224' })],
    ["pesign's inner type", 'trusted', signed({ innerType: '1.3.6.1.4.1.311.2.1.21' })],
    ["a cabinet's inner type", 'rejected', signed({ innerType: '1.3.6.1.4.1.311.2.1.25' })],
    ['no value after the inner type', 'malformed', signed({ innerValue: Buffer.alloc(0) })],
    ['a content of type data', 'rejected', signed({ type: '1.2.840.113549.1.7.1' })],
    ['an OCTET STRING around the content', 'malformed', signed({ content: (whole) => tlv(4, whole) })],
    ['a wrong messageDigest', 'rejected', signed({ hashed: 'something else' })],
    ['versions 3 and 1', 'malformed', signed({ version: 3 })],
    ['versions 3 and 3', 'trusted', signed({ version: 3, carried: [], signer: { byKeyId: true } })],
    ['no signed attributes', 'rejected', signed({ attributes: null })],
    ['a signingTime within the validity', 'trusted', withAttributes(signingTime('300101000000Z'))],
    ['a signingTime after it', 'rejected', withAttributes(signingTime('450101000000Z'))],
    ['smimeCapabilities', 'trusted', withAttributes(attribute('1.2.840.113549.1.9.15', sequence()))],
    ['SpcSpOpusInfo twice', 'rejected', withAttributes(opusInfo, opusInfo)],
    [
      'two statement types',
      'rejected',
      withAttributes(attribute('1.3.6.1.4.1.311.2.1.11', sequence(oid('1.2.3')), sequence(oid('1.2.4')))),
    ],
    [
      'a length of three octets',
      'malformed',
      withTable(file, tableEntry(Buffer.concat([raw('308300'), signature.subarray(2)]))),
    ],
    [
      'padding that the entry counts',
      'trusted',
      withTable(file, tableEntry(Buffer.concat([signature, Buffer.alloc(9)]))),
    ],
    ['an entry that is too short', 'malformed', withTable(file, tableEntry(signature, { length: signature.length }))],
    ['an entry that is too long', 'malformed', withTable(file, tableEntry(signature, { length: 0x10000 }))],
    ['an entry of revision 1.0', 'unsupported', withTable(file, tableEntry(signature, { kind: '00010200' }))],
    ['an entry of another type', 'unsupported', withTable(file, tableEntry(signature, { kind: '00020100' }))],
    ['bytes after the table', 'malformed', Buffer.concat([signed(), Buffer.alloc(8)])],
    ['overlapping sections', 'malformed', signed({}, root, overlapping)],
  ];
  return cases.map(([name, outcome, image]) => ({ name, outcome, image, trusted: [root, rsa, p384] }));
}
