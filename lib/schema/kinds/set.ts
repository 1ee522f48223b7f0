import { notCanonical } from '../../core/error.js';
import { compareTags, END, SET } from '../../core/tag.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import { type Code, constant, joined, js } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { Path } from '../codegen/function.js';
import { ANY_TAG, type Decoders, tagsOf } from '../node.js';
import { missingField, type Struct } from '../values.js';
import { type Field, indexByTag, isOmissible, twice } from '../fields/field.js';
import { readAddition, StructReader } from '../fields/struct-reader.js';
import { StructNode, type StructOptions } from '../fields/struct.js';
import type { Clashes } from '../fields/additions.js';

function checkOrder(cursor: Cursor, previous: number, rank: number): number {
  if (cursor.canonical && compareTags(previous, rank) > 0) throw notCanonical('SET out of order', cursor.position);
  return rank;
}

/** Whether one of the field's known tags is among the rest of the SET. */
function comesLater(cursor: Cursor, { node }: Field): boolean {
  const { position } = cursor;
  let tag: number;
  while ((tag = cursor.peek()) !== END && !tagsOf(node).includes(tag)) cursor.skip();
  cursor.position = position;
  return tag !== END;
}

/** A SET: fields in any order, which for DER and CER is that of their tags. */
export class SetNode extends StructNode {
  readonly kind = 'set';

  constructor(fields: readonly Field[], options: StructOptions | undefined) {
    super(SET, fields, options);
  }

  /** By each field's smallest tag (X.690 9.3). */
  protected written(): readonly Field[] {
    const sorted = [...this.fields].sort((a, b) => compareTags(tagsOf(a.node)[0], tagsOf(b.node)[0]));
    return this.additions ? [...sorted, this.additions] : sorted;
  }

  /** In DER, an untagged CHOICE takes its place by the tag that it has this time (X.690 10.3). */
  protected sorts(): 'never' | 'always' | 'unlessCer' {
    if (this.fields.some(({ node }) => tagsOf(node).length > 1 || node.takesUnknownTags())) return 'unlessCer';
    return this.additions ? 'always' : 'never';
  }

  protected clashes(): Clashes {
    const indexOf = indexByTag(this.fields);
    return (tag) => indexOf(tag) >= 0;
  }

  decoder(decoders: Decoders): Decode {
    const { fields, extensible } = this;
    const reader = new StructReader(this, decoders, false);
    const indexOf = indexByTag(fields);
    // An unknown tag belongs to an extensible CHOICE that has not come yet, unless it could be an addition.
    const open = [...fields.keys()].filter(
      (index) => fields[index].node.takesUnknownTags() && !(extensible && fields[index].optional),
    );
    return (cursor) => {
      const start = cursor.position;
      const outer = cursor.enter(this.tag);
      const struct: Struct = {};
      const bounds = reader.begin()!;
      let waiting: number[] | undefined;
      for (let previous = END, tag; (tag = cursor.peek()) !== END;) {
        let index = indexOf(tag);
        if (index < 0) {
          waiting ??= open.filter((each) => bounds[2 * each] < 0 && !comesLater(cursor, fields[each]));
          index = waiting.shift() ?? -1;
        }
        if (index < 0 && !extensible) throw cursor.unexpected('a field of the SET');
        if (index >= 0 && bounds[2 * index] >= 0) throw twice(cursor, fields[index].name);
        if (cursor.canonical) {
          const tags = index >= 0 && cursor.rules === 'cer' ? tagsOf(fields[index].node) : undefined;
          const rank = tags && tags[0] > 0 ? tags[0] : tag; // X.690 9.3, 10.3
          previous = checkOrder(cursor, previous, rank);
        }
        if (index >= 0) reader.read(cursor, struct, bounds, index);
        else readAddition(this, cursor, struct);
      }
      reader.fillAbsent(cursor, struct, bounds, start);
      reader.finish(cursor, struct, bounds);
      cursor.leave(outer);
      return struct;
    };
  }

  override hasDecodeCode(): boolean {
    const isPlain = ({ node }: Field): boolean => !node.takesUnknownTags() && tagsOf(node)[0] !== ANY_TAG;
    return this.fields.every(isPlain) && this.keyFields().length === 0;
  }

  override decodeCode(fn: DecoderFunction, target: Code, path: Path): Code {
    const { fields } = this;
    const { sources } = fn.decoders;
    const [first, previous] = [fn.local('setStart'), fn.local('previous')];
    const locals = fields.map(({ name }) => ({ start: fn.local(`${name}Start`), end: fn.local(`${name}End`) }));
    const order = js`${previous} = ${checkOrder}(cursor, ${previous}, tag);`;
    const cases = fields.map(({ name, node, default: standard }, index) => {
      const { start, end } = locals[index];
      const value = fn.local(name);
      return js`${joined(
        tagsOf(node).map((tag) => js`case ${tag}:`),
        js` `,
      )} {
        if (${start} >= 0) throw ${twice}(cursor, ${name});
        ${order}
        ${start} = cursor.position;
        let ${value};
        ${fn.at([...path, name])}
        ${fn.child(node, value, [...path, name])}
        ${standard && js`${constant('default', standard)}.refuseWritten(cursor, ${start});`}
        ${fn.at(path)}
        ${sources && js`${end} = cursor.position;`}
        ${fn.store(target, name, value)}
        ${isOmissible(fields[index]) && js`cursor.items--;`}
        break;
      }`;
    });
    const unknown = this.extensible
      ? js`${order}\n${readAddition}(${constant('type', this)}, cursor, ${target});`
      : js`throw cursor.unexpected("a field of the SET");`;
    const absent = fields.map(({ name, optional, default: standard }, index) => {
      const fill = standard
        ? js`${fn.store(target, name, js`${constant('makeDefault', standard.maker(true))}(cursor)`)}`
        : !optional && js`${fn.at([...path, name])}\nthrow ${missingField}(${first});`;
      return fill && js`if (${locals[index].start} < 0) {\n${fill}\n}`;
    });
    const content = js`let ${previous} = ${END};
      ${locals.map(({ start, end }) => js`let ${start} = -1${sources && js`, ${end} = -1`};`)}
      ${target} = {};
      while ((tag = cursor.peek()) !== ${END}) {
        switch (tag) {
          ${cases}
          default: {
            ${unknown}
          }
        }
      }
      ${absent}
      ${fn.count(this.steadyFields())}
      ${fn.recordFields(target, fields, locals)}`;
    return js`const ${first} = cursor.position;\n${fn.inside(this.tag, content)}`;
  }
}
