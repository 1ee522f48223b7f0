// An INTEGER and one large OCTET STRING: copied, and left where it is.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import asn1 from 'asn1';
import { t } from 'redder';
import { importRelease } from '../harness/library.js';
import { timeAll } from '../harness/measure.js';
import { formatBytes, formatSpeed, table } from '../harness/report.js';
import { times } from '../jobs/values.js';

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

/** Each call, with the direction of the peer's call that it is measured against. */
function callsOf(types) {
  const Message = types.sequence({ id: types.integer(), payload: types.octetString() });
  return [
    { name: 'encode', direction: 'encode', run: (value) => Message.encode(value) },
    { name: 'encodeChunks', direction: 'encode', run: (value) => Message.encodeChunks(value, { minLength: 1 }) },
    { name: 'decode', direction: 'decode', run: (der) => Message.decode(der) },
  ];
}

function casesOf(size, ourCalls, releasedCalls) {
  const payload = randomBytes(size);
  const values = times(32, (id) => ({ id, payload }));
  const inputs = { encode: values, decode: values.map(theirs) };
  const peer = { encode: { run: theirs, inputs: inputs.encode }, decode: { run: theirsBack, inputs: inputs.decode } };
  function checkedCase({ direction, run }) {
    const result = run(inputs[direction][1]);
    if (direction === 'decode') assert(payload.equals(result.payload));
    else assert(Buffer.concat([result].flat()).equals(inputs.decode[1]));
    return { run, inputs: inputs[direction] };
  }
  return ourCalls.map((call, index) => ({
    title: `${call.name}: ${formatBytes(size)}`,
    cases: { ours: checkedCase(call), released: checkedCase(releasedCalls[index]), peer: peer[call.direction] },
  }));
}

const NOTE =
  'asn1 and `encode` copy the payload. `encodeChunks` does not, so its time does not grow. Both decoders return a view.';

export async function run(timing) {
  const ourCalls = callsOf(t);
  const releasedCalls = callsOf((await importRelease()).t);
  const rows = SIZES.map((size) => casesOf(size, ourCalls, releasedCalls));
  await timeAll([...new Set(rows.flat().flatMap(({ cases }) => Object.values(cases)))], timing);

  const data = rows.map((row, index) => ({
    size: SIZES[index],
    results: row.map(({ title, cases: { ours, released, peer } }) => ({
      title,
      ns: ours.ns,
      ratio: peer.ns / ours.ns,
      againstRelease: released.ns / ours.ns,
    })),
  }));
  const head = ['payload, against asn1', ...ourCalls.map(({ name }) => name)];
  const cells = data.map(({ size, results }) => [formatBytes(size), ...results.map(formatSpeed)]);
  return { data, text: `${table(head, cells)}\n\n${NOTE}`, summary: data.flatMap(({ results }) => results) };
}
