import { compareRanges } from '../../core/bytes.js';
import { notCanonical, within } from '../../core/error.js';
import { CONSTRUCTED, END, SET } from '../../core/tag.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { byEncoding, sortValues } from '../../writer/sort.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import type { Check, Limit } from '../limit.js';
import { type Decoders, type Encoders, Node } from '../node.js';
import { recordSources } from '../sources.js';
import { checkList, convert, isEncoded } from '../values.js';
import { close, open } from '../engine/envelope.js';

/** X.690 11.6: the item from `start` to here may not sort before the one from `previous` to `start`. */
function refuseUnsorted(cursor: Cursor, previous: number, start: number): void {
  const { bytes, position } = cursor;
  if (cursor.canonical && compareRanges(bytes, previous, start, bytes, start, position) > 0) {
    throw notCanonical('SET OF out of order', start);
  }
}

const lengthOf = (items: readonly unknown[]): number => items.length;

/** SEQUENCE OF and SET OF. */
export class List extends Node {
  readonly kind: 'sequenceOf' | 'setOf';
  declare readonly tag: number;
  readonly check: Check | undefined = undefined;
  /** Decoding stops at the item past this many, and reports the limit that says so. */
  readonly maxSize: number = Infinity;
  readonly tightest: Limit | undefined = undefined;

  constructor(
    universal: number,
    private readonly item: Node,
  ) {
    super(universal, [item]);
    this.kind = universal === SET ? 'setOf' : 'sequenceOf';
  }

  override children(): readonly Node[] {
    return [this.item];
  }

  override limited(limit: Limit): Node {
    const check = limit.checkOf(limit.what === 'size' ? lengthOf : undefined, this.check);
    const maxSize = limit.intervals.reduce((most, [, max]) => Math.max(most, Number(max)), 0);
    return this.with<List>(maxSize < this.maxSize ? { check, maxSize, tightest: limit } : { check });
  }

  encoder(encoders: Encoders): Encode {
    const { tag, check } = this;
    const sorted = this.kind === 'setOf';
    const write = encoders.of(this.item);
    return (sink, used, value, depth) => {
      if (!Array.isArray(value) && isEncoded(value)) return value.writeRedderEncoding(sink, used, this, depth);
      checkList(value);
      check?.(value);
      const mark = (used = open(sink, used, depth));
      const count = value.length;
      let index = count;
      try {
        while (index-- > 0) used = write(sink, used, value[index], depth - 1);
      } catch (error) {
        throw within(error, index);
      }
      if (sorted && count > 1 && sink.rules !== 'ber') sortValues(sink, used, mark, byEncoding);
      return close(sink, used, mark, tag);
    };
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
    const { value, level, path } = place;
    const [index, step] = fn.loop();
    const [count, item] = [fn.local('count'), fn.local('item')];
    const sort = (mark: Code): Code => js`if (${count} > 1 && sink.rules !== "ber") {
      ${sortValues}(sink, used, ${mark}, ${byEncoding});
      ${fn.reload()}
    }`;
    const content = (mark: Code): Code => js`const ${count} = ${value}.length;
      for (${index} = ${count} - 1; ${index} >= 0; ${index}--) {
        ${fn.at([...path, step])}
        const ${item} = ${value}[${index}];
        ${fn.child(this.item, { value: item, level: level + 1, path: [...path, step] })}
      }
      ${fn.at(path)}
      ${this.kind === 'setOf' && sort(mark)}`;
    const code = js`${checkList}(${value});
      ${this.check && js`${constant('check', this.check)}(${value});`}
      ${fn.wrap(this.tag + CONSTRUCTED, level, content)}`;
    return fn.unlessEncoded(this, place, code);
  }

  decoder(decoders: Decoders): Decode {
    const { tag, check, maxSize } = this;
    const sorted = this.kind === 'setOf';
    const decode = decoders.of(this.item);
    return (cursor) => {
      const listStart = cursor.position;
      const outer = cursor.enter(tag);
      const items: unknown[] = [];
      const bounds: number[] | undefined = decoders.sources ? [] : undefined;
      for (let previous = cursor.position, index = 0; cursor.peek() !== END; index++) {
        if (index >= maxSize) throw this.tightest!.broken('more', listStart);
        const start = cursor.position;
        const steps = decoders.lenient ? cursor.slips?.steps : undefined;
        try {
          steps?.push(index);
          items.push(decode(cursor));
          steps?.pop();
          if (sorted) refuseUnsorted(cursor, previous, start);
        } catch (error) {
          throw within(error, index);
        }
        cursor.count(1);
        bounds?.push(start, cursor.position);
        previous = start;
      }
      if (bounds) recordSources(cursor, items, undefined, bounds);
      cursor.leave(outer);
      if (check) convert(check, items, listStart);
      return items;
    };
  }

  override decodeCode(fn: DecoderFunction, target: Code, path: Path): Code {
    const [index, step] = fn.loop();
    const [item, first, previous, start, bounds] = ['item', 'listStart', 'previous', 'itemStart', 'bounds'].map(
      (hint) => fn.local(hint),
    );
    const { sources } = fn.decoders;
    const sorted = this.kind === 'setOf';
    // A first push would make room for 17 items, and many lists have one.
    const content = js`${sorted && js`let ${previous} = 0;`}
      ${sources && js`let ${bounds};`}
      for (${index} = 0; cursor.peek() !== ${END}; ${index}++) {
        ${this.tightest && js`if (${index} >= ${this.maxSize}) throw ${constant('limit', this.tightest)}.broken("more", ${first});`}
        ${(sorted || sources) && js`const ${start} = cursor.position;`}
        let ${item};
        ${fn.at([...path, step])}
        ${fn.child(this.item, item, [...path, step])}
        ${sorted && js`if (${index} > 0) ${refuseUnsorted}(cursor, ${previous}, ${start});\n${previous} = ${start};`}
        ${fn.at(path)}
        ${fn.count(1)}
        if (${index} === 0) {
          ${target} = [${item}];
          ${sources && js`${bounds} = [${start}, cursor.position];`}
        } else {
          ${target}.push(${item});
          ${sources && js`${bounds}.push(${start}, cursor.position);`}
        }
      }
      if (${index} === 0) ${target} = [];
      ${sources && js`else ${fn.record(target, undefined, bounds)}`}`;
    const code = js`${this.tightest && js`const ${first} = cursor.position;`}\n${fn.inside(this.tag, content)}`;
    return fn.checked(this.check, target, code);
  }
}
