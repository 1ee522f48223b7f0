import asn1 from 'asn1';
import asn1Ber from 'asn1-ber';
import { compare } from '../harness/versus.js';
import * as forge from '../peers/forge-streaming.js';

export function run(timing) {
  const load = async (query) => (await import(`../jobs/everyday.js${query}`)).everydayJobs;
  return compare('everyday job', load, { asn1, 'asn1-ber': asn1Ber, 'node-forge': forge }, timing);
}
