import { Reader, Writer } from '../../lib/index.js';

function readTree(r) {
  const values = [];
  for (let tag; (tag = r.peek());) {
    if (r.isConstructed()) {
      r.open(tag, 'constructed');
      values.push({ tag, children: readTree(r) });
      r.close();
    } else {
      values.push({ tag, content: r.octetString(tag) });
    }
  }
  return values;
}

function writeTree(w, values) {
  for (const { tag, children, content } of values.toReversed()) {
    if (content) {
      w.octetString(content, tag);
    } else {
      w.open();
      writeTree(w, children);
      w.close(tag, 'unsorted');
    }
  }
}

/** Takes DER apart with a Reader and no schema, and puts it together with a Writer. */
export function copyByWalking(der) {
  const w = new Writer(der.length);
  writeTree(w, readTree(new Reader(der)));
  return w.finish();
}
