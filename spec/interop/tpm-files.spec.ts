import { createPublicKey } from 'node:crypto';
import { readDer } from '../../lib/pem/index.js';
import * as tpm from '../../lib/tpm/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';
import { readShared, sharedFiles } from '../support/shared.js';

const DIGESTS = JSON.parse(readShared('tpm/policy-digests.json'));
const keyFile = (name) => readShared('tpm/keys', name);
const KEY_FILES = [
  ...sharedFiles('tpm/keys', /(?<!spki)\.(pem|der)$/).map((name) => `keys/${name}`),
  ...sharedFiles('tpm/public', /\.pem$/).map((name) => `public/${name}`),
];

test.each(DIGESTS)("the TPM's digest of $name", ({ lines, hash, digest, pcrs }) => {
  const policy = tpm.parsePolicy(lines.join('\n'));
  expect(hex(tpm.policyDigest(policy, hash))).toBe(digest);
  expect(tpm.formatPolicy(policy)).toBe(`${lines.join('\n')}\n`);
  if (pcrs)
    expect(policy).toContainEqual(
      tpm.policyPcr(
        pcrs.map((pcr) => ({ ...pcr, value: bytes(pcr.value) })),
        hash,
      ),
    );
});

test.each(KEY_FILES)('%s is written back as it was, but for the form of TRUE', (name) => {
  const original = readDer(readShared('tpm', name));
  const key = tpm.readTpmKey(readShared('tpm', name));
  const written = tpm.writeTpmKey(key, { fourByteParent: name.includes('neg-handle') });
  expect(hex(written)).toBe(hex(original).replace(/^(.{20,24})a003010101/, '$1a0030101ff'));
  const { algorithm, subjectPublicKeyInfo } = tpm.readPublicArea(key.pubkey);
  const ordinary =
    subjectPublicKeyInfo && createPublicKey({ key: Buffer.from(subjectPublicKeyInfo), format: 'der', type: 'spki' });
  expect(ordinary?.asymmetricKeyType).toBe({ rsa: 'rsa', ecc: 'ec' }[algorithm]);
  // That file runs its three branches one after another, so a TPM arrives at none of them.
  const result = name.includes('policy-or') ? 'mismatch' : 'match';
  expect(tpm.checkPolicy(key).result).toBe(key.policy ? result : 'none');
});

test.each(sharedFiles('tpm/keys', /\.spki\.pem$/))('the public key equals %s', (name) => {
  const key = tpm.readTpmKey(keyFile(name.replace('spki.', name.startsWith('tools') ? 'rebuilt.' : '')));
  expect(hex(tpm.readPublicArea(key.pubkey).subjectPublicKeyInfo)).toBe(hex(readDer(keyFile(name))));
});

test.each(sharedFiles('tpm/keys', /\.(rebuilt\.pem|genconf\.der)$/))('%s is made from its raw blobs', (name) => {
  const stem = name.split('.')[0];
  const { emptyAuth, policy, description, rsaParent, parent } = tpm.readTpmKey(keyFile(name));
  const key = tpm.createTpmKey({
    pubkey: keyFile(`${stem}.pub`),
    privkey: keyFile(`${stem}.priv`),
    secret: stem.startsWith('importable') ? keyFile(`${stem}.seed`) : undefined,
    ...{ emptyAuth, policy, description, rsaParent, parent },
  });
  expect(Buffer.from(tpm.writeTpmKey(key, { format: name.slice(-3) }))).toEqual(keyFile(name));
});

test("the kernel manual's TPM 1.2 blob is named as such", () => {
  expect(errorOf(() => tpm.readTpmKey(readShared('tpm/public/kernel-doc-tpm12-blob.hex'))).message).toMatch('TPM 1.2');
});
