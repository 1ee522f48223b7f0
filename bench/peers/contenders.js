// Everyone who runs the five jobs. For each direction and job: a function, or the reason that there is none.
import asn1 from 'asn1';
import asn1Ber from 'asn1-ber';
import formatter from 'ecdsa-sig-formatter';
import { t, Writer } from 'redder';
import { copyWith, importRelease } from '../harness/library.js';
import { RELEASE } from '../harness/release.js';
import { byReader } from '../jobs/by-reader.js';
import { declareSchemas } from '../jobs/schemas.js';

const eachJob = (schemas, make) =>
  Object.fromEntries(Object.entries(schemas).map(([id, schema]) => [id, make(schema, id)]));
const bothWays = (schemas) => ({
  encode: eachJob(schemas, (schema) => (value) => schema.encode(value)),
  decode: eachJob(schemas, (schema) => (der) => schema.decode(der)),
});

const schemas = declareSchemas(t);
const writer = new Writer(2 ** 19);
const withWriter = (schema) => (value) => {
  writer.reset();
  schema.write(writer, value);
  return writer.finish();
};

const withSettings = (settings) => bothWays(declareSchemas(copyWith(settings).t));

// The query gives each peer its own copy of the shared job code, so that V8 optimises it for that peer alone.
const streaming = async (name, library, traits) =>
  (await import(`./streaming.js?${name}`)).streamingPeer(library, traits);
async function tree(name) {
  const { make, read } = await import(`./${name}.js`);
  return (await import(`./tree.js?${name}`)).treePeer(make, read);
}

const rawSignature = Buffer.alloc(64);
const signatureOnly = {
  encode: {
    ecdsa({ r, s }) {
      rawSignature.set(r);
      rawSignature.set(s, 32);
      return formatter.joseToDer(rawSignature, 'ES256');
    },
  },
  decode: {
    ecdsa(der) {
      const raw = Buffer.from(formatter.derToJose(der, 'ES256'), 'base64url');
      return { r: raw.subarray(0, 32), s: raw.subarray(32) };
    },
  },
};

export const contenders = [
  { name: 'redder', role: 'ours', ...bothWays(schemas) },
  { name: 'redder, reused Writer', role: 'ours', encode: eachJob(schemas, withWriter) },
  { name: 'redder, Reader', role: 'ours', decode: byReader },
  { name: 'redder, no shared buffers', role: 'ours', encode: withSettings({ sharedBuffers: false }).encode },
  { name: 'redder, no generated code', role: 'ours', ...withSettings({ codeGeneration: false }) },
  {
    name: 'redder, neither',
    role: 'ours',
    encode: withSettings({ codeGeneration: false, sharedBuffers: false }).encode,
  },
  { name: `redder ${RELEASE}`, role: 'release', ...bothWays(declareSchemas((await importRelease()).t)) },
  { name: 'asn1', role: 'peer', ...(await streaming('asn1', asn1, { wideIntegers: false })) },
  { name: 'asn1-ber', role: 'peer', ...(await streaming('asn1-ber', asn1Ber, { wideIntegers: true })) },
  { name: 'node-forge', role: 'peer', ...(await tree('node-forge')) },
  { name: 'asn1js', role: 'peer', ...(await tree('asn1js')) },
  { name: 'asn1.js', role: 'peer', ...(await import('./asn1-dot-js.js')) },
  { name: '@peculiar/asn1-schema', role: 'peer', ...(await import('./peculiar.js')) },
  { name: 'asn1-ts', role: 'peer', ...(await tree('asn1-ts')) },
  { name: 'ecdsa-sig-formatter', role: 'specialist', ...signatureOnly },
  { name: 'JSON.stringify', role: 'yardstick', encode: eachJob(schemas, () => (value) => JSON.stringify(value)) },
];
