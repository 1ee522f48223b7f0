/** The jobs' schemas, for one copy of the package. */
export function declareSchemas(t) {
  const Policy = t.sequence({ commandCode: t.integer().explicit(0), commandPolicy: t.octetString().explicit(1) });
  const Attribute = t.sequence({ type: t.utf8Octets(), vals: t.setOf(t.utf8Octets()) });
  const Value = t.choice({
    number: t.integer(),
    string: t.utf8Octets(),
    counter: t.integer().implicit(1, 'application'),
  });
  return {
    ecdsa: t.sequence({ r: t.unsigned(), s: t.unsigned() }),
    tpm: t.sequence({
      type: t.oid(),
      emptyAuth: t.boolean().explicit(0).optional(),
      policy: t.sequenceOf(Policy).explicit(1).optional(),
      parent: t.integer(),
      pubkey: t.octetString(),
      privkey: t.octetString(),
    }),
    ldap: t.sequence({
      messageID: t.integer(),
      entry: t.sequence({ objectName: t.utf8Octets(), attributes: t.sequenceOf(Attribute) }).implicit(4, 'application'),
    }),
    snmp: t.sequenceOf(t.sequence({ name: t.oid(), value: Value })),
    crl: t.sequenceOf(t.sequence({ serial: t.unsigned(), date: t.utcTime() })),
  };
}
