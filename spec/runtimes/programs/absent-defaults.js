// Written against 0.1.0: records whose fields are mostly not on the wire.
import { t } from 'redder';

const settings = Array.from({ length: 10 }, (_, index) => [`f${index}`, t.integer().implicit(index).default(index)]);
const List = t.sequenceOf(t.sequence({ id: t.integer(), ...Object.fromEntries(settings) }));
const records = List.decode(List.encode(Array.from({ length: 60_000 }, (_, id) => ({ id }))));
console.log(records.length, records.at(-1).id, records.at(-1).f9); // => 60000 59999 9
