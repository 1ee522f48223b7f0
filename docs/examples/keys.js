// Encodes a real key pair and a real signature, and has node:crypto load and verify the result.
import assert from 'node:assert/strict';
import { createPrivateKey, createPublicKey, sign, verify } from 'node:crypto';
import { dump, t } from 'redder';
import { encodePem } from 'redder/pem';

const Algorithm = t.sequence({ algorithm: t.oid(), curve: t.oid() });
const SubjectPublicKeyInfo = t.sequence({ algorithm: Algorithm, publicKey: t.bitString() });
const PrivateKeyInfo = t.sequence({
  version: t.integer(),
  algorithm: Algorithm,
  privateKey: t.containing(t.sequence({ version: t.integer(), scalar: t.octetString().secret() })),
});
const Signature = t.sequence({ r: t.unsigned(), s: t.unsigned() });

// WebCrypto gives bare numbers: a point, a scalar, and r followed by s.
const ecdsa = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const pair = await crypto.subtle.generateKey(ecdsa, true, ['sign', 'verify']);
const point = new Uint8Array(await crypto.subtle.exportKey('raw', pair.publicKey));
const scalar = Buffer.from((await crypto.subtle.exportKey('jwk', pair.privateKey)).d, 'base64url');
const message = Buffer.from('DER backwards is RED');
const raw = new Uint8Array(await crypto.subtle.sign(ecdsa, pair.privateKey, message));

const algorithm = { algorithm: '1.2.840.10045.2.1', curve: '1.2.840.10045.3.1.7' };
const spki = SubjectPublicKeyInfo.encode({ algorithm, publicKey: { bytes: point, unusedBits: 0 } });
const pkcs8 = PrivateKeyInfo.encode({ version: 0, algorithm, privateKey: { version: 1, scalar } });
const signature = Signature.encode({ r: raw.subarray(0, 32), s: raw.subarray(32) });

console.log(`SubjectPublicKeyInfo\n${dump(spki)}\n${encodePem('PUBLIC KEY', spki)}`);
console.log(`PKCS #8, of a throwaway key\n${dump(pkcs8)}\n${encodePem('PRIVATE KEY', pkcs8)}`);
console.log(`ECDSA signature\n${dump(signature)}\n`);

const publicKey = createPublicKey({ key: spki, format: 'der', type: 'spki' });
const privateKey = createPrivateKey({ key: pkcs8, format: 'der', type: 'pkcs8' });
assert(verify('sha256', message, publicKey, signature));
assert(verify('sha256', message, publicKey, sign('sha256', message, privateKey)));
console.log('node:crypto loaded both keys and verified the signature.');
