// An INTEGER and one large OCTET STRING: copied, and left where it is.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import asn1 from 'asn1';
import { t } from 'redder';
import { timeAll } from '../harness/measure.js';
import { formatBytes, formatRatio, formatTime, table } from '../harness/report.js';

const Message = t.sequence({ id: t.integer(), payload: t.octetString() });
/** Around the default of `minLength`, and then the two payloads. */
const SIZES = [256, 1024, 4096, 40_000, 1_000_000];

function theirs({ id, payload }) {
  const w = new asn1.BerWriter({ size: payload.length + 16 });
  w.startSequence();
  w.writeInt(id);
  w.writeBuffer(payload, 4);
  w.endSequence();
  return w.buffer;
}

function theirsBack(der) {
  const r = new asn1.BerReader(der);
  r.readSequence(0x30);
  return { id: r.readInt(), payload: r.readString(4, true) };
}

export async function run(timing) {
  const rows = SIZES.map((size) => {
    const inputs = Array.from({ length: 32 }, ((payload) => (_, id) => ({ id, payload }))(randomBytes(size)));
    const encodings = inputs.map(theirs);
    const encoders = [
      theirs,
      (value) => Message.encode(value),
      (value) => Message.encodeChunks(value, { minLength: 1 }),
    ];
    for (const encode of encoders) assert(Buffer.concat([encode(inputs[1])].flat()).equals(encodings[1]));
    assert(inputs[1].payload.equals(Message.decode(encodings[1]).payload));
    const decoders = [theirsBack, (der) => Message.decode(der)];
    return [...encoders.map((run) => ({ run, inputs })), ...decoders.map((run) => ({ run, inputs: encodings }))];
  });
  await timeAll(rows.flat(), timing);
  const data = rows.map(([peer, encode, chunks, peerBack, decode], index) => ({
    size: SIZES[index],
    results: [
      [encode, peer],
      [chunks, peer],
      [decode, peerBack],
    ].map(([{ ns }, base]) => ({ ns, ratio: base.ns / ns })),
  }));
  const cells = ({ size, results }) => [
    formatBytes(size),
    ...results.map(({ ns, ratio }) => `${formatRatio(ratio)} (${formatTime(ns)})`),
  ];
  return { data, text: table(['payload, against asn1', 'encode', 'encodeChunks', 'decode'], data.map(cells)) };
}
