// Refusing a bad message, against asn1, which throws one plain Error with no path and no offset.
import assert from 'node:assert/strict';
import asn1 from 'asn1';
import { t } from 'redder';
import { importRelease } from '../harness/library.js';
import { runPairs } from '../harness/pairs.js';
import { probe } from '../harness/probe.js';
import { RELEASE } from '../harness/release.js';
import { refusals } from '../jobs/refusals.js';
import { streamingPeer } from '../peers/streaming.js';

const peerDecoders = {
  ...streamingPeer(asn1, { wideIntegers: false }).decode,
  nested(der) {
    const r = new asn1.BerReader(der);
    while (r.peek() === 0x30) r.readSequence(0x30);
    return r.readInt();
  },
};

/** A function that returns what `decode` throws. */
const catching = (decode) => (der) => {
  try {
    decode(der);
  } catch (error) {
    return error;
  }
  throw new Error('a bad message was accepted');
};

const placeOf = ({ code, path, offset }) => ({ code, path, offset });

export async function run(timing) {
  const releasedRefusals = refusals((await importRelease()).t);
  const pairs = refusals(t).map(({ id, title, schema, inputs }, index) => {
    const releasedSchema = releasedRefusals[index].schema;
    const ours = catching((der) => schema.decode(der));
    const released = catching((der) => releasedSchema.decode(der));
    const theirs = catching(peerDecoders[id]);
    for (const der of inputs) {
      assert.deepEqual(placeOf(ours(der)), placeOf(released(der)), `${title}: the error differs from ${RELEASE}'s`);
      assert.equal(theirs(der).name, 'InvalidAsn1Error');
    }
    return { title, against: 'asn1', inputs, ours, theirs, released, target: 0.5 };
  });
  const { data, text, summary } = await runPairs('refuse', pairs, timing);
  const errorsMade = probe('refusing', 'errorsMade');
  const note = `Errors made for one refusal, row by row: ${errorsMade.join(', ')}. The code, path and offset are those of ${RELEASE}.`;
  return { data: { pairs: data, errorsMade }, text: `${text}\n\n${note}`, summary };
}
