import asn1 from 'asn1';
import asn1Ber from 'asn1-ber';
import { compare } from '../harness/versus.js';

export function run(timing) {
  const load = async (query) => (await import(`../jobs/types.js${query}`)).typeRows;
  return compare(
    'type',
    load,
    { asn1, 'asn1-ber': asn1Ber },
    { ...timing, rounds: Math.min(timing.rounds, 4), seconds: 0.03 },
  );
}
