import { deepStrictEqual } from 'node:assert';
import { readModuleIdentity } from '../../lib/keyring/files/module/modinfo.js';
import {
  createImaSignature,
  imageDigest,
  insertKernelCertificate,
  Keyring,
  readKernelCertificates,
  signImage,
} from '../../lib/keyring/index.js';
import { certified, newKey } from '../support/authority.js';
import { kernelFile, moduleFile } from '../support/elf-files.js';
import { accepts, fuzz, mutateBytes } from '../support/fuzzing.js';
import { HEADERS_LENGTH, peFile } from '../support/pe-files.js';

const signer = certified('CN=Build', { key: newKey('rsa') });
const keyring = new Keyring({ builtIn: [signer.certificate] });
const EDGE_VALUES = [0, 1, 8, 0x40, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff];

/** Offsets and counts go wrong in place, so most changes keep the file's length. They fall near one of its ends. */
function damage(random, file, reach) {
  if (random.below(8) === 0) return mutateBytes(random, file);
  const copy = Buffer.from(file);
  for (let count = 1 + random.below(3); count > 0; count--) {
    const distance = 2 * random.below(Math.min(reach, copy.length - 4) >> 1);
    const offset = random.below(2) ? distance : copy.length - 4 - distance;
    const value = random.below(2) ? random.pick(EDGE_VALUES) : random.below(2 * copy.length);
    copy.writeUInt32LE(value, offset);
  }
  return copy;
}

const sections = [HEADERS_LENGTH, HEADERS_LENGTH + 64].map((offset) => [offset, 64]);
const image = signImage(peFile({ length: HEADERS_LENGTH + 131, sections }), signer);

fuzz('PE files, of which no other image is trusted', (random) => {
  const damaged = damage(random, image, random.pick([400, 1400]));
  accepts(damaged, (input) => {
    keyring.verifyImage(input);
    deepStrictEqual(imageDigest(input), imageDigest(image));
  });
  return accepts(damaged, imageDigest);
});

const kernels = [{}, { bits: 32, bigEndian: true }, { stripped: true }].map((format) =>
  kernelFile([signer.certificate], { ...format, capacity: 1024 }),
);

fuzz('ELF files, which keep their length', (random) => {
  const { vmlinux, systemMap } = random.pick(kernels);
  const damaged = damage(random, vmlinux, random.pick([64, 520]));
  accepts(damage(random, moduleFile('driver'), 256), readModuleIdentity);
  accepts(damaged, readKernelCertificates);
  return accepts(damaged, (input) =>
    deepStrictEqual(insertKernelCertificate(input, signer.certificate, { systemMap }).length, input.length),
  );
});

const content = Buffer.from('a program');
const value = createImaSignature({ ...signer, content });

fuzz('IMA signatures, of which no other is trusted', (random) =>
  accepts(random.below(20) ? mutateBytes(random, value) : value, (input) => {
    keyring.verifyIma(input, { content });
    deepStrictEqual(input, value);
  }),
);
