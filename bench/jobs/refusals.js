// Messages that are good up to a wrong tag near their end.
import { jobs } from './five.js';
import { declareSchemas } from './schemas.js';
import { withWrongLastTag } from './tlv.js';
import { times } from './values.js';

const [INTEGER, OCTET_STRING, OID] = [0x02, 0x04, 0x06];
const SPOILED_TAGS = { ecdsa: INTEGER, tpm: OCTET_STRING, ldap: OCTET_STRING, snmp: OID };
const DEPTH = 30;

function nestedJob(t) {
  let schema = t.integer();
  let values = times(32, (index) => index);
  for (let level = 0; level < DEPTH; level++) {
    schema = t.sequence({ inner: schema });
    values = values.map((inner) => ({ inner }));
  }
  return { id: 'nested', title: `${DEPTH} SEQUENCEs deep`, schema, values, tag: INTEGER };
}

/** Each schema has first read many good messages, as a service's would have. */
export function refusals(t) {
  const schemas = declareSchemas(t);
  const flatJobs = jobs
    .filter(({ id }) => id in SPOILED_TAGS)
    .map((job) => ({ ...job, schema: schemas[job.id], tag: SPOILED_TAGS[job.id] }));
  return [...flatJobs, nestedJob(t)].map(({ id, title, schema, values, tag }) => {
    const encodings = values.slice(0, 32).map((value) => Buffer.from(schema.encode(value)));
    for (let count = 0; count < 5000; count++) schema.decode(encodings[count % encodings.length]);
    const inputs = encodings.map((der) => withWrongLastTag(der, tag));
    return { id, title: `a wrong tag at the end: ${title}`, schema, inputs };
  });
}
