// Nine jobs one step aside from the five: other text, other numbers, other times and other shapes.
import { libraryOf } from '../harness/library.js';
import { bigintContent, bigintOf, generalizedDate, generalizedText } from '../peers/convert.js';
import { bigint, bytes, parsed, pick, random, times } from './values.js';

// Each contender imports this file with a query of its own, and gets its own copy of the list code too.
const { t } = await libraryOf(import.meta.url);
const { listJob } = await import(`./list.js${new URL(import.meta.url).search}`);

const words = (list, count, separator = ' ') => parsed(times(count, () => pick(list)).join(separator));
const textJob = (title, make) =>
  listJob(
    title,
    t.utf8String(),
    8,
    make,
    (w, text) => w.writeString(text, 12),
    (r) => r.readString(12),
  );
const bigintJob = (title, count, make) =>
  listJob(
    title,
    t.bigint(),
    count,
    make,
    (w, value) => w.writeBuffer(bigintContent(value), 2),
    (r) => bigintOf(r.readString(2, true)),
  );

const FRENCH = ['Hélène', 'François', 'Lefèvre', 'Zoé', 'Benoît', 'Duchêne', 'Gaël', 'Moreau'];
const JAPANESE = ['山田', '太郎', 'さくら', '東京都', '株式会社', 'タナカ', '営業部'];
const RUSSIAN = ['сертификат', 'выдан', 'для', 'проверки', 'подписи', 'и', 'ключа,', 'срок', 'действия', 'истекает.'];
const UNITS = ['ou=people', 'ou=engineering', 'l=Wellington', 'ou=contractors'];

const P256 = '1.2.840.10045.3.1.7';
const STATES = ['new', 'active', 'held', 'closed'];
const FIELDS = times(24, (index) => `field${String.fromCharCode(65 + index)}`);

export const everydayJobs = [
  textJob('Accented names', () => words(FRENCH, 3)),
  textJob('Japanese names', () => words(JAPANESE, 4, '')),
  textJob('Russian paragraphs', () => words(RUSSIAN, 66)),
  textJob('Longer ASCII', () => parsed(`uid=user${random(1e6)},${words(UNITS, 2 + random(3), ',')},dc=example,dc=org`)),
  bigintJob('Counter64', 20, () => bigint(5 + random(4))),
  bigintJob('RSA key', 7, (index) => bigint(index < 2 ? 256 : 128)),
  {
    title: 'Secret EC key',
    schema: t.sequence({
      version: t.integer(),
      key: t.octetString().secret(),
      curve: t.oid().explicit(0),
      point: t.octetString(),
    }),
    makeValues: () => times(64, () => ({ version: 1, key: bytes(32), curve: P256, point: bytes(49) })),
    write(w, { version, key, curve, point }) {
      w.startSequence();
      w.writeInt(version);
      w.writeBuffer(key, 4);
      w.startSequence(0xa0);
      w.writeOID(curve);
      w.endSequence();
      w.writeBuffer(point, 4);
      w.endSequence();
    },
    read(r) {
      r.readSequence(0x30);
      const [version, key] = [r.readInt(), r.readString(4, true)];
      r.readSequence(0xa0);
      return { version, key, curve: r.readOID(), point: r.readString(4, true) };
    },
  },
  listJob(
    'Times with milliseconds',
    t.generalizedTime(),
    10,
    () => new Date(1_790_000_000_000 + random(2 ** 32)),
    (w, date) => w.writeString(generalizedText(date), 24),
    (r) => generalizedDate(r.readString(24, true)),
  ),
  {
    title: 'Records of many shapes',
    schema: t.sequence({
      state: t.enumerated(Object.fromEntries(STATES.map((name, index) => [name, index]))),
      ...Object.fromEntries(FIELDS.map((name, index) => [name, t.integer().implicit(index).optional()])),
    }),
    makeValues: () =>
      times(256, () =>
        parsed({
          state: pick(STATES),
          ...Object.fromEntries(FIELDS.filter(() => random(3) === 0).map((name) => [name, random(100_000)])),
        }),
      ),
    write(w, record) {
      w.startSequence();
      w.writeInt(STATES.indexOf(record.state), 10);
      for (let index = 0; index < FIELDS.length; index++) {
        const value = record[FIELDS[index]];
        if (value !== undefined) w.writeInt(value, 0x80 + index);
      }
      w.endSequence();
    },
    read(r) {
      r.readSequence(0x30);
      const end = r.offset + r.length;
      const record = { state: STATES[r.readEnumeration()] };
      while (r.offset < end) {
        const tag = r.peek();
        record[FIELDS[tag - 0x80]] = r._readTag(tag);
      }
      return record;
    },
  },
];
