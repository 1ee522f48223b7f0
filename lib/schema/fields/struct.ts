import { checkOptionNames } from '../../core/arguments.js';
import { Asn1Error, quote, within } from '../../core/error.js';
import type { Scope } from '../../core/scope.js';
import { CONSTRUCTED } from '../../core/tag.js';
import type { Encode } from '../../writer/sink.js';
import { byTag, sortValues } from '../../writer/sort.js';
import { type Code, constant, joined, js } from '../codegen/code.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import { lateEncoder } from '../engine/engines.js';
import { type Encoders, invalidSchema, Node } from '../node.js';
import { checkStruct, getOwn, idOf, isEncoded, isInherited, missingField, type Struct } from '../values.js';
import { close, open } from '../engine/envelope.js';
import { type Field, isOmissible, verifyTags } from './field.js';
import { MANY_OPTIONALS, Shapes } from './shapes.js';
import { type Clashes, unknownField } from './additions.js';

/** ASN.1's `[[ … ]]`: optional fields that were added together. */
export interface AdditionGroup {
  /** Each of these has to be there, if any field of the group is. */
  required: readonly string[];
  /** The group's other fields. */
  optional?: readonly string[];
}

/** The options of `t.sequence` and `t.set`. */
export interface StructOptions<Extensible extends boolean | 'keep' = boolean | 'keep'> {
  /** ASN.1's `...`: decoding skips the fields that a later version of the type added, or keeps them under `'...'`. */
  extensible?: Extensible;
  /** For a SEQUENCE that goes on after its additions: the name of the first field there. */
  additionsBefore?: string;
  /** Fields that come together or not at all. */
  groups?: readonly AdditionGroup[];
}

/** Adds the value of a key field to the scope that open types look in. */
export function bindKey(field: Field, value: unknown, mapped: boolean, outer: Scope | undefined): Scope {
  try {
    const id =
      value !== undefined
        ? idOf(field.node, value, mapped)
        : field.default && idOf(field.node, field.default.value, true);
    return { key: field.name, id, outer };
  } catch (error) {
    throw within(error, field.name);
  }
}

export function loadField(struct: Struct, name: string): unknown {
  return isInherited(name) ? getOwn(struct, name) : struct[name];
}

function refuseUnknownKeys(value: Struct, names: ReadonlySet<string>): void {
  for (const name in value) {
    if (!names.has(name) && value[name] !== undefined)
      throw new Asn1Error('INVALID_VALUE', `the type has no field ${quote(name)}`);
  }
}

/** What SEQUENCE and SET share, which is all of encoding but the order. */
export abstract class StructNode extends Node {
  declare readonly tag: number;
  readonly extensible: boolean;
  /** The field `'...'`, if additions are kept. */
  readonly additions: Field | undefined;

  constructor(
    tag: number,
    readonly fields: readonly Field[],
    options: StructOptions | undefined,
  ) {
    super(
      tag,
      fields.map(({ node }) => node),
    );
    checkOptionNames(options, ['extensible', 'additionsBefore', 'groups']);
    const extensible = options?.extensible;
    if (typeof extensible === 'string' && extensible !== 'keep')
      throw invalidSchema("extensible is true, false or 'keep'");
    this.extensible = extensible === true || extensible === 'keep';
    this.additions = extensible === 'keep' ? unknownField(fields, true, () => this.clashes()) : undefined;
  }

  /** The fields in the order of the encoding, additions included. */
  protected abstract written(): readonly Field[];
  /** Whether that order is right only once the values are known. */
  protected abstract sorts(): 'never' | 'always' | 'unlessCer';
  protected abstract clashes(): Clashes;

  override children(): readonly Node[] {
    return this.fields.map(({ node }) => node);
  }

  override binds(key: string): boolean {
    return this.fields.some(({ name }) => name === key);
  }

  /** How many fields every decoded value has. */
  steadyFields(): number {
    return this.fields.filter((field) => !isOmissible(field)).length;
  }

  /** The fields that pick an open type somewhere in this one. */
  keyFields(): readonly Field[] {
    const keys = new Set(this.fields.flatMap(({ node }) => node.facts!.openKeys));
    return keys.size > 0 ? this.fields.filter(({ name }) => keys.has(name)) : [];
  }

  /** Those of them that `field` needs. */
  keysOf({ node }: Field): readonly Field[] {
    const { openKeys } = node.facts!;
    return openKeys.length > 0 ? this.fields.filter(({ name }) => openKeys.includes(name)) : [];
  }

  override verify(): void {
    verifyTags(this.fields, this.kind === 'sequence');
    const open = this.keyFields().find((field) => this.keysOf(field).length > 0);
    if (open) throw invalidSchema(`${quote(open.name)} is the key of an open type, so it cannot be one`);
    for (const field of this.fields) {
      try {
        field.default?.verify();
      } catch (error) {
        throw within(error, field.name);
      }
    }
  }

  encoder(encoders: Encoders): Encode {
    const fields = this.written().map(({ name, node, optional, default: standard }) => ({
      name,
      optional,
      inherited: isInherited(name),
      write: standard?.unlessEqual(encoders.of(node)) ?? encoders.of(node),
    }));
    const names = encoders.refusesUnknown ? new Set(fields.map(({ name }) => name)) : undefined;
    const keys = this.keyFields();
    const sorts = this.sorts();
    const { tag } = this;
    return (sink, used, value, depth) => {
      if (isEncoded(value)) return value.writeRedderEncoding(sink, used, this, depth);
      checkStruct(value);
      if (names) refuseUnknownKeys(value, names);
      const mark = (used = open(sink, used, depth));
      const { scope } = sink;
      for (let key = 0; key < keys.length; key++) {
        sink.scope = bindKey(keys[key], loadField(value, keys[key].name), encoders.mapped, sink.scope);
      }
      let index = fields.length;
      try {
        while (index-- > 0) {
          const { name, optional, inherited, write } = fields[index];
          const item = inherited ? getOwn(value, name) : value[name];
          if (item !== undefined) used = write(sink, used, item, depth - 1);
          else if (!optional) throw missingField();
        }
      } catch (error) {
        throw within(error, fields[index].name);
      }
      sink.scope = scope;
      if (sorts === 'always' || (sorts === 'unlessCer' && sink.rules !== 'cer')) sortValues(sink, used, mark, byTag);
      return close(sink, used, mark, tag);
    };
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
    const { value, level, path } = place;
    const fields = this.written();
    const locals = fields.map(({ name }) => fn.local(name));
    const load = (name: string): Code => (isInherited(name) ? js`${getOwn}(${value}, ${name})` : js`${value}[${name}]`);
    const walks = fields.filter(({ optional }) => optional).length >= MANY_OPTIONALS;
    const writes = fields.map((field, index) => {
      const inside = { value: locals[index], level: level + 1, path: [...path, field.name] };
      return js`${fn.at(inside.path)}
        ${!walks && js`const ${inside.value} = ${load(field.name)};`}
        ${fieldCode(fn, field, inside)}`;
    });
    const scope = fn.local('scope');
    const binds = this.keyFields().map(
      (field) => js`sink.scope = ${bindKey}(${constant('key', field)}, ${load(field.name)}, true, sink.scope);`,
    );
    const content = (mark: Code): Code => js`${binds.length > 0 && js`const ${scope} = sink.scope;\n${binds}`}
      ${walks && walkCode(fn, value, fields, locals, load)}
      ${writes.reverse()}
      ${fn.at(path)}
      ${binds.length > 0 && js`sink.scope = ${scope};`}
      ${this.sorts() !== 'never' && js`${sortValues}(sink, used, ${mark}, ${byTag});\n${fn.reload()}`}`;
    const names = fn.encoders.refusesUnknown && constant('names', new Set(fields.map(({ name }) => name)));
    const code = js`${checkStruct}(${value});
      ${names && js`${refuseUnknownKeys}(${value}, ${names});`}
      ${fn.wrap(this.tag + CONSTRUCTED, level, content)}`;
    return fn.unlessEncoded(this, place, code);
  }
}

function fieldCode(fn: EncoderFunction, { node, optional, default: standard }: Field, place: Place): Code {
  const { value } = place;
  if (!optional) return js`if (${value} === undefined) throw ${missingField}();\n${fn.child(node, place)}`;
  if (!standard) return js`if (${value} !== undefined) {\n${fn.child(node, place)}\n}`;
  const { encoders } = fn;
  const compare = fn.call(constant('unlessDefault', standard.unlessEqual(lateEncoder(() => encoders.of(node)))), place);
  if (!standard.isPlain()) return js`if (${value} !== undefined) {\n${compare}\n}`;
  return js`if (typeof ${value} === "object") {
    ${compare}
  } else if (${value} !== undefined && ${value} !== ${constant('default', standard.value)}) {
    ${fn.child(node, place)}
  }`;
}

/** Loads all fields at once: by walking the keys, if that pays and finds them all. See `shapes.ts`. */
function walkCode(
  fn: EncoderFunction,
  value: Code,
  fields: readonly Field[],
  locals: Code[],
  load: (name: string) => Code,
): Code {
  const walked = fn.local('walked');
  return js`let ${joined(locals, js`, `)};
    let ${walked} = false;
    if (${constant('shapes', new Shapes())}.shouldWalk(${value})) {
      length = 0;
      for (const name in ${value}) {
        const found = ${value}[name];
        length++;
        switch (name) {
          ${fields.map(({ name }, index) => js`case ${name}: ${locals[index]} = found; break;`)}
        }
      }
      ${walked} = length === Object.getOwnPropertyNames(${value}).length;
    }
    if (!${walked}) {
      ${fields.map(({ name }, index) => js`${locals[index]} = ${load(name)};`)}
    }`;
}
