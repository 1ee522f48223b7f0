// What is run on each runtime, against the built package. It needs nothing but the web's own globals.

const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

const DETACHERS = {
  transfer: (view) => structuredClone(view.buffer, { transfer: [view.buffer] }),
  'buffer.transfer()': (view) => view.buffer.transfer(),
  'byte stream': (view) => new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(view) }),
};

/** The ways of detaching one result that also empty an earlier one. */
function waysToLose(make) {
  // Each pair lies in a pool that is used up, so that the runtime can go on if it is detached.
  const pairs = Object.keys(DETACHERS).map(() => {
    const pair = [make(), make()];
    while (make().buffer === pair[1].buffer);
    return pair;
  });
  return Object.keys(DETACHERS).filter((way, index) => {
    const [earlier, later] = pairs[index];
    try {
      DETACHERS[way](later);
    } catch {
      // A refusal loses nothing.
    }
    return earlier.length === 0;
  });
}

export async function check({ configure, dump, Reader, t, Writer }) {
  const schema = t.sequence({ id: t.oid(), names: t.setOf(t.utf8String()), when: t.utcTime() });
  const der = schema.encode({ id: '2.999.1', names: ['é', 'a'], when: new Date(0) });
  const writer = new Writer(64);
  schema.write(writer, schema.read(new Reader(der)));

  // Long enough for Buffer's native methods, where there are any.
  const Long = t.sequence({
    text: t.utf8String(),
    plain: t.printableString(),
    wide: t.bmpString(),
    big: t.bigint(),
    data: t.octetString(),
  });
  const long = {
    text: 'я😀'.repeat(50),
    plain: 'a'.repeat(99),
    wide: '中'.repeat(200),
    big: 2n ** 400n,
    data: new Uint8Array(70_000).fill(7),
  };
  const decoded = [];
  for await (const value of Long.decodeStream(Long.encodeChunks(long))) decoded.push(value);
  let refusal;
  try {
    t.utf8String().encode(`${long.text}\ud800`);
  } catch (error) {
    refusal = error.code;
  }

  const result = {
    encodings: [hex(der), hex(writer.finish()), hex(Long.encode(long)), hex(Long.encodeAll(decoded))],
    dumps: dump(der).includes('2.999.1'),
    refusal,
    shares: der.buffer.byteLength > der.length,
    loses: waysToLose(() => t.integer().encode(5)),
    buffersLose: globalThis.Buffer ? waysToLose(() => Buffer.from('abc')) : [],
  };
  configure({ sharedBuffers: false });
  return { ...result, losesUnshared: waysToLose(() => t.integer().encode(5)) };
}
