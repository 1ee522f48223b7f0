import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { dump, ExactTime, messageLength, t } from '../../lib/index.js';
import { Keyring, readSignatureList, signModule } from '../../lib/keyring/index.js';
import * as pki from '../../lib/pki/index.js';
import * as tpm from '../../lib/tpm/index.js';
import { schemaOf, typesWithValues } from '../support/arbitraries.js';
import { certified, newKey } from '../support/authority.js';
import { accepts, fuzz, mutateBytes } from '../support/fuzzing.js';
import { bytes, hex } from '../support/helpers.js';
import { EFI_SHA256, EFI_X509, signatureList } from '../support/signature-lists.js';
import { cut, drain } from '../support/streams.js';
import { copyByWalking } from '../support/walk.js';
import { PRIVATE_BLOB, publicBlob } from '../support/tpm-blobs.js';

const root = certified('CN=Root,C=NZ', { ca: true });
const leaf = certified('CN=Leaf', {
  issuer: root,
  key: newKey('rsa'),
  dnsNames: ['a.example'],
  crlUrls: ['http://a.example'],
});
const samples = fc
  .sample(typesWithValues, { seed: 1, numRuns: 1000 })
  .map(({ type, value }) => [schemaOf(type), value]);
samples.push(...Array(50).fill([pki.Certificate, pki.Certificate.decode(leaf.certificate)]));

const OPEN = { extensible: true };
const Newer = t.sequence(
  {
    id: t.enumerated({ a: 1 }, OPEN),
    value: t.containing(t.definedBy('id', { 1: t.namedBits({ a: 0 }, OPEN), 2: t.generalizedTime() })),
    either: t.choice({ count: t.integer().range(0, 999), text: t.ia5String() }, OPEN).optional(),
    set: t.set({ a: t.null().implicit(1), list: t.setOf(t.null()).implicit(3) }, { extensible: 'keep' }),
  },
  { extensible: 'keep' },
);
const newer = {
  either: { count: 200 },
  set: { a: null, list: [null], '...': [bytes('8200')] },
  '...': [bytes('8000')],
};
for (const open of [
  { id: 'a', value: ['a', 9] },
  { id: 2, value: new ExactTime('2016-12-31T23:59:60.1234Z') },
]) {
  samples.push(...Array(100).fill([Newer, { ...newer, ...open }]));
}

fuzz('lenient rules take all that BER does, and what its errors say they take', (random) => {
  const [schema, value] = random.pick(samples);
  const input = mutateBytes(random, schema.encode(value));
  const isTaken = accepts(input, () => schema.decode(input, { rules: 'lenient' }));
  try {
    schema.decode(input, { rules: 'ber' });
    deepStrictEqual(isTaken || hex(input), true);
  } catch (error) {
    if (error.name !== 'Asn1Error') throw error;
    if (error.reason.includes("'lenient'")) deepStrictEqual(isTaken || hex(input), true);
  }
  return isTaken;
});

fuzz('a Reader walks exactly the DER that ANY takes', (random) => {
  const [schema, value] = random.pick(samples);
  const input = mutateBytes(random, schema.encode(value));
  const isWalked = accepts(input, () => deepStrictEqual(hex(copyByWalking(input)), hex(input)));
  deepStrictEqual([isWalked, hex(input)], [accepts(input, () => [...t.any().decodeAll(input)]), hex(input)]);
  return isWalked;
});

fuzz('a stream gives what decodeAll gives', async (random) => {
  const [schema, value] = random.pick(samples);
  const input = mutateBytes(random, schema.encodeAll([value, value], { rules: random.pick(['der', 'cer']) }));
  const options = { rules: random.pick(['der', 'ber', 'lenient']) };
  const all = await drain(schema.decodeAll(input, options));
  const streamed = await drain(schema.decodeStream(cut(input, [1 + random.below(9), random.below(200)]), options));
  deepStrictEqual([streamed.values, streamed.error?.name], [all.values, all.error && 'Asn1Error']);
  return !all.error;
});

fuzz('DER and CER encode back to what was accepted', (random) => {
  const [schema, value] = random.pick(samples);
  const options = { rules: random.pick(['der', 'cer']) };
  let decoded;
  const input = mutateBytes(random, schema.encode(value, options));
  if (!accepts(input, () => (decoded = schema.decode(input, options)))) return false;
  deepStrictEqual(hex(schema.encode(decoded, options)), hex(input));
  return true;
});

fuzz('BER, framing and dump', (random) => {
  const [schema, value] = random.pick(samples);
  const input = mutateBytes(random, schema.encode(value, { rules: random.pick(['ber', 'cer']) }));
  dump(input);
  let length;
  accepts(input, () => (length = messageLength(input)));
  return accepts(input, () => {
    schema.decode(input, { rules: 'ber' });
    deepStrictEqual(length, input.length);
  });
});

const AREAS = [
  publicBlob({ policy: '11'.repeat(32) }),
  publicBlob({ type: '0001', rest: '0006008000430014000b0800000000000002c102' }),
  publicBlob({ type: '0023', rest: '00100018000b000300100001010001ff' }),
  publicBlob({ type: '0025', rest: '0006008000430000' }),
];
const policy = tpm.parsePolicy(
  `00000171000000020001aa0001bb\n0000017f00000001000b03000001${'22'.repeat(32)}\n00000151400000010004400000010000`,
);

fuzz('TPM key files and blobs', (random) => {
  const pubkey = random.pick(AREAS);
  const file = tpm.writeTpmKey(tpm.createTpmKey({ pubkey, privkey: PRIVATE_BLOB, policy, authPolicy: [{ policy }] }));
  return accepts(mutateBytes(random, random.pick([file, Buffer.concat([PRIVATE_BLOB, pubkey])])), (input) => {
    tpm.checkPolicy(tpm.readTpmKey(input, { parent: 0x81000001 }));
  });
});

const lists = Buffer.concat([
  signatureList(EFI_SHA256, Buffer.alloc(32), Buffer.alloc(32)),
  signatureList(EFI_X509, bytes('3000')),
]);
fuzz('signature lists', (random) => accepts(mutateBytes(random, lists), readSignatureList));

const content = bytes('7f454c4601020304');
const keyring = new Keyring({ builtIn: [root.certificate] });
const signedModule = signModule(content, root);
const message = pki.createCmsSignature({ ...leaf, content, padding: 'pss' });

fuzz('module trailers and CMS, of which no other content is trusted', (random) => {
  const [input, verify] = random.pick([
    [signedModule, 'verifyModule'],
    [message, 'verify'],
  ]);
  return accepts(mutateBytes(random, input), (mutated) =>
    deepStrictEqual(hex(keyring[verify](mutated).content), hex(content)),
  );
});
