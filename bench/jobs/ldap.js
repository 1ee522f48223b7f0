// LDAPMessage of RFC 4511, compiled from its module and written by hand. Both take the same values.
import { readFileSync } from 'node:fs';

const MODULES = new URL('../../../shared/modules/', import.meta.url);
export const readModule = (name) => readFileSync(new URL(name, MODULES));

export const AS_TEXT = { as: { LDAPString: 'text', AttributeValue: 'textOrBytes' } };

export const compileLdap = ({ compileModules }, options) =>
  compileModules(readModule('rfc4511.asn'), options).types.LDAPMessage;

const MAX_INT = 2 ** 31 - 1;
const EXTENSIBLE = { extensible: true };

/** The operations of a search, and no others. Requests are not looked into. `value` is the type of an attribute's value. */
export function declareLdap(t, value = t.utf8Octets()) {
  const text = t.utf8Octets();
  const Result = t.sequence({ resultCode: t.enumerated({ success: 0 }), matchedDN: text, diagnosticMessage: text });
  const Request = t.sequence({}, EXTENSIBLE);
  const Attribute = t.sequence({ type: text, vals: t.setOf(value) }, EXTENSIBLE);
  const Entry = t.sequence({ objectName: text, attributes: t.sequenceOf(Attribute) }, EXTENSIBLE);
  const Operation = t.choice({
    bindRequest: Request.implicit(0, 'application'),
    bindResponse: Result.implicit(1, 'application'),
    unbindRequest: t.null().implicit(2, 'application'),
    searchRequest: Request.implicit(3, 'application'),
    searchResEntry: Entry.implicit(4, 'application'),
    searchResDone: Result.implicit(5, 'application'),
  });
  const controls = t.sequenceOf(t.any()).implicit(0).optional();
  return t.sequence({ messageID: t.integer().range(0, MAX_INT), protocolOp: Operation, controls }, EXTENSIBLE);
}
