// Builds a policy for a secret that opens only in one boot state, and only for a day. Given a key file, shows that too.
//   node docs/examples/tpm-key.js [KEY_FILE]
import { readFileSync } from 'node:fs';
import { encodePem } from 'redder/pem';
import {
  checkPolicy,
  createTpmKey,
  formatPolicy,
  policyDigest,
  policyExpiry,
  policyPcr,
  readPublicArea,
  readTpmKey,
  writeTpmKey,
} from 'redder/tpm';

const policy = [
  policyPcr([{ bank: 'sha256', index: 16, value: new Uint8Array(32) }], 'sha256'),
  policyExpiry({ clock: 0, lifetime: 24 * 3600 * 1000 }),
];
const digest = Buffer.from(policyDigest(policy, 'sha256')).toString('hex');
console.log(`Policy:\n${formatPolicy(policy)}Digest, for tpm2_create -L: ${digest}\n`);

// A TPM would answer with two blobs. These only have their shape.
const pubkey = Buffer.from(`002e0008000b000000120020${digest}00100000`, 'hex');
const privkey = Buffer.from('000400000000', 'hex');
const file = writeTpmKey(createTpmKey({ pubkey, privkey, policy, parent: 0x81000001, emptyAuth: true }), {
  format: 'pem',
});
console.log(file);

const key = readTpmKey(process.argv[2] ? readFileSync(process.argv[2]) : file);
const { algorithm, attributes, migratable, subjectPublicKeyInfo } = readPublicArea(key.pubkey);
console.log({ algorithm, attributes, migratable, policy: checkPolicy(key).result });
if (subjectPublicKeyInfo) console.log(encodePem('PUBLIC KEY', subjectPublicKeyInfo));
