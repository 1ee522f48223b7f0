// Checking a certificate against a large CRL, from files.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { timeAndPeak } from '../harness/memory.js';

async function checkerIn(folder) {
  const { checkRevocation } = await import('redder/pki');
  const read = (name) => readFileSync(join(folder, name));
  const [certificate, issuer] = [read('leaf.pem'), read('ca.pem')];
  const check = (crls) => checkRevocation(certificate, { issuer, crls }).status;
  return { read, check };
}

/** All that `openssl verify -crl_check` does. The caller times the process. */
export async function wholeJob(folder) {
  const { read, check } = await checkerIn(folder);
  return check(read('large.crl'));
}

/** The call alone, with the file in memory and the libraries loaded. */
export async function callAlone(folder) {
  const { read, check } = await checkerIn(folder);
  check(read('small.crl'));
  const crl = read('large.crl');
  return timeAndPeak(() => {
    assert.equal(check(crl), 'good');
    return crl;
  });
}
