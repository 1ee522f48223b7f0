// `redder sign-module --each` against a shell loop over the kernel's sign-file, from the start of a process to its end.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createCertificate } from 'redder/pki';
import { formatRatio, formatTime, table } from '../harness/report.js';

const COMMAND = fileURLToPath(new URL('../../dist/esm/cli/main.js', import.meta.url));
/** The mean of Debian's modules, unpacked. */
const MODULE_LENGTH = 120_000;
/** A machine owner's key is usually the first, and a kernel build makes the second. */
const KEY_LENGTHS = [2048, 4096];
const LOOP = 'for module; do "$0" sha256 key.pem certificate.der "$module" || exit; done';

function findSignFile() {
  const folders = existsSync('/usr/lib') ? readdirSync('/usr/lib') : [];
  const kbuild = folders.filter((name) => name.startsWith('linux-kbuild'));
  return kbuild.map((name) => `/usr/lib/${name}/scripts/sign-file`).find(existsSync);
}

function writeSigner(folder, modulusLength) {
  const privateKeyEncoding = { type: 'pkcs8', format: 'pem' };
  const key = generateKeyPairSync('rsa', { modulusLength, privateKeyEncoding }).privateKey;
  const certificate = createCertificate({ key, subject: 'CN=Build', notAfter: new Date('2099-01-01') });
  writeFileSync(join(folder, 'key.pem'), key);
  writeFileSync(join(folder, 'certificate.der'), certificate);
}

/** Signs fresh copies of the modules in place. Returns the nanoseconds that it took, and the signed files. */
function timeSigning(folder, modules, [program, ...args]) {
  const names = modules.map((_, index) => `${index}.ko`);
  names.forEach((name, index) => writeFileSync(join(folder, name), modules[index]));
  const start = performance.now();
  execFileSync(program, [...args, ...names], { cwd: folder });
  const ns = 1e6 * (performance.now() - start);
  return { ns, signed: names.map((name) => readFileSync(join(folder, name))) };
}

function compare(folder, modules, signFile, bits) {
  writeSigner(folder, bits);
  const each = [process.execPath, COMMAND, 'sign-module', '--each', 'sha256', 'key.pem', 'certificate.der'];
  const ours = timeSigning(folder, modules, each);
  const theirs = timeSigning(folder, modules, ['sh', '-c', LOOP, signFile]);
  assert(ours.signed.every((module, index) => module.equals(theirs.signed[index])));
  return { title: `${modules.length} modules, RSA-${bits}`, ours: ours.ns, theirs: theirs.ns };
}

export function run({ quick }) {
  const signFile = findSignFile();
  if (!signFile) return { data: [], text: "Not measured: the kernel's sign-file is not installed." };
  const modules = Array.from({ length: quick ? 100 : 1000 }, () => randomBytes(MODULE_LENGTH));
  const folder = mkdtempSync(join(tmpdir(), 'redder-'));
  try {
    const keyLengths = quick ? KEY_LENGTHS.slice(0, 1) : KEY_LENGTHS;
    const data = keyLengths.map((bits) => compare(folder, modules, signFile, bits));
    const rows = data.map(({ title, ours, theirs }) => [
      title,
      formatTime(ours),
      formatTime(theirs),
      formatRatio(theirs / ours),
    ]);
    const note = 'redder signs on several cores, and syncs each file to the disk. The loop does neither.';
    return {
      data,
      text: `${table(['signing', '`sign-module --each`', 'a loop over `sign-file`', 'ratio'], rows)}\n\n${note}`,
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
