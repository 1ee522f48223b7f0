// The fastest serializers of other formats, each set up as its manual advises for speed.
// `codecFor(id)` gives `{ encode, decode }` for a job, and `adapt` where the format wants its values in another shape.
import assert from 'node:assert/strict';
import avro from 'avsc';
import * as cbor from 'cbor-x';
import * as msgpackr from 'msgpackr';
import protobuf from 'protobufjs';

const PROTO = `
  syntax = "proto3";
  message ecdsa { bytes r = 1; bytes s = 2; }
  message Policy { uint32 commandCode = 1; bytes commandPolicy = 2; }
  message tpm {
    string type = 1; optional bool emptyAuth = 2; repeated Policy policy = 3;
    uint32 parent = 4; bytes pubkey = 5; bytes privkey = 6;
  }
  message Attribute { string type = 1; repeated string vals = 2; }
  message Entry { string objectName = 1; repeated Attribute attributes = 2; }
  message ldap { uint32 messageID = 1; Entry entry = 2; }
  message Value { oneof kind { int32 number = 1; string string = 2; uint32 counter = 3; } }
  message Varbind { string name = 1; Value value = 2; }
  message snmp { repeated Varbind varbinds = 1; }
`;

/** Its generated code, with no `verify` and no conversion to or from plain objects. */
function protobufCodec(id) {
  const type = protobuf.parse(PROTO).root.lookupType(id);
  return {
    adapt: id === 'snmp' ? (varbinds) => ({ varbinds }) : undefined,
    encode: (value) => type.encode(value).finish(),
    decode: (bytes) => type.decode(bytes),
  };
}

const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});
const arrayOf = (items) => ({ type: 'array', items });

const AVRO_SCHEMAS = {
  ecdsa: record('Signature', { r: 'bytes', s: 'bytes' }),
  tpm: record('Key', {
    type: 'string',
    emptyAuth: 'boolean',
    policy: arrayOf(record('Policy', { commandCode: 'int', commandPolicy: 'bytes' })),
    parent: 'long',
    pubkey: 'bytes',
    privkey: 'bytes',
  }),
  ldap: record('Message', {
    messageID: 'int',
    entry: record('Entry', {
      objectName: 'string',
      attributes: arrayOf(record('Attribute', { type: 'string', vals: arrayOf('string') })),
    }),
  }),
  snmp: arrayOf(record('Varbind', { name: 'string', value: ['int', 'long', 'string'] })),
};

/** Avro names a union's branches after their types. */
function withAvroBranch({ name, value }) {
  if ('number' in value) return { name, value: { int: value.number } };
  if ('counter' in value) return { name, value: { long: value.counter } };
  return { name, value };
}

function avroCodec(id) {
  const type = avro.Type.forSchema(AVRO_SCHEMAS[id], { wrapUnions: true });
  return {
    adapt: id === 'snmp' ? (varbinds) => varbinds.map(withAvroBranch) : undefined,
    encode: (value) => type.toBuffer(value),
    decode: (bytes) => type.fromBuffer(bytes),
  };
}

/** cbor-x and msgpackr share an API. Both get shared structures, and their native string decoder. */
const withSharedStructures = (library, options) => () => {
  assert(library.isNativeAccelerationEnabled, 'the native add-on of cbor-x or msgpackr is not installed');
  const codec = new library.Encoder({ structures: [], ...options });
  return { encode: (value) => codec.encode(value), decode: (bytes) => codec.decode(bytes) };
};

/** To bytes and from bytes, like the others. JSON has no type for bytes, so it runs only the jobs that are text. */
function jsonCodec(id) {
  if (id !== 'ldap' && id !== 'snmp') return undefined;
  return { encode: (value) => Buffer.from(JSON.stringify(value)), decode: (bytes) => JSON.parse(bytes.toString()) };
}

export const otherFormats = [
  { name: 'protobufjs', codecFor: protobufCodec },
  { name: 'avsc', codecFor: avroCodec },
  { name: 'cbor-x', codecFor: withSharedStructures(cbor) },
  { name: 'msgpackr', codecFor: withSharedStructures(msgpackr) },
  { name: 'msgpackr, bundled strings', codecFor: withSharedStructures(msgpackr, { bundleStrings: true }) },
  { name: 'JSON', codecFor: jsonCodec },
];
