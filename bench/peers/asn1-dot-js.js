// asn1.js. Its integers go in as Buffers and come out as BN, and its OIDs are arrays.
import asn1 from 'asn1.js';
import { uint32Content, withoutSign, withSign } from './convert.js';

const define = (body) =>
  asn1.define('Type', function () {
    body(this);
  });
const listOf = (element) => define((m) => m.seqof(element));

const Signature = define((m) => m.seq().obj(m.key('r').int(), m.key('s').int()));
const Policy = define((m) =>
  m.seq().obj(m.key('commandCode').explicit(0).int(), m.key('commandPolicy').explicit(1).octstr()),
);
const Key = define((m) =>
  m
    .seq()
    .obj(
      m.key('type').objid(),
      m.key('emptyAuth').explicit(0).optional().bool(),
      m.key('policy').explicit(1).optional().seqof(Policy),
      m.key('parent').int(),
      m.key('pubkey').octstr(),
      m.key('privkey').octstr(),
    ),
);
const Entries = listOf(define((m) => m.seq().obj(m.key('serial').int(), m.key('date').utctime())));
const magnitude = (number) => withoutSign(number.toArrayLike(Buffer));
const noApplicationClass = 'it has no APPLICATION tags';

export const encode = {
  ecdsa: ({ r, s }) => Signature.encode({ r: withSign(r), s: withSign(s) }, 'der'),
  tpm: (key) => Key.encode({ ...key, type: key.type.split('.').map(Number), parent: uint32Content(key.parent) }, 'der'),
  ldap: noApplicationClass,
  snmp: noApplicationClass,
  crl: (entries) =>
    Entries.encode(
      entries.map(({ serial, date }) => ({ serial: withSign(serial), date })),
      'der',
    ),
};

export const decode = {
  ecdsa(der) {
    const { r, s } = Signature.decode(der, 'der');
    return { r: magnitude(r), s: magnitude(s) };
  },
  tpm(der) {
    const key = Key.decode(der, 'der');
    key.type = key.type.join('.');
    key.parent = key.parent.toNumber();
    for (const policy of key.policy) policy.commandCode = policy.commandCode.toNumber();
    return key;
  },
  ldap: noApplicationClass,
  snmp: noApplicationClass,
  crl: (der) =>
    Entries.decode(der, 'der').map(({ serial, date }) => ({ serial: magnitude(serial), date: new Date(date) })),
};
