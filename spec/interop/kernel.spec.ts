import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Keyring, readKernelCertificates, signModule, stripModuleSignature } from '../../lib/keyring/index.js';
import { certified, newKey } from '../support/authority.js';
import { commandIn } from '../support/command.js';
import { message, party, signedModule, signerInfo } from '../support/forgery.js';
import { accepts } from '../support/fuzzing.js';
import { imageCases } from '../support/image-cases.js';
import { ADDITIONS, signatureCases, weTake } from '../support/kernel-cases.js';
import { boot, MODULES, readModule, readVmlinux, VMLINUZ } from '../support/linux.js';
import { outcomeOf } from '../support/outcome.js';
import { workshop } from '../support/programs.js';
import { EFI_SHA256, EFI_X509, EFI_X509_SHA256, signatureList } from '../support/signature-lists.js';

const { folder, read, run, write } = workshop();
const sha256 = (data) => createHash('sha256').update(data).digest();
const dummy = Buffer.from(stripModuleSignature(readModule('dummy')));
write({ data: 'data' });
const verityDigest = Buffer.from(run('fsverity digest --for-builtin-sig --compact data').trim(), 'hex');

const detached = signatureCases(verityDigest);
const ours = ['rsa', 'P-384'].map((type) => certified(`CN=${type}`, { key: newKey(type) }));
const [barredSigner, barredFile] = [party(), signModule(dummy, { ...ours[0], hash: 'sha512' })];
const barredIssuer = party();
const barredLeaf = party({ issuer: barredIssuer });
const barredHashes = [barredSigner, barredLeaf].map(({ tbs }) => sha256(tbs));
const modules = [
  ...signatureCases(dummy).map((each) => ({ ...each, takes: each.takes && !each.hasAttributes })),
  ...ours.map((signer) => ({
    name: `signModule (${signer.key.asymmetricKeyType})`,
    takes: true,
    trusted: [signer],
    module: signModule(dummy, signer),
  })),
  {
    name: 'a certificate in db and in dbx',
    takes: true,
    stricter: true,
    trusted: [barredSigner],
    module: signModule(dummy, { key: barredSigner.key, certificate: barredSigner.certificate }),
  },
  {
    name: 'a carried certificate in dbx',
    takes: false,
    trusted: [barredIssuer],
    module: signedModule(dummy, message([signerInfo(dummy, barredLeaf)], { carried: [barredLeaf] })),
  },
  { name: 'the signed file in dbx', takes: false, trusted: [ours[0]], module: barredFile },
  { name: 'no signature', takes: false, trusted: [], module: dummy },
];
// One db serves all modules, so a case whose signer is only carried must not find that signer there.
const inFirstDb = ({ name }) => !name.startsWith('a carried signer with');
const dbx = Buffer.concat([
  signatureList(EFI_SHA256, sha256(barredFile)),
  signatureList(EFI_X509_SHA256, Buffer.concat([barredHashes[0], Buffer.alloc(16)])),
  // The kernel takes the time that UEFI puts after a hash for part of it, so only an entry with none can match.
  signatureList(EFI_X509_SHA256, barredHashes[1]),
]);

const images = imageCases(readFileSync(VMLINUZ));
const redder = commandIn(folder);

const verdicts = {};
const boots = {};

function judge(name, cases, more = () => []) {
  const files = { data: 'data' };
  const names = new Map();
  const file = (data) => {
    if (!names.has(data)) files[names.set(data, `f${names.size}`).get(data)] = data;
    return `/${names.get(data)}`;
  };
  const line = (id, test, before = '') => `${before}\n${test} > /dev/null 2>&1; echo "verdict $? ${id}"`;
  const script = [
    ...cases.map((each) =>
      line(`module ${modules.indexOf(each)}`, `{ insmod ${file(each.module)} numdummies=0 && rmmod dummy; }`),
    ),
    ...more(file, line),
  ].join('\n');
  const signers = new Set([...cases, ...images].flatMap(({ trusted }) => trusted));
  const platform = [...signers].map(({ certificate }) => certificate);
  const db = Buffer.concat(platform.map((certificate) => signatureList(EFI_X509, certificate)));
  const text = boot(`${folder}/${name}`, { script, files, variables: { db, dbx } });
  for (const [, status, id] of text.matchAll(/verdict (\d+) (\w+ \d+)/g)) verdicts[id] = status === '0';
  boots[name] = { text, platform };
  if (!text.includes('verdict')) throw new Error(text);
}

/** Debian's packed module, signed anew by the command. */
async function repacked() {
  const { key, certificate } = ours[0];
  write({ key: key.export({ type: 'pkcs8', format: 'pem' }), certificate });
  write({ 'dummy.ko.xz': readFileSync(MODULES.find((path) => path.endsWith('/dummy.ko.xz'))) });
  await redder('sign-module --each --replace sha256 @key @certificate @dummy.ko.xz');
  return read('dummy.ko.xz');
}

beforeAll(async () => {
  const packed = [await repacked(), execFileSync('xz', ['--check=crc64'], { input: signModule(dummy, ours[0]) })];
  judge('first', modules.filter(inFirstDb), (file, line) => [
    'cat /proc/keys',
    ...packed.map((module, index) => line(`packed ${index}`, `{ load-packed < ${file(module)} && rmmod dummy; }`)),
    ...images.map(({ image }, index) => line(`image ${index}`, `/bin/kexec -s -l ${file(image)}`)),
  ]);
  judge(
    'second',
    modules.filter((each) => !inFirstDb(each)),
    (file, line) => {
      const fill = (ring, trusted) =>
        `keyctl clear ${ring}; ${trusted.map(({ certificate }) => `keyctl padd asymmetric '' ${ring} < ${file(certificate)} > /dev/null 2>&1`).join('; ')}`;
      return [
        'trusted=$(keyctl newring trusted @s); ring=$(keyctl newring restricted @s); verity=$(keyctl id %keyring:.fs-verity)',
        'keyctl restrict_keyring $ring asymmetric key_or_keyring:$trusted',
        ...ADDITIONS.map(({ trusted, certificate }, index) =>
          line(`add ${index}`, `keyctl padd asymmetric '' $ring < ${file(certificate)}`, fill('$trusted', trusted)),
        ),
        ...detached.map(({ trusted, signature }, index) =>
          line(
            `verify ${index}`,
            `fsverity enable /mnt/${index} --signature=${file(signature)}`,
            `${fill('$verity', trusted)}; echo -n data > /mnt/${index}`,
          ),
        ),
        line(
          'platform 0',
          `keyctl padd asymmetric '' %keyring:.secondary_trusted_keys < ${file(ADDITIONS[0].certificate)}`,
        ),
      ];
    },
  );
}, 600_000);

const numbered = (cases) => cases.map((each, index) => ({ ...each, index }));

test.each(numbered(modules))('a module with $name', ({ index, takes, stricter, trusted, module }) => {
  const verdict = weTake(trusted, (keyring) => {
    keyring.blacklist({ hashes: [sha256(barredFile), ...barredHashes] });
    keyring.verifyModule(module);
  });
  expect({ kernel: verdicts[`module ${index}`], ours: verdict }).toEqual({ kernel: takes, ours: takes && !stricter });
});

test.each(numbered(ADDITIONS))('adding a certificate with $name', ({ index, takes, trusted, certificate }) => {
  const verdict = weTake(trusted, (restrictedBy) => new Keyring({ kernel: '6.12', restrictedBy }).add(certificate));
  expect({ kernel: verdicts[`add ${index}`], ours: verdict }).toEqual({ kernel: takes, ours: takes });
});

test.each(numbered(detached))('a detached signature with $name', ({ index, takes, stricter, trusted, signature }) => {
  const verdict = weTake(trusted, (keyring) => keyring.verify(signature, { content: verityDigest }));
  expect({ kernel: verdicts[`verify ${index}`], ours: verdict }).toEqual({ kernel: takes, ours: takes && !stricter });
});

test.each(numbered(images))('kexec of an image with $name', ({ index, outcome, trusted, image }) => {
  const verdict = weTake(trusted, (keyring) => keyring.verifyImage(image));
  const takes = outcome === 'trusted';
  expect({ kernel: verdicts[`image ${index}`], ours: verdict }).toEqual({ kernel: takes, ours: takes });
});

test("the kernel unpacks a module that we packed, and none with xz's default check", async () => {
  expect([verdicts['packed 0'], verdicts['packed 1']]).toEqual([true, false]);
  expect((await redder('verify-module --trust @certificate @dummy.ko.xz')).status).toBe(0);
});

/** Some of the cases put certificates in db that no Keyring can be made of. */
const isReadable = (certificate) => accepts(certificate, () => new Keyring({ builtIn: [certificate] }));

test('keys() lists what /proc/keys does', () => {
  const { text, platform } = boots.first;
  const theirs = [...text.matchAll(/ asymmetri (.*): X509\./g)].map(([, description]) => description);
  const builtIn = readKernelCertificates(readVmlinux());
  const keys = new Keyring({ kernel: '6.12', builtIn, platform: platform.filter(isReadable) }).keys();
  expect(keys.map(({ description }) => description).sort()).toEqual(theirs.sort());
});

test("a key in db admits no key to the kernel's keyring", () => {
  const [{ trusted, certificate }] = ADDITIONS;
  const keyring = new Keyring({ kernel: '6.12', platform: [trusted[0].certificate] });
  expect([verdicts['platform 0'], outcomeOf(() => keyring.add(certificate))]).toEqual([false, 'no-trusted-key']);
});

test("Debian's modules are trusted under the certificates in its vmlinux", async () => {
  const vmlinux = readVmlinux();
  const keyring = new Keyring({ builtIn: readKernelCertificates(vmlinux) });
  const sample = MODULES.filter((_, index) => index % 100 === 0);
  expect(sample.map((path) => outcomeOf(() => keyring.verifyModule(readModule(path))))).toEqual(
    sample.map(() => 'trusted'),
  );

  write({ vmlinux, theirs: readModule('dummy'), ours: barredFile });
  expect((await redder('verify-module --trust @vmlinux @theirs')).text).toMatch(/^trusted: signed by CN=Build time/);
  expect((await redder('verify-module --trust @vmlinux @ours')).error).toContain('no-trusted-key');
});
