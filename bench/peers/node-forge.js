import forge from 'node-forge';
import { uint32Content, utcText } from './convert.js';

const { asn1, util } = forge;
const node = (tagClass, number, content) => asn1.create(tagClass << 6, number, false, content);

export const make = {
  constructed: (tagClass, number, children) => asn1.create(tagClass << 6, number, true, children),
  primitive: (tagClass, number, bytes) => node(tagClass, number, bytes.toString('latin1')),
  integer: (tagClass, number, value) =>
    node(
      tagClass,
      number,
      value < 2 ** 31 ? asn1.integerToDer(value).getBytes() : uint32Content(value).toString('latin1'),
    ),
  boolean: (value) => node(0, 1, value ? '\xff' : '\0'),
  oid: (value) => node(0, 6, asn1.oidToDer(value).getBytes()),
  text: (value) => node(0, 4, util.encodeUtf8(value)),
  time: (date) => node(0, 23, utcText(date)),
  toBytes: (root) => Buffer.from(asn1.toDer(root).getBytes(), 'latin1'),
};

export const read = {
  parse: (der) => asn1.fromDer(der.toString('latin1'), { decodeBitStrings: false }),
  children: ({ value }) => value,
  tagNumber: ({ type }) => type,
  bytes: ({ value }) => Buffer.from(value, 'latin1'),
  integer({ value }) {
    let number = 0;
    for (let index = 0; index < value.length; index++) number = number * 256 + value.charCodeAt(index);
    return number;
  },
  boolean: ({ value }) => value !== '\0',
  oid: ({ value }) => asn1.derToOid(value),
  text: ({ value }) => util.decodeUtf8(value),
  time: ({ value }) => asn1.utcTimeToDate(value),
};
