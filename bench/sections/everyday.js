import asn1 from 'asn1';
import asn1Ber from 'asn1-ber';
import { compare } from '../harness/versus.js';
import * as forge from '../peers/forge-streaming.js';

const load = async (query) => (await import(`../jobs/everyday.js${query}`)).everydayJobs;
const libraries = { asn1, 'asn1-ber': asn1Ber, 'node-forge': forge };

export const run = (timing) => compare({ heading: 'everyday job', load, libraries }, timing);
