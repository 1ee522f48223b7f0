// Written against 0.1.0: 6 MB of OIDs, for a heap of 256 MB.
import { t } from 'redder';

const List = t.sequenceOf(t.oid());
const prefix = `1.2${'.127'.repeat(46)}`;
const oids = List.decode(List.encode(Array.from({ length: 120_000 }, (_, index) => `${prefix}.${20_000 + index}`)));
console.log(oids.length, oids.at(-1) === `${prefix}.139999`); // => 120000 true
