// node --expose-gc bench/probe.js NAME ARGUMENT
// Measurements that need a process of their own. Each prints JSON.
import assert from 'node:assert/strict';
import { createPrivateKey, generateKeyPairSync, randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { median } from '../harness/statistics.js';
import { declareSchemas } from '../jobs/schemas.js';

const library = () => import('redder');

async function settledMemory() {
  // Buffers are freed a while after the collection that finds them dead.
  for (let round = 0; round < 3; round++) await setTimeout(20, globalThis.gc());
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  return { held: heapUsed + arrayBuffers, rss };
}

/** Has Linux forget the peak so far, which making the input set: see clear_refs in proc(5). */
function resetPeak() {
  if (existsSync('/proc/self/clear_refs')) writeFileSync('/proc/self/clear_refs', '5');
}

/** The time of one call, and how far it raises the process's peak above what the input already takes. */
async function timeAndPeak(makeBytes) {
  const { rss } = await settledMemory();
  resetPeak();
  const start = performance.now();
  const { length } = makeBytes();
  return { ns: 1e6 * (performance.now() - start), length, peak: 1024 * process.resourceUsage().maxRSS - rss };
}

function entries(count) {
  const serials = randomBytes(16 * count);
  return Array.from({ length: count }, (_, index) => ({
    serialNumber: serials.subarray(16 * index, 16 * index + 16),
    revocationDate: new Date(1000 * (1_600_000_000 + 100 * index)),
  }));
}

async function entryList(kind, count) {
  const { t } = await library();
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

const probes = {
  async signedCrl(count) {
    const { createCrl } = await import('redder/pki');
    const { key, issuer, nextUpdate } = await authority();
    for (let round = 0; round < 50; round++) createCrl({ key, issuer, nextUpdate, revoked: entries(200) });
    const revoked = entries(Number(count));
    return timeAndPeak(() => createCrl({ key, issuer, nextUpdate, revoked }));
  },

  /** The length is that of the CRL. */
  async lookUp(count) {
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
  },

  async attachedCms(size) {
    const { createCmsSignature } = await import('redder/pki');
    const { key, issuer: certificate } = await authority();
    const content = Buffer.alloc(Number(size), 1);
    createCmsSignature({ key, certificate, content: content.subarray(0, 2 ** 16) });
    return timeAndPeak(() => createCmsSignature({ key, certificate, content }));
  },

  async sequenceOf(count) {
    const [schema, value] = await entryList('sequenceOf', count);
    return timeAndPeak(() => schema.encode(value));
  },

  async setOf(count) {
    const [schema, value] = await entryList('setOf', count);
    return timeAndPeak(() => schema.encode(value));
  },

  async hugeString(size) {
    const { t } = await library();
    const content = Buffer.alloc(Number(size), 1);
    return timeAndPeak(() => t.sequence({ id: t.integer(), content: t.octetString() }).encode({ id: 1, content }));
  },

  async hugeChunks(size) {
    const { t } = await library();
    const schema = t.sequence({ id: t.integer(), content: t.octetString() });
    const content = Buffer.alloc(Number(size), 1);
    schema.encodeChunks({ id: 1, content: content.subarray(0, 2 ** 16) });
    return timeAndPeak(() => ({
      length: schema.encodeChunks({ id: 1, content }).reduce((sum, { length }) => sum + length, 0),
    }));
  },

  /** The largest published set of modules, whole or as far as one type reaches, and that type's first encode. */
  async compile(only) {
    const { compileModules } = await import('redder/notation');
    const sources = (await import('../sections/notation.js')).sourcesOf('cdr-chf-32298');
    const start = performance.now();
    const { types } = compileModules(sources, only ? { only: [only] } : {});
    const compiled = performance.now();
    const record = {
      recordType: 200,
      recordingNetworkFunctionID: 'a',
      nFunctionConsumerInformation: { networkFunctionality: 'sMF' },
      recordOpeningTime: Buffer.alloc(9),
      duration: 1,
      causeForRecClosing: 0,
    };
    assert(types.CHFRecord.encode({ chargingFunctionRecord: record }).length > 20);
    const length = sources.reduce((sum, { text }) => sum + text.length, 0);
    return { ns: 1e6 * (compiled - start), first: 1e6 * (performance.now() - compiled), length };
  },

  /** Small records through decodeStream, in chunks that cut them anywhere. */
  async longStream(size) {
    const { t } = await library();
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
  },

  async hugeReserve(size) {
    const { Tag, Writer } = await library();
    return timeAndPeak(() => {
      const writer = new Writer(Number(size) + 6);
      writer.open();
      writer.reserve(Number(size)).fill(1);
      writer.close(Tag.octetString);
      return writer.finish();
    });
  },

  /** Bytes still held after many small messages, and after a huge one. */
  async retained(count) {
    const { ecdsa } = declareSchemas((await library()).t);
    const value = { r: randomBytes(32), s: randomBytes(32) };
    const encodeMany = (times) => {
      while (times-- > 0) ecdsa.encode(value);
    };
    encodeMany(100_000);
    const before = (await settledMemory()).held;
    encodeMany(Number(count));
    const afterMany = (await settledMemory()).held - before;
    assert((() => ecdsa.encode({ ...value, s: Buffer.alloc(2 ** 26, 1) }).length)() > 2 ** 26);
    return { afterMany, afterHuge: (await settledMemory()).held - before };
  },

  /** Heap bytes for each message of a job, through a reused Writer. A sample that a collection made negative is left out. */
  async allocation(id) {
    const { t, Writer } = await library();
    const { values } = (await import('../jobs/five.js')).jobs.find((job) => job.id === id);
    const [schema, writer] = [declareSchemas(t)[id], new Writer(2 ** 19)];
    const growth = (count) => {
      const before = process.memoryUsage().heapUsed;
      for (let index = 0; index < count; index++) {
        writer.reset();
        schema.write(writer, values[index % values.length]);
        writer.finish();
      }
      return process.memoryUsage().heapUsed - before;
    };
    const count = id === 'crl' ? 4 : 1000;
    const samples = Array.from({ length: 400 }, () => growth(count));
    const typical = (all) => median(all.filter((bytes) => bytes >= 0));
    return (typical(samples.slice(-50)) - typical([0, 0, 0].map(growth))) / count;
  },

  /** From before the import to the first signature's bytes. */
  async firstEncode(name) {
    const value = { r: Buffer.alloc(32, 1), s: Buffer.alloc(32, 2) };
    const start = performance.now();
    const peer = name.startsWith('redder') ? undefined : await import(name);
    const { t, configure } = peer ? {} : await library();
    const loaded = performance.now();
    let der;
    if (peer) {
      der = firstEncoders[name](peer.default ?? peer, value);
    } else {
      if (name !== 'redder') configure({ codeGeneration: false });
      der = t.sequence({ r: t.unsigned(), s: t.unsigned() }).encode(value);
    }
    const end = performance.now();
    assert.equal(Buffer.from(der).toString('hex'), `30440220${'01'.repeat(32)}0220${'02'.repeat(32)}`);
    return { load: 1e6 * (loaded - start), first: 1e6 * (end - loaded) };
  },
};

const firstEncoders = {
  asn1({ BerWriter }, { r, s }) {
    const writer = new BerWriter();
    writer.startSequence();
    for (const number of [r, s]) writer.writeBuffer(number, 2);
    writer.endSequence();
    return writer.buffer;
  },
  asn1js: ({ Sequence, Integer }, { r, s }) =>
    new Sequence({ value: [r, s].map((valueHex) => new Integer({ valueHex })) }).toBER(),
};

const [name, argument] = process.argv.slice(2);
console.log(JSON.stringify(await probes[name](argument)));
