// asn1 and asn1-ber, which share an API. Each writer starts at a size that fits, so that it never grows.
import { numberOf, uint32Content, utcDate, utcText, withoutSign, withSign } from './convert.js';

export function streamingPeer({ BerWriter, BerReader }, { wideIntegers }) {
  const writeNumber = (w, value, tag) =>
    wideIntegers || value < 2 ** 31 ? w.writeInt(value, tag) : w.writeBuffer(uint32Content(value), tag);
  const readNumber = (r, tag) => (wideIntegers ? r.readInt(tag) : numberOf(r.readString(tag, true)));
  const enter = (r, tag) => (r.readSequence(tag), r.offset + r.length);
  const begin = (size) => {
    const w = new BerWriter({ size, growthFactor: 8 });
    w.startSequence();
    return w;
  };
  const finish = (w) => (w.endSequence(), w.buffer);

  const encode = {
    ecdsa({ r, s }) {
      const w = begin(80);
      w.writeBuffer(withSign(r), 2);
      w.writeBuffer(withSign(s), 2);
      return finish(w);
    },
    tpm(key) {
      const w = begin(384);
      w.writeOID(key.type);
      w.startSequence(0xa0);
      w.writeBoolean(key.emptyAuth);
      w.endSequence();
      w.startSequence(0xa1);
      w.startSequence();
      for (const { commandCode, commandPolicy } of key.policy) {
        w.startSequence();
        w.startSequence(0xa0);
        w.writeInt(commandCode);
        w.endSequence();
        w.startSequence(0xa1);
        w.writeBuffer(commandPolicy, 4);
        w.endSequence();
        w.endSequence();
      }
      w.endSequence();
      w.endSequence();
      writeNumber(w, key.parent, 2);
      w.writeBuffer(key.pubkey, 4);
      w.writeBuffer(key.privkey, 4);
      return finish(w);
    },
    ldap({ messageID, entry }) {
      const w = begin(384);
      w.writeInt(messageID);
      w.startSequence(0x64);
      w.writeString(entry.objectName);
      w.startSequence();
      for (const { type, vals } of entry.attributes) {
        w.startSequence();
        w.writeString(type);
        w.startSequence(0x31);
        for (const value of vals) w.writeString(value);
        w.endSequence();
        w.endSequence();
      }
      w.endSequence();
      w.endSequence();
      return finish(w);
    },
    snmp(varbinds) {
      const w = begin(640);
      for (const { name, value } of varbinds) {
        w.startSequence();
        w.writeOID(name);
        if (value.string !== undefined) w.writeString(value.string);
        else if (value.number !== undefined) w.writeInt(value.number);
        else writeNumber(w, value.counter, 0x41);
        w.endSequence();
      }
      return finish(w);
    },
    crl(entries) {
      const w = begin(37 * entries.length);
      for (const { serial, date } of entries) {
        w.startSequence();
        w.writeBuffer(withSign(serial), 2);
        w.writeString(utcText(date), 0x17);
        w.endSequence();
      }
      return finish(w);
    },
  };

  const decode = {
    ecdsa(der) {
      const r = new BerReader(der);
      r.readSequence(0x30);
      return { r: withoutSign(r.readString(2, true)), s: withoutSign(r.readString(2, true)) };
    },
    tpm(der) {
      const r = new BerReader(der);
      r.readSequence(0x30);
      const type = r.readOID();
      r.readSequence(0xa0);
      const emptyAuth = r.readBoolean();
      r.readSequence(0xa1);
      const policy = [];
      for (const end = enter(r, 0x30); r.offset < end;) {
        r.readSequence(0x30);
        r.readSequence(0xa0);
        const commandCode = r.readInt();
        r.readSequence(0xa1);
        policy.push({ commandCode, commandPolicy: r.readString(4, true) });
      }
      const parent = readNumber(r, 2);
      return { type, emptyAuth, policy, parent, pubkey: r.readString(4, true), privkey: r.readString(4, true) };
    },
    ldap(der) {
      const r = new BerReader(der);
      r.readSequence(0x30);
      const messageID = r.readInt();
      r.readSequence(0x64);
      const objectName = r.readString();
      const attributes = [];
      for (const end = enter(r, 0x30); r.offset < end;) {
        r.readSequence(0x30);
        const type = r.readString();
        const vals = [];
        for (const setEnd = enter(r, 0x31); r.offset < setEnd;) vals.push(r.readString());
        attributes.push({ type, vals });
      }
      return { messageID, entry: { objectName, attributes } };
    },
    snmp(der) {
      const r = new BerReader(der);
      const varbinds = [];
      for (const end = enter(r, 0x30); r.offset < end;) {
        r.readSequence(0x30);
        const name = r.readOID();
        const tag = r.peek();
        const value =
          tag === 4
            ? { string: r.readString() }
            : tag === 2
              ? { number: r.readInt() }
              : { counter: readNumber(r, tag) };
        varbinds.push({ name, value });
      }
      return varbinds;
    },
    crl(der) {
      const r = new BerReader(der);
      const entries = [];
      for (const end = enter(r, 0x30); r.offset < end;) {
        r.readSequence(0x30);
        entries.push({ serial: withoutSign(r.readString(2, true)), date: utcDate(r.readString(0x17, true)) });
      }
      return entries;
    },
  };
  return { encode, decode };
}
