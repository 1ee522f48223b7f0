import { Reader, Writer } from '../../../lib/index.js';

// The ways out of a schema and into it that take one value and answer at once.

const growingWriter = () => new Writer(0, { maxCapacity: 2 ** 26 });

export const WAYS_OUT = {
  encode: (schema, input, options) => schema.encode(input, options),
  encodeAll: (schema, input, options) => schema.encodeAll([input], options),
  encodeChunks: (schema, input, options) => Buffer.concat(schema.encodeChunks(input, { ...options, minLength: 2 })),
  write(schema, input, options) {
    const writer = growingWriter();
    schema.write(writer, input, options);
    return writer.finish();
  },
};

export const WAYS_IN = {
  decode: (schema, bytes, options) => schema.decode(bytes, options),
  decodeWithSource: (schema, bytes, options) => schema.decodeWithSource(bytes, options).value,
  read(schema, bytes, options) {
    const reader = new Reader(bytes, options);
    const value = schema.read(reader);
    reader.finish();
    return value;
  },
};

export const someWayOut = (random) => random.pick(Object.values(WAYS_OUT));
export const someWayIn = (random) => random.pick(Object.values(WAYS_IN));
