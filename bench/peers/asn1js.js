import * as asn1js from 'asn1js';
import { asBuffer, numberOf } from './convert.js';

const primitive = (tagClass, tagNumber, valueHex) =>
  new asn1js.Primitive({ idBlock: { tagClass: tagClass + 1, tagNumber }, valueHex });
const content = (node) => node.valueBlock.valueHexView;

export const make = {
  constructed: (tagClass, tagNumber, value) =>
    new asn1js.Constructed({ idBlock: { tagClass: tagClass + 1, tagNumber }, value }),
  primitive,
  integer(tagClass, tagNumber, value) {
    const node = new asn1js.Integer({ value });
    return tagClass ? primitive(tagClass, tagNumber, content(node)) : node;
  },
  boolean: (value) => new asn1js.Boolean({ value }),
  oid: (value) => new asn1js.ObjectIdentifier({ value }),
  text: (value) => primitive(0, 4, Buffer.from(value)),
  time: (valueDate) => new asn1js.UTCTime({ valueDate }),
  toBytes: (root) => new Uint8Array(root.toBER()),
};

export const read = {
  parse: (der) => asn1js.fromBER(der, { maxNodes: 1e6 }).result,
  children: (node) => node.valueBlock.value,
  tagNumber: (node) => node.idBlock.tagNumber,
  bytes: content,
  integer: (node) => numberOf(content(node)),
  boolean: (node) => node.getValue(),
  oid: (node) => node.getValue(),
  text: (node) => asBuffer(content(node)).toString(),
  time: (node) => node.toDate(),
};
