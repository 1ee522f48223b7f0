import { spawnSync } from 'node:child_process';
import { encodePem } from '../../lib/pem/index.js';
import { CRL_CASES, EXTENDED } from '../support/crl-cases.js';
import { OCSP_CASES } from '../support/ocsp-cases.js';
import { AT, casesOf, outcomeOf, STRICTER } from '../support/pki-cases.js';
import { workshop } from '../support/programs.js';
import { CADES, CMS_CASES, REQUEST_CASES } from '../support/signature-cases.js';

// OpenSSL judges the cases of spec/pki/spoiled.spec.ts. We never say good where it refuses.

const CASES_IN_A_ROW = 3;
const { folder, write } = workshop();
const pem = (der) => encodePem('CERTIFICATE', der);
const AT_TIME = `-attime ${AT.getTime() / 1000}`;

/** All that OpenSSL printed, or nothing if it failed. */
function openssl(line) {
  const { error, status, stdout, stderr } = spawnSync('openssl', line.split(' '), { cwd: folder, encoding: 'utf8' });
  if (error) throw error;
  return status === 0 ? stderr + stdout : '';
}

function crlIsGood({ certificate, issuer, crls }, note) {
  write({ leaf: pem(certificate), ca: pem(issuer), crls: crls.map((crl) => encodePem('X509 CRL', crl)).join('') });
  const flags = note === EXTENDED ? '-crl_check -extended_crl -use_deltas' : '-crl_check';
  return openssl(`verify ${flags} ${AT_TIME} -trusted ca -CRLfile crls leaf`).includes('leaf: OK');
}

/** `openssl ocsp` checks the nonce only with a request, and the dates only with a certificate and by its own clock. */
function ocspIsGood({ certificate, issuer, request, response, hash }) {
  write({ leaf: pem(certificate), ca: pem(issuer), request, response });
  const common = `ocsp -respin response -CAfile ca -no-CApath -no-CAstore ${AT_TIME}`;
  const hasNonce = openssl(`${common} -reqin request -issuer ca`).includes('Response verify OK');
  const report = openssl(`${common} -no_nonce -issuer ca -${hash} -cert leaf`);
  return (
    hasNonce && report.includes('Response verify OK') && report.includes('leaf: good') && !report.includes('WARNING')
  );
}

function cmsIsGood({ message, certificate, content, issuer }, note) {
  write({ message, signer: pem(certificate), content, ca: pem(issuer) });
  const flags = note === CADES ? `-cades -CAfile ca ${AT_TIME}` : '-noverify';
  const report = openssl(`cms -verify -binary -inform DER -in message -content content -certfile signer ${flags}`);
  return report.includes('Verification successful');
}

function requestIsGood({ request }) {
  write({ request });
  return openssl('req -verify -noout -inform DER -in request').includes('verify OK');
}

describe.each([
  ['openssl verify -crl_check', CRL_CASES, crlIsGood],
  ['openssl ocsp', OCSP_CASES, ocspIsGood],
  ['openssl cms', CMS_CASES, cmsIsGood],
  ['openssl req', REQUEST_CASES, requestIsGood],
])('%s', (_, verifier, isGood) => {
  test.each(verifier.rows.map(([name, , change, note]) => [name, change, note]))('%s', (_, change, note) => {
    for (const files of casesOf(verifier, change, CASES_IN_A_ROW)) {
      const weSayGood = outcomeOf(() => verifier.verify(files)) === 'good';
      expect(weSayGood).toBe(note === STRICTER ? false : isGood(files, note));
    }
  });
});
