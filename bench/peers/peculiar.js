// @peculiar/asn1-schema, with its decorators applied as plain calls.
import { AsnArray, AsnConvert, AsnProp, AsnPropTypes, AsnType, AsnTypeTypes } from '@peculiar/asn1-schema';
import { Integer, OctetString } from 'asn1js';
import { numberOf, withoutSign, withSign } from './convert.js';

function model(fields) {
  class Model {
    constructor(values) {
      Object.assign(this, values);
    }
  }
  for (const [name, options] of Object.entries(fields)) AsnProp(options)(Model.prototype, name);
  return Model;
}

const content = (node) => node.valueBlock.valueHexView;
const unsigned = {
  type: AsnPropTypes.Integer,
  converter: {
    toASN: (value) => new Integer({ valueHex: withSign(value) }),
    fromASN: (node) => withoutSign(content(node)),
  },
};
const number = {
  type: AsnPropTypes.Integer,
  converter: { toASN: (value) => new Integer({ value }), fromASN: (node) => numberOf(content(node)) },
};
const octets = {
  type: AsnPropTypes.OctetString,
  converter: { toASN: (valueHex) => new OctetString({ valueHex }), fromASN: content },
};

const Signature = model({ r: unsigned, s: unsigned });
const Policy = model({ commandCode: { ...number, context: 0 }, commandPolicy: { ...octets, context: 1 } });
const Key = model({
  type: { type: AsnPropTypes.ObjectIdentifier },
  emptyAuth: { type: AsnPropTypes.Boolean, context: 0, optional: true },
  policy: { type: Policy, repeated: 'sequence', context: 1, optional: true },
  parent: number,
  pubkey: octets,
  privkey: octets,
});
const Entry = model({ serial: unsigned, date: { type: AsnPropTypes.UTCTime } });
class Entries extends AsnArray {
  constructor(items) {
    super(items);
    Object.setPrototypeOf(this, Entries.prototype);
  }
}
AsnType({ type: AsnTypeTypes.Sequence, itemType: Entry })(Entries);

const serialize = (value) => new Uint8Array(AsnConvert.serialize(value));
const noApplicationClass = 'it has no APPLICATION tags';

export const encode = {
  ecdsa: (value) => serialize(new Signature(value)),
  tpm: (key) => serialize(new Key({ ...key, policy: key.policy.map((each) => new Policy(each)) })),
  ldap: noApplicationClass,
  snmp: noApplicationClass,
  crl: (entries) => serialize(new Entries(entries.map((each) => new Entry(each)))),
};

export const decode = {
  ecdsa: (der) => AsnConvert.parse(der, Signature),
  tpm: (der) => AsnConvert.parse(der, Key),
  ldap: noApplicationClass,
  snmp: noApplicationClass,
  crl: (der) => AsnConvert.parse(der, Entries, { berOptions: { maxNodes: 1e6 } }),
};
