import { libraryOf } from '../harness/library.js';
import { times } from './values.js';

const { t } = await libraryOf(import.meta.url);

/** A job whose message is a SEQUENCE OF. `write` and `read` take one item, with asn1's writer and reader. */
export const listJob = (title, item, count, make, write, read, messages = 64) => ({
  title,
  schema: t.sequenceOf(item),
  makeValues: () => times(messages, () => times(count, make)),
  write(w, items) {
    w.startSequence();
    for (const each of items) write(w, each);
    w.endSequence();
  },
  read(r) {
    const items = [];
    r.readSequence(0x30);
    for (const end = r.offset + r.length; r.offset < end;) items.push(read(r));
    return items;
  },
});
