import { CRL_CASES } from '../support/crl-cases.js';
import { OCSP_CASES } from '../support/ocsp-cases.js';
import { casesOf, outcomeOf } from '../support/pki-cases.js';
import { CMS_CASES, REQUEST_CASES } from '../support/signature-cases.js';

// spec/interop/verifiers.spec.ts puts the same cases to OpenSSL.

const CASES_IN_A_ROW = 6;

describe.each([
  ['checkRevocation', CRL_CASES],
  ['verifyOcspResponse', OCSP_CASES],
  ['verifyCmsSignature', CMS_CASES],
  ['readCertificationRequest', REQUEST_CASES],
])('%s, with one thing changed in a good case', (_, verifier) => {
  test.each(verifier.rows.map((row) => row.slice(0, 3)))('%s: %s', (_, expected, change) => {
    for (const files of casesOf(verifier, change, CASES_IN_A_ROW)) {
      const outcome = outcomeOf(() => verifier.verify(files));
      if (typeof expected === 'string') expect(outcome).toBe(expected);
      else expect(outcome).toMatch(expected);
      // A pattern that does not start with a code is that of a refusal.
      if (expected.source && !expected.source.startsWith('^')) expect(outcome).toMatch(/^UNTRUSTED/);
    }
  });
});
