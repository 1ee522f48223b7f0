// A read-only LDAP server on loopback, made from the module in RFC 4511. It knows anonymous binds and simple filters.
//   node docs/examples/ldap-server.js rfc4511.asn [PORT]
//   ldapsearch -x -H ldap://127.0.0.1:PORT -b dc=example,dc=org '(cn=Printer)'
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { compileModules } from 'redder/notation';

const [modulePath, port = 0] = process.argv.slice(2);
// The RFC makes every string an OCTET STRING. Values may be binary, such as a photo, so they are text or bytes.
const as = { LDAPString: 'text', AttributeValue: 'textOrBytes', AssertionValue: 'textOrBytes' };
const { LDAPMessage } = compileModules(readFileSync(modulePath), { as }).types;
const BER = { rules: 'ber' };

const DIRECTORY = {
  'cn=Printer,dc=example,dc=org': { objectclass: ['top', 'device'], cn: ['Printer'], l: ['Zürich'] },
  'cn=Scanner,dc=example,dc=org': { objectclass: ['top', 'device'], cn: ['Scanner'] },
};

const folded = (value) => (typeof value === 'string' ? value.toLowerCase() : value);
const result = (resultCode) => ({ resultCode, matchedDN: '', diagnosticMessage: '' });

function matches(entry, { and, or, not, present, equalityMatch }) {
  const valuesOf = (type) => (Object.hasOwn(entry, folded(type)) ? entry[folded(type)] : []);
  if (and) return and.every((filter) => matches(entry, filter));
  if (or) return or.some((filter) => matches(entry, filter));
  if (not) return !matches(entry, not);
  if (present) return valuesOf(present).length > 0;
  if (!equalityMatch) return false;
  return valuesOf(equalityMatch.attributeDesc).map(folded).includes(folded(equalityMatch.assertionValue));
}

function* answer({ bindRequest, searchRequest }) {
  if (bindRequest) yield { bindResponse: result(bindRequest.name === '' ? 'success' : 'invalidCredentials') };
  if (!searchRequest) return;
  for (const [name, entry] of Object.entries(DIRECTORY)) {
    if (!folded(name).endsWith(folded(searchRequest.baseObject)) || !matches(entry, searchRequest.filter)) continue;
    const attributes = Object.entries(entry).map(([type, vals]) => ({ type, vals }));
    yield { searchResEntry: { objectName: name, attributes } };
  }
  yield { searchResDone: result('success') };
}

async function serve(socket) {
  for await (const { messageID, protocolOp } of LDAPMessage.decodeStream(socket, { ...BER, maxLength: 65536 })) {
    // All of a search's entries go out in one write, and the next request waits while the client is behind.
    const replies = Array.from(answer(protocolOp), (reply) => ({ messageID, protocolOp: reply }));
    if (!socket.write(LDAPMessage.encodeAll(replies, BER))) await once(socket, 'drain');
  }
}

const server = createServer((socket) => serve(socket).catch((error) => console.error(error.message)));
server.listen(Number(port), '127.0.0.1', () => console.log(`listening on 127.0.0.1:${server.address().port}`));
