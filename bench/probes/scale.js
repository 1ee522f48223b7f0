// One call on a large input: its time, and its peak of memory.
import assert from 'node:assert/strict';
import { createPrivateKey, generateKeyPairSync, randomBytes } from 'node:crypto';
import { timeAndPeak } from '../harness/memory.js';

function entries(count) {
  const serials = randomBytes(16 * count);
  return Array.from({ length: count }, (_, index) => ({
    serialNumber: serials.subarray(16 * index, 16 * index + 16),
    revocationDate: new Date(1000 * (1_600_000_000 + 100 * index)),
  }));
}

async function entryList(kind, count) {
  const { t } = await import('redder');
  const schema = t[kind](t.sequence({ serialNumber: t.unsigned(), revocationDate: t.utcTime() }));
  for (let round = 0; round < 50; round++) schema.decode(schema.encode(entries(200)));
  return [schema, entries(Number(count))];
}

async function authority() {
  const { createCertificate } = await import('redder/pki');
  const pair = generateKeyPairSync('ec', {
    namedCurve: 'P-256',
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
  const key = createPrivateKey(pair.privateKey);
  const nextUpdate = new Date(Date.now() + 86_400_000);
  return { key, nextUpdate, issuer: createCertificate({ key, subject: 'CN=CA', ca: true, notAfter: nextUpdate }) };
}

export async function signedCrl(count) {
  const { createCrl } = await import('redder/pki');
  const { key, issuer, nextUpdate } = await authority();
  for (let round = 0; round < 50; round++) createCrl({ key, issuer, nextUpdate, revoked: entries(200) });
  const revoked = entries(Number(count));
  return timeAndPeak(() => createCrl({ key, issuer, nextUpdate, revoked }));
}

/** The length is that of the CRL. */
export async function lookUp(count) {
  const { createCrl, findRevoked } = await import('redder/pki');
  const { key, issuer, nextUpdate } = await authority();
  const revoked = entries(Number(count));
  const short = createCrl({ key, issuer, nextUpdate, revoked: revoked.slice(0, 200) });
  for (let round = 0; round < 500; round++) findRevoked(short, revoked[199].serialNumber);
  const crl = createCrl({ key, issuer, nextUpdate, revoked });
  return timeAndPeak(() => {
    assert(findRevoked(crl, revoked.at(-1).serialNumber));
    return crl;
  });
}

export async function attachedCms(size) {
  const { createCmsSignature } = await import('redder/pki');
  const { key, issuer: certificate } = await authority();
  const content = Buffer.alloc(Number(size), 1);
  createCmsSignature({ key, certificate, content: content.subarray(0, 2 ** 16) });
  return timeAndPeak(() => createCmsSignature({ key, certificate, content }));
}

export async function sequenceOf(count) {
  const [schema, value] = await entryList('sequenceOf', count);
  return timeAndPeak(() => schema.encode(value));
}

export async function setOf(count) {
  const [schema, value] = await entryList('setOf', count);
  return timeAndPeak(() => schema.encode(value));
}

export async function hugeString(size) {
  const { t } = await import('redder');
  const content = Buffer.alloc(Number(size), 1);
  return timeAndPeak(() => t.sequence({ id: t.integer(), content: t.octetString() }).encode({ id: 1, content }));
}

export async function hugeChunks(size) {
  const { t } = await import('redder');
  const schema = t.sequence({ id: t.integer(), content: t.octetString() });
  const content = Buffer.alloc(Number(size), 1);
  schema.encodeChunks({ id: 1, content: content.subarray(0, 2 ** 16) });
  return timeAndPeak(() => ({
    length: schema.encodeChunks({ id: 1, content }).reduce((sum, { length }) => sum + length, 0),
  }));
}

/** Small records through decodeStream, in chunks that cut them anywhere. */
export async function longStream(size) {
  const { t } = await import('redder');
  const Record = t.sequence({ id: t.integer(), name: t.utf8String(), data: t.octetString() });
  const block = Record.encodeAll(
    Array.from({ length: 9973 }, (_, id) => ({ id, name: 'record', data: randomBytes(48) })),
  );
  const blocks = Math.ceil(Number(size) / block.length);
  function* chunks() {
    for (let count = 0; count < blocks; count++) {
      for (let at = 0; at < block.length; at += 2 ** 16) yield block.slice(at, at + 2 ** 16);
    }
  }
  const start = performance.now();
  let records = 0;
  for await (const { id } of Record.decodeStream(chunks())) assert.equal(id, records++ % 9973);
  assert.equal(records, 9973 * blocks);
  return {
    ns: 1e6 * (performance.now() - start),
    records,
    length: blocks * block.length,
    peak: 1024 * process.resourceUsage().maxRSS,
  };
}

export async function hugeReserve(size) {
  const { Tag, Writer } = await import('redder');
  return timeAndPeak(() => {
    const writer = new Writer(Number(size) + 6);
    writer.open();
    writer.reserve(Number(size)).fill(1);
    writer.close(Tag.octetString);
    return writer.finish();
  });
}
