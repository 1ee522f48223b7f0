import { END } from '../../core/tag.js';
import { type Code, commaList, constant, joined, js } from '../codegen/code.js';
import type { Path } from '../codegen/function.js';
import { type DecoderCode, tagsOf, takesAnyTag } from '../node.js';
import { isInherited } from '../values.js';
import { FieldCode } from './field-code.js';
import { isOmissible, UNKNOWN } from './field.js';
import { LenientSequence } from './lenient-sequence.js';
import type { SequenceOrder } from './sequence-order.js';
import { MANY_OPTIONALS, Shapes, storeAny } from './shapes.js';
import type { StructNode } from './struct.js';

/** Generates the code that decodes the fields of a SEQUENCE, in three steps: declare, read, store. */
export class SequenceCode {
  private readonly fieldCode: FieldCode;
  private readonly indexes: readonly number[];
  /** Present if there are so many optional fields that the values may have many shapes. */
  private readonly shapes: Code | undefined;

  constructor(
    private readonly node: StructNode,
    private readonly order: SequenceOrder,
    private readonly fn: DecoderCode,
    private readonly target: Code,
    path: Path,
  ) {
    this.fieldCode = new FieldCode(node, fn, path);
    this.indexes = [...node.fields.keys()];
    const optionals = node.fields.filter(({ optional }) => optional).length;
    this.shapes = optionals >= MANY_OPTIONALS ? constant('shapes', new Shapes()) : undefined;
  }

  /** For DER and BER. */
  strict(): Code {
    const { node, order, fn, target, shapes } = this;
    const reads = this.indexes.map((index) => this.readStrictly(index));
    const additions = fn.local('additions');
    if (node.extensible) reads.splice(order.insertionPoint, 0, this.readAdditions(additions));
    // Stores come last and together, where V8 folds them into the allocation; but not if each needs a second branch.
    const readAndStore = shapes ? js`${target} = {};\n${reads}\n${this.noteShape()}` : js`${reads}\n${this.storeAll()}`;
    return js`${this.declareAll()}
      ${readAndStore}
      ${node.additions && js`if (${additions}) ${fn.store(target, UNKNOWN, additions)}`}
      ${this.fieldCode.record(target)}`;
  }

  /** For lenient rules. It reads the fields that come in order, and leaves anything else to `LenientSequence`. */
  lenient(): Code {
    const { node, order, fn, target, fieldCode } = this;
    const [inOrder, isDone] = [fn.local('inOrder'), fn.local('isDone')];
    const reads = this.indexes.map((index) => this.readLeniently(index, js`break ${inOrder};`));
    const defaults = this.indexes.map((index) => this.fillDefault(index));
    const values = commaList(fieldCode.locals.map(({ value }) => value));
    const { decoders } = fn;
    const rest = { sequence: undefined, make: () => new LenientSequence(node, order, decoders) };
    const slot = constant('lenient', rest);
    return js`${this.declareAll()}
      let ${isDone} = false;
      ${inOrder}: {
        ${reads}
        ${isDone} = cursor.peek() === ${END};
      }
      if (${isDone}) {
        ${defaults}
        ${this.storeAll()}
        ${fieldCode.record(target)}
      } else {
        ${slot}.sequence ??= ${slot}.make();
        ${target} = ${slot}.sequence.resume(cursor, [${values}], ${fieldCode.bounds()});
      }`;
  }

  private declareAll(): Code[] {
    return this.indexes.map((index) => this.fieldCode.declare(index));
  }

  private readStrictly(index: number): Code {
    const field = this.node.fields[index];
    const storeNow = this.shapes && this.store(index);
    const read = js`${this.fieldCode.read(index)}\n${storeNow}`;
    if (!field.optional) return read;
    const { value } = this.fieldCode.locals[index];
    const fill = field.default && js` else {\n${value} = ${this.fieldCode.defaultOf(field)};\n${storeNow}\n}`;
    if (field.node.readsToEnd()) {
      return js`if (${constant('isPresent', this.order.presenceTest(index))}(cursor)) {\n${read}\n}${fill}`;
    }
    return js`${!this.isPeeked(index) && js`tag = cursor.peek();`}
      if (${this.matches(index)}) {
        ${read}
        ${this.isPeeked(index + 1) && js`tag = cursor.peek();`}
      }${fill}`;
  }

  private readLeniently(index: number, giveUp: Code): Code {
    const { node, fieldCode } = this;
    const field = node.fields[index];
    // A key that has not come may still come, out of order.
    const waits = node.keysOf(field).map((key) => js`if (${fieldCode.locals[key.index].start} < 0) ${giveUp}`);
    const peek = !node.fields[index - 1]?.optional && js`tag = cursor.peek();`;
    if (!field.optional)
      return js`${peek}\nif (!(${this.matches(index)})) ${giveUp}\n${waits}\n${fieldCode.read(index)}`;
    return js`${peek}
      if (${this.matches(index)}) {
        ${waits}
        ${fieldCode.read(index)}
        ${index + 1 < node.fields.length && js`tag = cursor.peek();`}
      }`;
  }

  /** Whether `tag` is up to date when a field's turn comes. */
  private isPeeked(index: number): boolean {
    const { fields, extensible } = this.node;
    const followsAdditions = extensible && index === this.order.insertionPoint;
    return fields[index]?.optional && fields[index - 1]?.optional && !followsAdditions;
  }

  /** A condition: `tag` is that of the field. */
  private matches(index: number): Code {
    const { node } = this.node.fields[index];
    if (takesAnyTag(node)) return js`tag !== ${END}`;
    if (this.order.takesUnknownTags(index)) return js`${constant('matches', this.order.matcher(index))}(tag)`;
    const comparisons = tagsOf(node).map((tag) => js`tag === ${tag}`);
    return joined(comparisons, js` || `);
  }

  private readAdditions(additions: Code): Code {
    const keeps = this.node.additions ? js`true` : js`false`;
    return js`let ${additions};
      if (cursor.position < cursor.limit || cursor.indefinite) {
        ${additions} = ${constant('order', this.order)}.readAdditions(cursor, ${keeps});
      }`;
  }

  private fillDefault(index: number): Code | undefined {
    const field = this.node.fields[index];
    const { value, start } = this.fieldCode.locals[index];
    return field.default && js`if (${start} < 0) ${value} = ${this.fieldCode.defaultOf(field)};`;
  }

  private storeAll(): Code {
    const stores = this.node.fields.map((field, index) => {
      const { start } = this.fieldCode.locals[index];
      return isOmissible(field) ? js`if (${start} >= 0) {\n${this.store(index)}\n}` : this.store(index);
    });
    return js`${this.target} = {};\n${stores}\n${this.noteShape()}`;
  }

  private store(index: number): Code {
    const { target, shapes } = this;
    const { name } = this.node.fields[index];
    const { value } = this.fieldCode.locals[index];
    const plain = this.fn.store(target, name, value);
    if (!shapes || isInherited(name)) return plain;
    return js`if (${shapes}.many) ${storeAny}(${target}, ${name}, ${value});\nelse ${plain}`;
  }

  private noteShape(): Code | undefined {
    const { shapes } = this;
    return shapes && js`if (!${shapes}.many) ${shapes}.note(${this.target});`;
  }
}
