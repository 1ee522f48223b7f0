// From before a library loads to its first results. Nothing is imported here, so that no loading is paid in advance.

const LDAP_ENTRY = {
  messageID: 7,
  entry: {
    objectName: 'uid=anovak,ou=people,dc=example,dc=org',
    attributes: [
      { type: 'objectClass', vals: ['top', 'person'] },
      { type: 'cn', vals: ['Ana Novak'] },
      { type: 'mail', vals: ['anovak@example.org'] },
    ],
  },
};

function declareLdapEntry(t) {
  const Attribute = t.sequence({ type: t.utf8Octets(), vals: t.setOf(t.utf8Octets()) });
  const Entry = t.sequence({ objectName: t.utf8Octets(), attributes: t.sequenceOf(Attribute) });
  return t.sequence({ messageID: t.integer(), entry: Entry.implicit(4, 'application') });
}

function encodeWithAsn1({ BerWriter }) {
  const w = new BerWriter();
  w.startSequence();
  w.writeInt(LDAP_ENTRY.messageID);
  w.startSequence(0x64);
  w.writeString(LDAP_ENTRY.entry.objectName);
  w.startSequence();
  for (const { type, vals } of LDAP_ENTRY.entry.attributes) {
    w.startSequence();
    w.writeString(type);
    w.startSequence(0x31);
    for (const value of vals) w.writeString(value);
    w.endSequence();
    w.endSequence();
  }
  w.endSequence();
  w.endSequence();
  w.endSequence();
  return w.buffer;
}

/** Each takes the loaded module, does what comes before the first call, and returns the call. */
const TASKS = {
  encode({ t }) {
    const schema = declareLdapEntry(t);
    return () => schema.encode(LDAP_ENTRY);
  },
  encodeWithAsn1: (asn1) => () => encodeWithAsn1(asn1.default ?? asn1),
  readCertificate:
    ({ readCertificate }, der) =>
    () =>
      readCertificate(der).notAfter,
  readWithNode:
    ({ X509Certificate }, der) =>
    () =>
      new Date(new X509Certificate(der).validTo),
};

/** `request` is JSON: `{ task, loader, specifier, settings, certificate, laterCalls }`. */
export async function firstCalls(request) {
  const { task, loader, specifier, settings, certificate = '', laterCalls } = JSON.parse(request);
  const der = Buffer.from(certificate, 'base64');
  const require = (await import('node:module')).createRequire(import.meta.url);

  const start = performance.now();
  const library = loader === 'require' ? require(specifier) : await import(specifier);
  const loaded = performance.now();
  if (settings) library.configure(settings);
  const call = TASKS[task](library, der);
  const result = call();
  const called = performance.now();
  for (let count = 0; count < laterCalls; count++) call();
  const end = performance.now();

  return {
    load: 1e6 * (loaded - start),
    first: 1e6 * (called - loaded),
    later: 1e6 * (end - called),
    result: result instanceof Date ? result.toISOString() : Buffer.from(result).toString('hex'),
  };
}
