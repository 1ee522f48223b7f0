// The five jobs read by hand, with a Reader.
import { Reader, Tag } from 'redder';

const [FIRST, SECOND, ENTRY, COUNTER] = [Tag.context(0), Tag.context(1), Tag.application(4), Tag.application(1)];

export const byReader = {
  ecdsa(der) {
    const r = new Reader(der);
    r.open();
    const signature = { r: r.unsigned(), s: r.unsigned() };
    r.close();
    return signature;
  },
  tpm(der) {
    const r = new Reader(der);
    r.open();
    const type = r.oid();
    r.open(FIRST);
    const emptyAuth = r.boolean();
    r.close();
    r.open(SECOND);
    const policy = [];
    for (r.open(); r.peek(); r.close()) {
      r.open();
      r.open(FIRST);
      const commandCode = r.integer();
      r.close();
      r.open(SECOND);
      policy.push({ commandCode, commandPolicy: r.octetString() });
      r.close();
    }
    r.close();
    r.close();
    return { type, emptyAuth, policy, parent: r.integer(), pubkey: r.octetString(), privkey: r.octetString() };
  },
  ldap(der) {
    const r = new Reader(der);
    r.open();
    const messageID = r.integer();
    r.open(ENTRY);
    const objectName = r.utf8Octets();
    const attributes = [];
    for (r.open(); r.peek(); r.close()) {
      r.open();
      const type = r.utf8Octets();
      const vals = [];
      for (r.open(Tag.set); r.peek();) vals.push(r.utf8Octets());
      r.close();
      attributes.push({ type, vals });
    }
    return { messageID, entry: { objectName, attributes } };
  },
  snmp(der) {
    const r = new Reader(der);
    const varbinds = [];
    for (r.open(); r.peek(); r.close()) {
      r.open();
      const name = r.oid();
      const tag = r.peek();
      const value =
        tag === Tag.octetString
          ? { string: r.utf8Octets() }
          : tag === COUNTER
            ? { counter: r.integer(tag) }
            : { number: r.integer() };
      varbinds.push({ name, value });
    }
    return varbinds;
  },
  crl(der) {
    const r = new Reader(der);
    const entries = [];
    for (r.open(); r.peek(); r.close()) {
      r.open();
      entries.push({ serial: r.unsigned(), date: r.utcTime() });
    }
    return entries;
  },
};
