import asn1 from 'asn1';
import asn1Ber from 'asn1-ber';
import { compare } from '../harness/versus.js';

const load = async (query) => (await import(`../jobs/dialects.js${query}`)).dialectRows;
const libraries = { asn1, 'asn1-ber': asn1Ber };

/** The last release has none of these types. */
export const run = (timing) => compare({ heading: 'type', load, libraries, withRelease: false, target: 1 }, timing);
