import asn1 from 'asn1';
import asn1Ber from 'asn1-ber';
import { forManyCases } from '../harness/measure.js';
import { compare } from '../harness/versus.js';

const load = async (query) => (await import(`../jobs/types.js${query}`)).typeRows;
const libraries = { asn1, 'asn1-ber': asn1Ber };

export const run = (timing) => compare({ heading: 'type', load, libraries }, forManyCases(timing));
