import { DERElement, ObjectIdentifier } from 'asn1-ts';
import { asBuffer, numberOf, uint32Content, utcDate, utcText } from './convert.js';

function element(tagClass, construction, number, property, value) {
  const node = new DERElement(tagClass, construction, number);
  node[property] = value;
  return node;
}
const primitive = (tagClass, number, bytes) => element(tagClass, 0, number, 'value', bytes);

export const make = {
  constructed: (tagClass, number, children) => element(tagClass, 1, number, 'sequence', children),
  primitive,
  integer: (tagClass, number, value) =>
    value < 2 ** 31
      ? element(tagClass, 0, number, 'integer', value)
      : primitive(tagClass, number, uint32Content(value)),
  boolean: (value) => element(0, 0, 1, 'boolean', value),
  oid: (value) => element(0, 0, 6, 'objectIdentifier', ObjectIdentifier.fromString(value)),
  text: (value) => primitive(0, 4, Buffer.from(value)),
  time: (date) => primitive(0, 23, Buffer.from(utcText(date), 'latin1')),
  toBytes: (root) => root.toBytes(),
};

export const read = {
  parse(der) {
    const root = new DERElement();
    root.fromBytes(der);
    return root;
  },
  children: (node) => node.sequence,
  tagNumber: (node) => node.tagNumber,
  bytes: (node) => node.value,
  integer: (node) => numberOf(node.value),
  boolean: (node) => node.boolean,
  oid: (node) => node.objectIdentifier.toString(),
  text: (node) => asBuffer(node.value).toString(),
  time: (node) => utcDate(node.value),
};
