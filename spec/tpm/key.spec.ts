import { createPublicKey } from 'node:crypto';
import { encodePem } from '../../lib/pem/index.js';
import { createTpmKey, readPublicArea, readTpmKey, TpmKey, TpmKeyType, writeTpmKey } from '../../lib/tpm/index.js';
import { newKey } from '../support/authority.js';
import { bytes, errorOf, hex, savedForms } from '../support/helpers.js';
import { PRIVATE_BLOB as privkey, publicBlob, sized } from '../support/tpm-blobs.js';

const pubkey = publicBlob();
const BLOBS = `0410${hex(pubkey)}0404${hex(privkey)}`;
const SEALED = '06066781050a0105';
const sequence = (content) => `30${(content.length / 2).toString(16)}${content}`;
const key = { type: TpmKeyType.sealedData, emptyAuth: true, parent: 0x81000001, pubkey, privkey };
const der = sequence(`${SEALED}a0030101ff02050081000001${BLOBS}`);

describe('writing', () => {
  test('all ten fields', () => {
    const policy = [{ commandCode: 0x16b, commandPolicy: bytes('') }];
    const full = {
      ...key,
      policy,
      secret: bytes('0001cc'),
      authPolicy: [{ name: 'n', policy }],
      description: 'é',
      rsaParent: true,
      parent: 0x40000001,
    };
    const commands = 'a10e300c300aa0040202016ba1020400';
    const expected = sequence(
      `${SEALED}a0030101ff${commands}a20504030001cca31930173015a0030c016e${commands}a4040c02c3a9a5030101ff020440000001${BLOBS}`,
    );
    expect(hex(writeTpmKey(full))).toBe(expected);
    expect(readTpmKey(bytes(expected))).toEqual(full);
  });

  test('DER, PEM, hex and the parent that GRUB reads', () => {
    expect(hex(writeTpmKey(key))).toBe(der);
    expect(writeTpmKey(key, { format: 'hex' })).toBe(der);
    expect(writeTpmKey(key, { format: 'pem' })).toBe(
      `-----BEGIN TSS2 PRIVATE KEY-----\n${Buffer.from(der, 'hex').toString('base64')}\n-----END TSS2 PRIVATE KEY-----\n`,
    );
    expect(hex(writeTpmKey(key, { fourByteParent: true }))).toBe(sequence(`${SEALED}a0030101ff020481000001${BLOBS}`));
    expect(errorOf(() => writeTpmKey(key, { format: 'base64' })).path).toBe('format');
  });

  test('a policy may be of any length', () => {
    const policy = Array(5000).fill({ commandCode: 0x17f, commandPolicy: new Uint8Array(200) });
    expect(readTpmKey(writeTpmKey({ ...key, policy })).policy).toEqual(policy);
  });

  test('the type follows from the blobs', () => {
    const signing = publicBlob({ attributes: '00040012' });
    expect(createTpmKey({ pubkey, privkey })).toEqual({ type: '2.23.133.10.1.5', parent: 0x40000001, pubkey, privkey });
    expect(createTpmKey({ pubkey: signing, privkey }).type).toBe('2.23.133.10.1.3');
    expect(createTpmKey({ pubkey: signing, privkey, secret: privkey }).type).toBe('2.23.133.10.1.4');
  });

  test.each([
    ['a blob without its prefix', { pubkey: pubkey.subarray(2) }, 'MALFORMED', 'pubkey'],
    ['a truncated blob', { privkey: privkey.subarray(0, 3) }, 'TRUNCATED', 'privkey'],
    ['an empty blob', { privkey: bytes('0000') }, 'TRUNCATED', 'privkey'],
    ['a parent that is no handle', { parent: 0x01000001 }, 'INVALID_VALUE', 'parent'],
    ['a parent of five bytes', { parent: 0x181000001 }, 'INVALID_VALUE', 'parent'],
    ['a parent as text', { parent: '0x81000001' }, 'WRONG_TYPE', 'parent'],
    ['a loadable key with a secret', { type: TpmKeyType.loadable, secret: privkey }, 'INVALID_VALUE', 'secret'],
    ['an importable key without one', { type: TpmKeyType.importable }, 'MISSING_FIELD', 'secret'],
    ['rsaParent with a persistent parent', { rsaParent: true }, 'INVALID_VALUE', 'rsaParent'],
    ['another OID', { type: '1.2.3' }, 'UNSUPPORTED', 'type'],
    ['a description that is no text', { description: 1 }, 'WRONG_TYPE', 'description'],
    ['a misspelt field', { emptyauth: true }, 'INVALID_ARGUMENT', ''],
  ])('%s is refused', (_, change, code, path) => {
    expect(errorOf(() => createTpmKey({ ...key, ...change }))).toMatchObject({ code, path });
  });
});

describe('reading', () => {
  test.each([...savedForms(encodePem('TSS2 PRIVATE KEY', bytes(der))), ...savedForms(`${der}\n`)])(
    'a file with %s',
    (_, file) => {
      expect(readTpmKey(file)).toEqual(key);
    },
  );

  test('TRUE as 01 and a negative parent, as real tools write them', () => {
    expect(readTpmKey(sequence(`${SEALED}a003010101020481000001${BLOBS}`))).toEqual(key);
  });

  test('an explicit FALSE survives a round trip', () => {
    const explicit = der.replace('0101ff', '010100');
    expect(writeTpmKey(readTpmKey(explicit), { format: 'hex' })).toBe(explicit);
  });

  test("the kernel's older form needs its parent", () => {
    const older = hex(privkey) + hex(pubkey);
    expect(readTpmKey(older, { parent: key.parent })).toEqual({ ...key, emptyAuth: undefined });
    expect(errorOf(() => readTpmKey(older)).message).toMatch('name its parent');
    expect(errorOf(() => readTpmKey(older.slice(0, -2), { parent: key.parent }))).toMatchObject({
      code: 'TRUNCATED',
      path: 'pubkey',
    });
  });

  test("the older form may have the rest of TPM2_Create's answer, and is converted only when asked", () => {
    const older = readTpmKey(hex(privkey) + hex(pubkey) + '0037'.repeat(100), { parent: key.parent });
    expect(older).toEqual({ ...key, emptyAuth: undefined });
    const copy = { ...older, emptyAuth: true };
    expect(errorOf(() => writeTpmKey(copy)).message).toMatch('acceptMigratableByte');
    expect(writeTpmKey(copy, { format: 'hex', acceptMigratableByte: true })).toBe(der);
  });

  test.each([
    ['0101000000000000', 'TPM 1.2'],
    [der.slice(0, -2), 'past the end'],
    [der.slice(0, -1), 'odd number of hex digits'],
    [hex(TpmKey.encode({ ...key, type: '2.23.133.10.2' })), 'legacy'],
    [hex(TpmKey.encode({ ...key, type: '1.2.3' })), '"1.2.3" is not a TPM 2.0 key type'],
    [encodePem('CERTIFICATE', bytes(der)), 'found "CERTIFICATE"'],
  ])('bad input %# names its cause', (input, cause) => expect(errorOf(() => readTpmKey(input)).message).toMatch(cause));
});

describe('the public area', () => {
  const fromJwk = (text) => Buffer.from(text, 'base64url').toString('hex');
  const spkiOf = (publicKey) => hex(publicKey.export({ type: 'spki', format: 'der' }));

  test('of sealed data', () => {
    expect(readPublicArea(publicBlob({ hash: '000c', policy: 'abcd' }))).toEqual({
      algorithm: 'keyedHash',
      nameHash: 'sha384',
      attributes: ['fixedTPM', 'fixedParent'],
      migratable: false,
      policyDigest: bytes('abcd'),
    });
  });

  test.each(['00000000', '00000002', '00000010'])('with the attributes %s is migratable', (attributes) => {
    expect(readPublicArea(publicBlob({ attributes })).migratable).toBe(true);
  });

  test('of an RSA key, whose exponent 0 stands for 65537', () => {
    const publicKey = createPublicKey(newKey('rsa'));
    const rest =
      `000600800043 0014000b 0800 00000000`.replaceAll(' ', '') + sized(fromJwk(publicKey.export({ format: 'jwk' }).n));
    expect(hex(readPublicArea(publicBlob({ type: '0001', rest })).subjectPublicKeyInfo)).toBe(spkiOf(publicKey));
  });

  test('of an ECC key, whose coordinates may have lost leading zeros', () => {
    let publicKey;
    do publicKey = createPublicKey(newKey('P-521'));
    while (!fromJwk(publicKey.export({ format: 'jwk' }).x).startsWith('00'));
    const { x, y } = publicKey.export({ format: 'jwk' });
    const rest = `0010001000050010${sized(fromJwk(x).slice(2))}${sized(fromJwk(y))}`;
    expect(hex(readPublicArea(publicBlob({ type: '0023', rest })).subjectPublicKeyInfo)).toBe(spkiOf(publicKey));
  });

  test('on a curve with no OID has no ordinary public key', () => {
    expect(readPublicArea(publicBlob({ type: '0023', rest: '001000100010001000000000' }))).not.toHaveProperty(
      'subjectPublicKeyInfo',
    );
  });

  test.each([
    [{ type: '0099' }, 'UNSUPPORTED'],
    [{ hash: '0099' }, 'UNSUPPORTED'],
    [{ rest: '0010' }, 'TRUNCATED'],
    [{ rest: '0010000000' }, 'TRAILING_DATA'],
    [{ type: '0023', rest: `0010001000030010${sized('00'.repeat(33))}0000` }, 'MALFORMED'],
  ])('%j is refused', (parts, code) => expect(errorOf(() => readPublicArea(publicBlob(parts))).code).toBe(code));
});
