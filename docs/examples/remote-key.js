// Signs with a key that cannot be exported, as in an HSM or a KMS, and checks the message against a keyring.
import { KeyObject } from 'node:crypto';
import { Keyring } from 'redder/keyring';
import { createCertificate, createCmsSignature } from 'redder/pki';

const pair = await crypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, false, ['sign', 'verify']);
const key = {
  publicKey: KeyObject.from(pair.publicKey),
  sign: (data) => crypto.subtle.sign({ name: 'ECDSA', hash: 'SHA-256' }, pair.privateKey, data),
};

const certificate = await createCertificate({
  key,
  subject: 'CN=Firmware',
  notAfter: new Date(Date.now() + 86_400_000),
});
const content = Buffer.from('a firmware image');
const signature = await createCmsSignature({ key, certificate, content, detached: true });

const { outcome, signer } = new Keyring({ builtIn: [certificate] }).verify(signature, { content, usage: 'firmware' });
console.log(outcome, signer);
