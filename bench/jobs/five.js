// The five jobs, as plain values.
import { bytes, magnitude, parsed, pick, random, times } from './values.js';

export function ldapEntry(number) {
  const given = pick(['Ana', 'Bjorn', 'Chiara', 'Dmitri', 'Esther', 'Farid']);
  const family = pick(['Ito', 'Novak', 'Okafor', 'Petersen', 'Quintero', 'Rasmussen']);
  const uid = `${given[0]}${family}${number}`.toLowerCase();
  const attributes = {
    objectClass: ['top', 'person', 'inetOrgPerson'], // in DER's order, since some peers cannot sort
    uid: [uid],
    cn: [`${given} ${family}`],
    sn: [family],
    givenName: [given],
    mail: [`${uid}@example.org`],
    telephoneNumber: [`+1 555 01${10 + random(90)}`],
    title: [pick(['Engineer', 'Site Reliability Lead', 'Accountant'])],
  };
  return parsed({
    messageID: 1 + random(100_000),
    entry: {
      objectName: `uid=${uid},ou=people,dc=example,dc=org`,
      attributes: Object.entries(attributes).map(([type, vals]) => ({ type, vals })),
    },
  });
}

const oids = parsed(
  times(10_000, (index) =>
    index % 4 ? `1.3.6.1.2.1.2.2.1.${1 + (index % 22)}.${index}` : `1.3.6.1.4.1.2021.${index % 13}.1.${index}.0`,
  ),
);

export function varbind(name) {
  const value = pick([
    () => ({ number: random(100_000) }),
    () => ({ counter: random(2 ** 32) }),
    () => ({ string: parsed(`eth${random(48)}`) }),
  ]);
  return { name, value: value() };
}

export const jobs = [
  { id: 'ecdsa', title: 'ECDSA signature', values: times(256, () => ({ r: magnitude(32), s: magnitude(32) })) },
  {
    id: 'tpm',
    title: 'TPM key',
    values: times(128, () => ({
      type: pick(['2.23.133.10.1.3', '2.23.133.10.1.5']),
      emptyAuth: true,
      policy: [
        { commandCode: 0x17f, commandPolicy: bytes(42) },
        { commandCode: 0x16d, commandPolicy: bytes(12) },
      ],
      parent: 0x81000001 + random(16),
      pubkey: bytes(88),
      privkey: bytes(152),
    })),
  },
  { id: 'ldap', title: 'LDAP entry', values: times(64, () => ldapEntry(random(1000))) },
  { id: 'snmp', title: 'SNMP varbinds', values: times(500, () => times(20, () => varbind(pick(oids)))) },
  {
    id: 'crl',
    title: 'CRL entries',
    values: times(2, () =>
      times(10_000, () => ({ serial: magnitude(16), date: new Date(1000 * (1_600_000_000 + random(200_000_000))) })),
    ),
  },
];
