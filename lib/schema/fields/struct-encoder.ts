import { draftError, prefixPath, wrongValue } from '../../core/draft-error.js';
import { describe, quote } from '../../core/error.js';
import { END } from '../../core/tag.js';
import type { Encode, Sink } from '../../writer/sink.js';
import { type Code, commaList, constant, js } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { EncoderCode, NodeEncoders } from '../node.js';
import { checkStruct, getOwn, isInherited, loadField, missingField, type Struct } from '../values.js';
import { frontTag, knownTag } from './additions.js';
import type { Field } from './field.js';
import type { Key } from './keys.js';
import { MANY_OPTIONALS, Shapes } from './shapes.js';
import type { StructNode } from './struct.js';

// Writes the fields of a SEQUENCE or a SET. The field of a key is loaded only once, since a getter could give the open
// type one value and the encoding another.

/** A last step for the fields since `mark`: a sort, or a check. Closures tell it which were written, first to last. */
export type Finish = (sink: Sink, used: number, mark: number, present?: readonly Field[]) => void;

/** A Map, or a Promise that was not awaited, has no fields. If none is required, it would pass for an empty value. */
function refuseBuiltIn(value: Struct): void {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return;
  if (/^(Map|Set|Promise|Date|ArrayBuffer)$/.test(describe(value))) throw wrongValue('an object of fields', value);
}

function refuseUnknownKeys(value: Struct, names: ReadonlySet<string>): void {
  for (const name in value) {
    if (!names.has(name) && value[name] !== undefined) {
      throw draftError('INVALID_VALUE', `the type has no field ${quote(name)}`);
    }
  }
}

function namesOf(fields: readonly Field[]): Set<string> {
  return new Set(fields.map(({ name }) => name));
}

function fieldsOfKeys(keys: readonly Key[]): Field[] {
  return [...new Set(keys.map(({ field }) => field))];
}

/** `fields` are in the order of the encoding, additions included. */
export function structEncoder(
  node: StructNode,
  fields: readonly Field[],
  encoders: NodeEncoders,
  finish?: Finish,
): Encode {
  const keys = node.keys();
  const keyFields = fieldsOfKeys(keys);
  const writers = fields.map((field) => ({
    field,
    name: field.name,
    inherited: isInherited(field.name),
    keyIndex: keyFields.indexOf(field),
    write: field.default?.unlessEqual(encoders.of(field.node)) ?? encoders.of(field.node),
  }));
  const names = encoders.refusesUnknown ? namesOf(fields) : undefined;
  const misreads = node.misreads();

  const bindKeys = (sink: Sink, value: Struct): unknown[] => {
    const keyValues = keyFields.map(({ name }) => loadField(value, name));
    for (const key of keys) sink.scope = key.bind(keyValues[keyFields.indexOf(key.field)], encoders.mapped, sink.scope);
    return keyValues;
  };

  return (sink, mark, value, depth) => {
    checkStruct(value);
    if (names) refuseUnknownKeys(value, names);
    const { scope } = sink;
    const keyValues = keys.length > 0 ? bindKeys(sink, value) : undefined;
    const present: Field[] | undefined = finish ? [] : undefined;
    let used = mark;
    let index = writers.length;
    let openTag = END; // the tag in front, if that may be an unknown alternative
    try {
      while (index-- > 0) {
        const { field, name, inherited, keyIndex, write } = writers[index];
        let item: unknown;
        if (keyIndex >= 0) item = keyValues![keyIndex];
        else item = inherited ? getOwn(value, name) : value[name];
        const before = used;
        if (item !== undefined) used = write(sink, used, item, depth);
        else if (!field.optional) throw missingField();
        if (present && used > before) present.push(field);
        if (misreads === undefined) continue;
        if (used > before) openTag = field.node.takesUnknownTags() ? frontTag(sink, used) : END;
        if (openTag !== END && misreads(field, used > before, openTag)) throw knownTag(openTag);
      }
    } catch (error) {
      throw prefixPath(error, writers[index].name);
    }
    sink.scope = scope;
    if (used === mark) refuseBuiltIn(value);
    finish?.(sink, used, mark, present!.reverse());
    return used;
  };
}

function loadCode(value: Code, name: string): Code {
  return isInherited(name) ? js`${getOwn}(${value}, ${name})` : js`${value}[${name}]`;
}

/** `structEncoder` as code. */
export function structEncodeCode(
  node: StructNode,
  fields: readonly Field[],
  fn: EncoderCode,
  { value, level, path }: Place,
  finish?: Finish,
): Code {
  const locals = new Map(fields.map((field) => [field, fn.local(field.name)]));
  const load = (field: Field): Code => js`const ${locals.get(field)} = ${loadCode(value, field.name)};`;
  const keys = node.keys();
  const keyFields = fieldsOfKeys(keys);
  const others = fields.filter((field) => !keyFields.includes(field));
  const walks = others.filter(({ optional }) => optional).length >= MANY_OPTIONALS;

  const writes = fields.map((field) => {
    const inside = { value: locals.get(field)!, level, path: [...path, field.name] };
    const isLoaded = walks || keyFields.includes(field);
    return js`${fn.at(inside.path)}\n${!isLoaded && load(field)}\n${fieldCode(fn, field, inside)}`;
  });
  let code = js`${walks && walkCode(fn, value, others, locals)}\n${writes.reverse()}\n${fn.at(path)}`;

  if (keys.length > 0) {
    const scope = fn.local('scope');
    const bind = (key: Key): Code =>
      js`sink.scope = ${constant('key', key)}.bind(${locals.get(key.field)}, true, sink.scope);`;
    code = js`const ${scope} = sink.scope;\n${keyFields.map(load)}\n${keys.map(bind)}\n${code}\nsink.scope = ${scope};`;
  }
  if (fields.every(({ optional }) => optional)) {
    const mark = fn.local('mark');
    code = js`const ${mark} = used;\n${code}\nif (used === ${mark}) ${refuseBuiltIn}(${value});`;
  }
  if (finish) {
    const mark = fn.local('mark');
    code = js`const ${mark} = used;\n${code}\n${constant('finish', finish)}(sink, used, ${mark});\n${fn.reload()}`;
  }
  const refuse =
    fn.encoders.refusesUnknown && js`${refuseUnknownKeys}(${value}, ${constant('names', namesOf(fields))});`;
  return js`${checkStruct}(${value});\n${refuse}\n${code}`;
}

function fieldCode(fn: EncoderCode, { node, optional, default: defaultValue }: Field, place: Place): Code {
  const { value } = place;
  if (!optional) return js`if (${value} === undefined) throw ${missingField}();\n${fn.child(node, place)}`;
  if (!defaultValue) return js`if (${value} !== undefined) {\n${fn.child(node, place)}\n}`;
  const compare = fn.call(constant('unlessDefault', defaultValue.unlessEqual(fn.encoders.late(node))), place);
  if (!defaultValue.isPlain()) return js`if (${value} !== undefined) {\n${compare}\n}`;
  return js`if (typeof ${value} === "object") {
    ${compare}
  } else if (${value} !== undefined && ${value} !== ${constant('default', defaultValue.value)}) {
    ${fn.child(node, place)}
  }`;
}

/** Loads all fields at once: by walking the keys, if that pays and finds them all. See `shapes.ts`. */
function walkCode(fn: EncoderCode, value: Code, fields: readonly Field[], locals: ReadonlyMap<Field, Code>): Code {
  const walked = fn.local('walked');
  // Only fields are read. Any other property may be a getter that throws, or that encodes this very value.
  const cases = fields.map((field) => js`case ${field.name}: ${locals.get(field)} = ${value}[name]; break;`);
  const loads = fields.map(
    (field) => js`if (${locals.get(field)} === undefined) ${locals.get(field)} = ${loadCode(value, field.name)};`,
  );
  return js`let ${commaList(fields.map((field) => locals.get(field)!))};
    let ${walked} = false;
    if (${constant('shapes', new Shapes())}.shouldWalk(${value})) {
      length = 0;
      for (const name in ${value}) {
        length++;
        switch (name) {
          ${cases}
        }
      }
      ${walked} = length === Object.getOwnPropertyNames(${value}).length;
    }
    if (!${walked}) {
      ${loads}
    }`;
}
