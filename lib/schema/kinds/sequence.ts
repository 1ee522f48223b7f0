import { quote } from '../../core/error.js';
import { END, SEQUENCE } from '../../core/tag.js';
import { readAny } from '../../reader/bits.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import { type Code, constant, joined, js } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { Path } from '../codegen/function.js';
import { ANY_TAG, type Decoders, invalidSchema, tagsOf } from '../node.js';
import { isInherited, type Struct } from '../values.js';
import { type Field, isOmissible, tagSet, UNKNOWN } from '../fields/field.js';
import { lenientDecoder } from '../fields/lenient-sequence.js';
import { MANY_OPTIONALS, Shapes, storeAny } from '../fields/shapes.js';
import { StructReader } from '../fields/struct-reader.js';
import { bindKey, StructNode, type StructOptions } from '../fields/struct.js';
import type { Clashes } from '../fields/additions.js';

/** A SEQUENCE: fields in the order in which they are declared. */
export class Sequence extends StructNode {
  readonly kind = 'sequence';
  /** The index of the field that additions come before, or the count of fields (X.680 52.1). */
  readonly insertionPoint: number;

  constructor(fields: readonly Field[], options: StructOptions | undefined) {
    super(SEQUENCE, fields, options);
    const before = options?.additionsBefore;
    this.insertionPoint = before === undefined ? fields.length : fields.findIndex(({ name }) => name === before);
    if (this.insertionPoint < 0) throw invalidSchema(`additionsBefore names no field: ${quote(String(before))}`);
  }

  protected written(): readonly Field[] {
    const { fields, additions, insertionPoint } = this;
    return additions ? [...fields.slice(0, insertionPoint), additions, ...fields.slice(insertionPoint)] : fields;
  }

  protected sorts(): 'never' {
    return 'never';
  }

  /** The tags that can come next from a field on: its own, and those after it as far as a required one. */
  private tagsFrom(index: number): Set<number> {
    let last = index;
    while (this.fields[last]?.optional) last++;
    return tagSet(this.fields.slice(index, last + 1));
  }

  /** A tag of the last optional fields is no first addition, but misplaced. After one addition, all are (X.680 52.7). */
  protected clashes(): Clashes {
    const { fields, insertionPoint } = this;
    let first = insertionPoint;
    while (first > 0 && fields[first - 1].optional) first--;
    const [earlier, later] = [tagSet(fields.slice(first, insertionPoint)), this.tagsFrom(insertionPoint)];
    return (tag, index) => later.has(tag) || later.has(ANY_TAG) || (index === 0 && earlier.has(tag));
  }

  /** Whether a field takes tags that it does not know. An optional one leaves them to the additions, if those are next. */
  private isOpen(index: number): boolean {
    const { fields, extensible, insertionPoint } = this;
    if (!fields[index].node.takesUnknownTags()) return false;
    return (
      !extensible || index >= insertionPoint || fields.slice(index, insertionPoint).some(({ optional }) => !optional)
    );
  }

  /** Tells by the next tag whether a field is there. */
  matcher(index: number): (tag: number) => boolean {
    const tags = tagsOf(this.fields[index].node);
    if (tags[0] === ANY_TAG) return (tag) => tag !== END;
    if (!this.isOpen(index)) return (tag) => tags.includes(tag);
    const later = this.fields[index].optional ? this.tagsFrom(index + 1) : new Set();
    return (tag) => tags.includes(tag) || (tag !== END && !later.has(tag) && !later.has(ANY_TAG));
  }

  /** Steps over what a later version of the type added, and returns it if it is kept. */
  private additionsReader(): (cursor: Cursor) => Uint8Array[] | undefined {
    const clashes = this.clashes();
    return (cursor) => {
      let kept: Uint8Array[] | undefined;
      for (let index = 0, tag; (tag = cursor.peek()) !== END && !clashes(tag, index); index++) {
        if (this.additions) {
          (kept ??= []).push(readAny(cursor));
          cursor.count(1);
        } else {
          cursor.skip();
        }
      }
      return kept;
    };
  }

  override hasDecodeCode(): boolean {
    return this.fields.every((field, index) => this.keysOf(field).every((key) => this.fields.indexOf(key) < index));
  }

  decoder(decoders: Decoders): Decode {
    if (decoders.lenient) return lenientDecoder(this, this.clashes(), decoders);
    const { tag, fields } = this;
    const reader = new StructReader(this, decoders, this.hasDecodeCode());
    const matchers = fields.map(({ optional }, index) => (optional ? this.matcher(index) : undefined));
    const insertionPoint = this.extensible ? this.insertionPoint : -1;
    const readAdditions = this.extensible ? this.additionsReader() : undefined;
    return (cursor) => {
      const outer = cursor.enter(tag);
      const struct: Struct = {};
      const bounds = reader.begin();
      let additions: Uint8Array[] | undefined;
      for (let index = 0; ; index++) {
        if (index === insertionPoint) additions = readAdditions!(cursor);
        if (index === fields.length) break;
        if (matchers[index]?.(cursor.peek()) ?? true) reader.read(cursor, struct, bounds, index);
        else reader.fill(cursor, struct, index);
      }
      if (additions) struct[UNKNOWN] = additions;
      reader.finish(cursor, struct, bounds);
      cursor.leave(outer);
      return struct;
    };
  }

  override decodeCode(fn: DecoderFunction, target: Code, path: Path): Code {
    const { fields, extensible, insertionPoint } = this;
    const { sources } = fn.decoders;
    const locals = fields.map(({ name }) => ({
      value: fn.local(name),
      start: fn.local(`${name}Start`),
      end: fn.local(`${name}End`),
    }));
    const additions = fn.local('additions');
    // Stores come last and together, where V8 folds them into the allocation; but not if each needs a second branch.
    const shapes =
      fields.filter(({ optional }) => optional).length >= MANY_OPTIONALS && constant('shapes', new Shapes());
    const storeNow = (name: string, value: Code): Code | false =>
      shapes &&
      (isInherited(name)
        ? fn.store(target, name, value)
        : js`if (${shapes}.many) ${storeAny}(${target}, ${name}, ${value});\nelse ${fn.store(target, name, value)}`);
    /** Whether `tag` is up to date when a field's turn comes. */
    const isPeeked = (index: number): boolean =>
      fields[index]?.optional && fields[index - 1]?.optional && !(extensible && index === insertionPoint);

    const reads = fields.map((field, index) => {
      const { value, start, end } = locals[index];
      const read = js`${this.fieldCode(fn, field, value, [...path, field.name], (key) => locals[fields.indexOf(key)].value)}
        ${field.default && js`${constant('default', field.default)}.refuseWritten(cursor, ${start});`}
        ${sources && js`${end} = cursor.position;`}
        ${fn.at(path)}
        ${storeNow(field.name, value)}`;
      const declare = js`let ${value}${(field.optional || sources) && js`, ${start} = -1`}${sources && js`, ${end} = -1`};`;
      if (!field.optional) return js`${declare}\n${sources && js`${start} = cursor.position;`}\n${read}`;
      return js`${declare}
        ${!isPeeked(index) && js`tag = cursor.peek();`}
        if (${this.matchCode(index)}) {
          ${start} = cursor.position;
          ${read}
          ${isOmissible(field) && js`cursor.items--;`}
          ${isPeeked(index + 1) && js`tag = cursor.peek();`}
        }${field.default && js` else {\n${value} = ${constant('makeDefault', field.default.maker(true))}(cursor);\n${storeNow(field.name, value)}\n}`}`;
    });
    if (extensible) {
      const call = js`${constant('readAdditions', this.additionsReader())}(cursor)`;
      reads.splice(
        insertionPoint,
        0,
        js`const ${additions} = cursor.position === cursor.limit && !cursor.indefinite ? undefined : ${call};`,
      );
    }
    const stores = fields.map(({ name, optional, default: standard }, index) => {
      const { value, start } = locals[index];
      return js`${optional && !standard && js`if (${start} >= 0) `}${fn.store(target, name, value)}`;
    });
    const content = js`${shapes ? js`${target} = {};\n${reads}\nif (!${shapes}.many) ${shapes}.note(${target});` : js`${reads}\n${target} = {};\n${stores}`}
      ${this.additions && js`if (${additions}) ${fn.store(target, UNKNOWN, additions)}`}
      ${fn.count(this.steadyFields())}
      ${fn.recordFields(target, fields, locals)}`;
    return fn.inside(this.tag, content);
  }

  private matchCode(index: number): Code {
    const tags = tagsOf(this.fields[index].node);
    if (tags[0] === ANY_TAG) return js`tag !== ${END}`;
    if (this.isOpen(index)) return js`${constant('matches', this.matcher(index))}(tag)`;
    return joined(
      tags.map((tag) => js`tag === ${tag}`),
      js` || `,
    );
  }

  private fieldCode(fn: DecoderFunction, field: Field, value: Code, path: Path, valueOf: (key: Field) => Code): Code {
    const read = js`${fn.at(path)}\n${fn.child(field.node, value, path)}`;
    const keys = this.keysOf(field);
    if (keys.length === 0) return read;
    const scope = fn.local('scope');
    return js`const ${scope} = cursor.scope;
      ${keys.map((key) => js`cursor.scope = ${bindKey}(${constant('key', key)}, ${valueOf(key)}, true, cursor.scope);`)}
      ${read}
      cursor.scope = ${scope};`;
  }
}
