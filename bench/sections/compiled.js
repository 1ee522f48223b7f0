// A standard's own module, compiled, against the same schema by hand and against asn1.
import assert from 'node:assert/strict';
import asn1 from 'asn1';
import { t } from 'redder';
import * as notation from 'redder/notation';
import { importRelease } from '../harness/library.js';
import { isPicked, timeAll } from '../harness/measure.js';
import { RELEASE } from '../harness/release.js';
import { formatRatio, formatSpeed, table } from '../harness/report.js';
import { jobs } from '../jobs/five.js';
import { AS_TEXT, compileLdap, declareLdap, readModule } from '../jobs/ldap.js';
import { plain } from '../jobs/values.js';
import { streamingPeer } from '../peers/streaming.js';

const TARGET = 0.8;
const DIRECTIONS = ['encode', 'decode'];
const peer = streamingPeer(asn1, { wideIntegers: false });

const codecOf = (schema) => ({ encode: (value) => schema.encode(value), decode: (der) => schema.decode(der) });

function convertEntry({ messageID, protocolOp: { searchResEntry } }, convert) {
  const objectName = convert(searchResEntry.objectName);
  const attributes = searchResEntry.attributes.map(({ type, vals }) => ({
    type: convert(type),
    vals: vals.map(convert),
  }));
  return { messageID, protocolOp: { searchResEntry: { objectName, attributes } } };
}

/** Without `as` each string is bytes, and the caller converts it. */
function convertingCodec(schema) {
  const toBytes = (text) => Buffer.from(text);
  const toText = (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  return {
    encode: (message) => schema.encode(convertEntry(message, toBytes)),
    decode: (der) => convertEntry(schema.decode(der), toText),
  };
}

async function ldapJob() {
  const releasedNotation = await importRelease('notation');
  return {
    id: 'ldap',
    title: 'LDAP entry',
    reshape: ({ messageID, entry }) => ({ messageID, protocolOp: { searchResEntry: entry } }),
    byHand: codecOf(declareLdap(t, t.utf8Octets({ orBytes: true }))),
    compiled: [
      { name: 'RFC 4511 with `as`', target: TARGET, ...codecOf(compileLdap(notation, AS_TEXT)) },
      {
        name: 'RFC 4511, the caller converts',
        ...convertingCodec(compileLdap(notation)),
        released: convertingCodec(compileLdap(releasedNotation)),
      },
    ],
  };
}

function snmpJob() {
  const sources = ['rfc1155.asn', 'rfc1157.asn'].map((name) => ({ name, text: readModule(name) }));
  const as = { 'SimpleSyntax.string': 'text', 'SimpleSyntax.number': 'number' };
  const unsigned32 = (tag) => t.integer().range(0, 0xffffffff).implicit(tag, 'application');
  const Value = t.choice({
    simple: t.choice({ number: t.integer(), string: t.utf8Octets(), object: t.oid(), empty: t.null() }),
    'application-wide': t.choice({ counter: unsigned32(1), gauge: unsigned32(2), ticks: unsigned32(3) }),
  });
  const reshapeValue = (value) => ('counter' in value ? { 'application-wide': value } : { simple: value });
  const { VarBindList } = notation.compileModules(sources, { as }).types;
  return {
    id: 'snmp',
    title: 'SNMP varbinds',
    reshape: (varbinds) => varbinds.map(({ name, value }) => ({ name, value: reshapeValue(value) })),
    byHand: codecOf(t.sequenceOf(t.sequence({ name: t.oid(), value: Value }))),
    compiled: [{ name: 'RFC 1157 with `as`', target: TARGET, ...codecOf(VarBindList) }],
  };
}

/** A case for each direction, once the codec's results are seen to be those of asn1. */
function checkedCases({ encode, decode }, values, encodings) {
  values.forEach((value, index) => {
    assert.equal(plain(encode(value)), plain(encodings[index]));
    assert.deepEqual(plain(decode(encodings[index])), plain(value));
  });
  return { encode: { run: encode, inputs: values }, decode: { run: decode, inputs: encodings } };
}

function rowsOf({ id, title, reshape, byHand, compiled }) {
  const { values } = jobs.find((job) => job.id === id);
  const encodings = values.map((value) => Buffer.from(peer.encode[id](value)));
  const reshaped = values.map(reshape);
  const peerCases = checkedCases({ encode: peer.encode[id], decode: peer.decode[id] }, values, encodings);
  const rows = [{ name: 'by hand', ...byHand }, ...compiled].map((codec) => ({
    title: `${title}: ${codec.name}`,
    target: codec.target,
    ours: checkedCases(codec, reshaped, encodings),
    released: codec.released && checkedCases(codec.released, reshaped, encodings),
  }));
  return rows.map((row) => ({ ...row, peer: peerCases, byHand: rows[0].ours }));
}

function resultOf({ title, target, ours, released, peer, byHand }, direction) {
  const { ns } = ours[direction];
  return {
    title: `${direction}: ${title}`,
    ns,
    againstPeer: peer[direction].ns / ns,
    ratio: byHand[direction].ns / ns,
    against: 'by hand',
    againstRelease: released && released[direction].ns / ns,
    target,
  };
}

export async function run(timing) {
  const rows = [await ldapJob(), snmpJob()].filter(({ title }) => isPicked(timing, title)).flatMap(rowsOf);
  const cases = rows.flatMap(({ ours, released = {}, peer }) => [ours, released, peer].flatMap(Object.values));
  await timeAll([...new Set(cases)], timing);

  const data = DIRECTIONS.flatMap((direction) => rows.map((row) => resultOf(row, direction)));
  const cells = data.map(({ title, ns, againstPeer, ratio, againstRelease }) => [
    title,
    formatSpeed({ ratio: againstPeer, ns }),
    formatRatio(ratio),
    formatRatio(againstRelease),
  ]);
  const head = ['compiled module', 'Against asn1', 'Against by hand', `Against ${RELEASE}`];
  return { data, text: table(head, cells), summary: data };
}
