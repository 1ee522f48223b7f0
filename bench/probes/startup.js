import assert from 'node:assert/strict';

/** From before the import to the first signature's bytes. */
export async function firstEncode(name) {
  const value = { r: Buffer.alloc(32, 1), s: Buffer.alloc(32, 2) };
  const start = performance.now();
  const peer = name.startsWith('redder') ? undefined : await import(name);
  const { t, configure } = peer ? {} : await import('redder');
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
}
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
