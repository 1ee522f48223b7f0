// Data from cards, Kerberos and SNMP agents, and the time types of X.680. The peers' side is as in types.js.
import { t } from 'redder';
import { generalizedDate, generalizedText } from '../peers/convert.js';
import { writeRaw } from '../peers/raw.js';
import { bytes, parsed, pick, random, times } from './values.js';

const query = new URL(import.meta.url).search;
const { listJob } = await import(`./list.js${query}`);
const { isoTimes } = await import(`../peers/iso-times.js${query}`);

const small = (title, schema, make, write, read) => listJob(title, schema, 8, make, write, read, 32);

function writeCardField(w, tag, value) {
  w.writeByte(tag >> 8);
  w.writeBuffer(value, tag & 0xff);
}

function readCardField(r, tag) {
  if (r.readByte() !== tag >> 8) throw new Error('unexpected tag');
  return r.readString(tag & 0xff, true);
}

const cardTags = small(
  'card tags, an EMV record',
  t
    .sequence({
      amount: t.octetString().cardTag(0x9f02),
      profile: t.octetString().cardTag(0x82),
      cryptogram: t.octetString().cardTag(0x9f26),
    })
    .cardTag(0x77),
  () => ({ amount: bytes(6), profile: bytes(2), cryptogram: bytes(8) }),
  (w, { amount, profile, cryptogram }) => {
    w.startSequence(0x77);
    writeCardField(w, 0x9f02, amount);
    w.writeBuffer(profile, 0x82);
    writeCardField(w, 0x9f26, cryptogram);
    w.endSequence();
  },
  (r) => {
    r.readSequence(0x77);
    return {
      amount: readCardField(r, 0x9f02),
      profile: r.readString(0x82, true),
      cryptogram: readCardField(r, 0x9f26),
    };
  },
);

const rest = small(
  'rest, a GSS-API token',
  t.sequence({ mechanism: t.oid(), token: t.rest() }).implicit(0, 'application'),
  () => ({ mechanism: '1.2.840.113554.1.2.2', token: bytes(60) }),
  (w, { mechanism, token }) => {
    w.startSequence(0x60);
    w.writeOID(mechanism);
    writeRaw(w, token);
    w.endSequence();
  },
  (r) => {
    r.readSequence(0x60);
    const end = r.offset + r.length;
    const mechanism = r.readOID();
    const token = r._buf.subarray(r.offset, end);
    r._offset = end;
    return { mechanism, token };
  },
);

const FLAGS = ['reserved', 'forwardable', 'forwarded', 'proxiable', 'proxy', 'mayPostdate', 'postdated', 'renewable'];
const FLAG_BITS = new Map(FLAGS.map((name, bit) => [name, bit]));

const minBits = small(
  'namedBits, at least 32',
  t.namedBits(Object.fromEntries(FLAG_BITS), { minBits: 32 }),
  () => FLAGS.filter(() => random(3) === 0),
  (w, names) => {
    const content = Buffer.allocUnsafe(5).fill(0);
    for (const name of names) content[1 + (FLAG_BITS.get(name) >> 3)] |= 0x80 >> (FLAG_BITS.get(name) & 7);
    w.writeBuffer(content, 3);
  },
  (r) => {
    const content = r.readString(3, true);
    return FLAGS.filter((_, bit) => content[1 + (bit >> 3)] & (0x80 >> (bit & 7)));
  },
);

const wholeSeconds = {
  ...small(
    'generalizedTime, whole seconds',
    t.generalizedTime({ wholeSeconds: true }),
    () => new Date(1_790_000_000_000 + random(2 ** 32)),
    (w, date) => w.writeString(generalizedText(new Date(date - date.getUTCMilliseconds())), 24),
    (r) => generalizedDate(r.readString(24, true)),
  ),
  changesValues: true,
};

const EMPTY_OID = Buffer.of(0x06, 0x00);

/** An agent writes the OID 0.0 with no content. No rules write that, so this job is only read. */
const emptyOid = {
  ...small(
    'oid, one in four empty, lenient rules',
    t.oid(),
    (index) => (index % 4 === 0 ? '0.0' : parsed(`1.3.6.1.4.1.9.1.${random(2000)}`)),
    undefined,
    (r) => (r._buf[r.offset + 1] === 0 ? r.readString(6) || '0.0' : r.readOID()),
  ),
  write: undefined,
  options: { rules: 'lenient' },
  bytesOf(oids) {
    const content = Buffer.concat(oids.map((oid) => (oid === '0.0' ? EMPTY_OID : t.oid().encode(oid))));
    return Buffer.concat([Buffer.of(0x30, content.length), content]);
  },
};

const isoText = (start, end) => parsed(new Date(1000 * random(2e9)).toISOString().slice(start, end));
const durationText = () => {
  const [years, days, hours, seconds] = times(4, () => 1 + random(50));
  return parsed(pick([`P${years}Y${days}D`, `PT${hours}H${seconds}S`, `P${days}DT${hours}H`]));
};

export const dialectRows = [
  cardTags,
  rest,
  minBits,
  wholeSeconds,
  emptyOid,
  small('date', t.date(), () => isoText(0, 10), ...isoTimes.date),
  small('timeOfDay', t.timeOfDay(), () => isoText(11, 19), ...isoTimes.timeOfDay),
  small('dateTime', t.dateTime(), () => isoText(0, 19), ...isoTimes.dateTime),
  small('duration', t.duration(), durationText, ...isoTimes.duration),
  small('time', t.time(), () => parsed(`${isoText(0, 19)}Z`), ...isoTimes.time),
];
