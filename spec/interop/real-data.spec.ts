import { randomBytes } from 'node:crypto';
import { t } from '../../lib/index.js';
import { ContentInfo, SignedData } from '../../lib/pki/index.js';
import { execute, hex, ROOT } from '../support/helpers.js';
import { workshop } from '../support/programs.js';

const { folder, read, run, write } = workshop();

test('a token of openssl ts with six digits of precision encodes back', () => {
  const TstInfo = t.sequence(
    { version: t.integer(), policy: t.oid(), imprint: t.any(), serial: t.bigint(), genTime: t.generalizedTime() },
    { extensible: 'keep' },
  );
  const settings =
    'serial=serial signer_cert=tsa.pem signer_key=tsa.key signer_digest=sha256 default_policy=1.2.3 digests=sha256 clock_precision_digits=6';
  write({
    data: 'data',
    serial: '01',
    'tsa.cnf': `[tsa]\ndefault_tsa=own\n[own]\n${settings.replaceAll(' ', '\n')}\n`,
  });
  run(
    'openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=TSA -keyout tsa.key -out tsa.pem -addext extendedKeyUsage=critical,timeStamping',
  );
  run('openssl ts -query -data data -sha256 -out query');
  // One time in a thousand ends in three zeros, so a few are made.
  const times = [1, 2, 3].map(() => {
    run('openssl ts -reply -config tsa.cnf -queryfile query -token_out -out token');
    const { octets } = SignedData.decode(ContentInfo.decode(read('token')).content).encapContentInfo.eContent;
    const info = TstInfo.decode(octets);
    expect(hex(TstInfo.encode(info))).toBe(hex(octets));
    expect(run('openssl ts -reply -token_in -in token -text')).toContain(
      info.genTime
        .toJSON()
        .slice(11, -1)
        .replace(/\.?0*$/, ''),
    );
    return info.genTime.toJSON();
  });
  expect(times.join()).toMatch(/\.\d{4,6}Z/);
});

test('OpenSSL takes the file out of what large-file.js writes', () => {
  write({ large: randomBytes(3_000_000) });
  const output = execute(process.execPath, [`${ROOT}/docs/examples/large-file.js`, 'large', 'large.der'], {
    cwd: folder,
  });
  expect(output).toBe('wrote chunks of 26 and 3000000 bytes\n');
  run('openssl cms -data_out -inform DER -in large.der -binary -out back');
  expect(read('back').equals(read('large'))).toBe(true);
});
