import { encodePem } from '../../lib/pem/index.js';
import { createTimestampRequest, createTimestampResponse, verifyTimestamp } from '../../lib/pki/index.js';
import { certified, newKey, pem } from '../support/authority.js';
import { accepts } from '../support/fuzzing.js';
import { errorOf, hex } from '../support/helpers.js';
import { workshop } from '../support/programs.js';
import { build, ca, plansFrom, SEED } from '../support/timestamps.js';

const { run, read, write } = workshop();
const content = Buffer.from('A contract\n');

function newAuthority(type) {
  const authority = certified('CN=Clock', { issuer: ca, key: newKey(type), extKeyUsage: ['timeStamping'] });
  const key = authority.key.export({ type: 'pkcs8', format: 'pem' });
  write({ content, 'ca.pem': pem(ca), 'tsa.pem': pem(authority), 'tsa.key': key });
  return authority;
}

const configuration = (more) => `[tsa]
default_tsa = own
[own]
serial = serial
signer_cert = tsa.pem
signer_key = tsa.key
signer_digest = sha256
default_policy = 2.999.1
other_policies = 2.999.2
digests = sha256, sha384, sha512
${more}`;

describe.each(['rsa', 'P-256', 'P-384'])('with a key of %s', (type) => {
  let authority;
  beforeAll(() => (authority = newAuthority(type)));

  test.each(['-cert', '-no_nonce -sha512', '-cert -sha384 -tspolicy 2.999.2'])(
    'OpenSSL verifies our response to its query %s',
    (flags) => {
      run(`openssl ts -query -data content -out query ${flags}`);
      const time = new Date('2030-01-02T03:04:05.600Z');
      const options = { request: read('query'), policy: ['2.999.1', '2.999.2'], time, accuracy: 1500.25 };
      write({ response: createTimestampResponse({ ...authority, ...options, serialNumber: 258, ordering: true }) });

      const trust = flags.includes('-cert') ? '-CAfile ca.pem' : '-CAfile ca.pem -untrusted tsa.pem';
      for (const source of ['-queryfile query', '-data content']) {
        expect(run(`openssl ts -verify -in response ${source} ${trust}`)).toContain('Verification: OK');
      }
      expect(run('openssl ts -reply -in response -text')).toContain(
        'Serial number: 0x0102\nTime stamp: Jan  2 03:04:05.6 2030 GMT\n' +
          'Accuracy: 0x01 seconds, 0x01F4 millis, 0xFA micros\nOrdering: yes\n',
      );
    },
  );

  test.each([
    ['', {}, {}],
    [
      'ess_cert_id_alg = sha256\ntsa_name = yes\nordering = yes',
      { hash: 'sha512' },
      { ordering: true, hash: 'sha512' },
    ],
    ['ess_cert_id_alg = sha512\ness_cert_id_chain = yes\ncerts = ca.pem', { policy: '2.999.2' }, { policy: '2.999.2' }],
    [
      'accuracy = secs:1, millisecs:500, microsecs:100\nclock_precision_digits = 6',
      { nonce: 7n },
      { accuracy: 1500.1 },
    ],
    ['ess_cert_id_chain = yes\ncerts = ca.pem', { includeCertificate: false, nonce: false }, { nonce: undefined }],
  ])("we verify OpenSSL's response under %j", (settings, options, expected) => {
    const request = createTimestampRequest({ content, ...options });
    write({ query: request, config: configuration(settings), serial: '0F\n' });
    run('openssl ts -reply -config config -queryfile query -out response');
    run('openssl ts -reply -in response -token_out -out token');
    for (const name of ['response', 'token']) {
      const result = verifyTimestamp(read(name), { content, request, certificates: [authority.certificate] });
      expect(result).toMatchObject({ serialNumber: 16n, ...expected });
      expect(Math.abs(result.time - Date.now())).toBeLessThan(60_000);
      expect(hex(result.token)).toBe(hex(read('token')));
    }
  });
});

test('a request is, byte for byte, the one that OpenSSL writes', () => {
  write({ content });
  run('openssl ts -query -data content -no_nonce -cert -sha384 -tspolicy 2.999.2 -out query');
  const ours = createTimestampRequest({ content, nonce: false, hash: 'sha384', policy: '2.999.2' });
  expect(hex(ours)).toBe(hex(read('query')));
});

test("each reads the other's rejection", () => {
  const authority = newAuthority('P-256');
  const request = createTimestampRequest({ content, hash: 'sha1' });
  write({ query: request, config: configuration(''), serial: '01\n' });
  run('openssl ts -reply -config config -queryfile query -out theirs');
  const refusal = errorOf(() => verifyTimestamp(read('theirs'), { request, certificates: [authority.certificate] }));
  expect(refusal.message).toMatch(/rejection, badAlg, "Message digest algorithm is not supported."/);

  write({ ours: createTimestampResponse({ ...authority, request, policy: '2.999.1' }) });
  expect(run('openssl ts -reply -in ours -text')).toMatch(/Status: Rejected[^]*unrecognized or unsupported algorithm/);
});

function opensslAccepts(plan, { file, options }) {
  const { certificates, at, content, digest, request } = options;
  const files = { file, content: content ?? '', query: request ?? '' };
  write({ ...files, 'ca.pem': pem(ca), 'tsa.pem': encodePem('CERTIFICATE', certificates[0]) });
  const source = { content: '-data content', digest: `-digest ${hex(digest ?? [])}`, request: '-queryfile query' };
  const command = `openssl ts -verify -in file -CAfile ca.pem -untrusted tsa.pem -attime ${at / 1000} ${source[plan.given]}`;
  try {
    return run(plan.isBareToken ? `${command} -token_in` : command).includes('Verification: OK');
  } catch (error) {
    if (error.message.includes('Verification: FAILED')) return false;
    throw error;
  }
}

/** What we refuse and `openssl ts -verify` may not: it has no such option, or makes no such check. */
const STRICTER = [
  'another hash than the caller wants',
  'another policy than the caller wants',
  'MD5',
  'parameters of the hash',
  'a digest that is too short',
  'a time with no zone',
  'a critical extension',
  'an extension twice',
  'an extension twice in the certificate',
  'a time before the certificate',
  'a time after the certificate',
  'an authority that is not accepted', // it goes by the CA
];

test.each(plansFrom(SEED, 2))(`OpenSSL's verdict on $name is ours ($#, seed ${SEED})`, ({ name, plan, message }) => {
  const built = build(plan);
  const ours = accepts(built.file, (file) => verifyTimestamp(file, built.options));
  const theirs = opensslAccepts(plan, built);
  expect(ours).toBe(message === undefined);
  expect(theirs && !STRICTER.includes(name)).toBe(ours);
});
