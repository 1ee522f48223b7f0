import { compareRanges } from '../../core/bytes.js';
import { notCanonical, prefixPath } from '../../core/draft-error.js';
import { END, SET } from '../../core/tag.js';
import { ARRAY_WORDS } from '../../reader/budget.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { byEncoding, sortValues } from '../../writer/sort.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import type { Check, Limit } from '../limit.js';
import { type DecoderCode, type EncoderCode, Node, type NodeDecoders, type NodeEncoders } from '../node.js';
import { recordSources } from '../sources.js';
import { checkList, convert } from '../values.js';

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
  readonly isList = true;
  readonly sorted: boolean;
  readonly check: Check | undefined = undefined;
  /** Decoding stops at the item past this many, and reports the limit that says so. */
  readonly maxSize: number = Infinity;
  readonly tightest: Limit | undefined = undefined;

  constructor(
    universal: number,
    readonly item: Node,
  ) {
    super(universal, 'constructed', [item]);
    this.sorted = universal === SET;
    this.kind = this.sorted ? 'setOf' : 'sequenceOf';
  }

  override children(): readonly Node[] {
    return [this.item];
  }

  /** Its items are counted as they come. */
  override steadyParts(): readonly Node[] {
    return [];
  }

  override heapWords(): number {
    return ARRAY_WORDS;
  }

  override limited(limit: Limit): Node {
    const check = limit.checkOf(limit.what === 'size' ? lengthOf : undefined, this.check);
    const maxSize = limit.intervals.reduce((most, [, max]) => Math.max(most, Number(max)), 0);
    return this.with<List>(maxSize < this.maxSize ? { check, maxSize, tightest: limit } : { check });
  }

  encoder(encoders: NodeEncoders): Encode {
    const { check, sorted } = this;
    const write = encoders.repeated(this.item);
    return (sink, mark, value, depth) => {
      checkList(value);
      check?.(value);
      const count = value.length;
      let used = mark;
      let index = count;
      try {
        while (index-- > 0) used = write(sink, used, value[index], depth);
      } catch (error) {
        throw prefixPath(error, index);
      }
      if (sorted && count > 1 && sink.rules !== 'ber') sortValues(sink, used, mark, byEncoding);
      return used;
    };
  }

  override encodeCode(fn: EncoderCode, { value, level, path }: Place): Code {
    const { index, step } = fn.loop();
    const [count, item, mark] = ['count', 'item', 'mark'].map((hint) => fn.local(hint));
    const inside = [...path, step];
    const loop = js`for (${index} = ${count} - 1; ${index} >= 0; ${index}--) {
        ${fn.at(inside)}
        const ${item} = ${value}[${index}];
        ${fn.child(this.item, { value: item, level, path: inside })}
      }
      ${fn.at(path)}`;
    const loopAndSort = js`const ${mark} = used;
      ${loop}
      if (${count} > 1 && sink.rules !== "ber") {
        ${sortValues}(sink, used, ${mark}, ${byEncoding});
        ${fn.reload()}
      }`;
    return js`${checkList}(${value});
      ${this.check && js`${constant('check', this.check)}(${value});`}
      const ${count} = ${value}.length;
      ${this.sorted ? loopAndSort : loop}`;
  }

  decoder(decoders: NodeDecoders): Decode {
    const { check, maxSize, sorted } = this;
    const { reportsSlips, sources } = decoders;
    const decode = decoders.repeated(this.item);
    const words = this.item.leastWords();
    return (cursor) => {
      const listStart = cursor.start;
      const items: unknown[] = [];
      const bounds: number[] | undefined = sources ? [] : undefined;
      for (let previous = cursor.position, index = 0; cursor.peek() !== END; index++) {
        if (index >= maxSize) throw this.tightest!.broken('more', listStart);
        const start = cursor.position;
        try {
          if (reportsSlips) cursor.slips!.steps.push(index);
          items.push(decode(cursor));
          if (reportsSlips) cursor.slips!.steps.pop();
          if (sorted) refuseUnsorted(cursor, previous, start);
        } catch (error) {
          throw prefixPath(error, index);
        }
        cursor.count(1, words, sources ? 3 * index : index);
        bounds?.push(start, cursor.position);
        previous = start;
      }
      if (bounds && items.length > 0) recordSources(cursor, items, undefined, bounds);
      if (check) convert(check, items, listStart);
      // A first push made room for 17 items, which many short lists would waste.
      return items.length === 1 && !bounds ? [items[0]] : items;
    };
  }

  override decodeCode(fn: DecoderCode, target: Code, path: Path): Code {
    const { check, sorted, tightest } = this;
    const { sources } = fn.decoders;
    const { index, step } = fn.loop();
    const hints = ['item', 'listStart', 'previous', 'itemStart', 'bounds'];
    const [item, listStart, previous, start, bounds] = hints.map((hint) => fn.local(hint));
    const inside = [...path, step];

    const refuseMore =
      tightest &&
      js`if (${index} >= ${this.maxSize}) throw ${constant('limit', tightest)}.broken("more", ${listStart});`;
    const checkOrder =
      sorted && js`if (${index} > 0) ${refuseUnsorted}(cursor, ${previous}, ${start});\n${previous} = ${start};`;
    // A first push would make room for 17 items, and many lists have one.
    const store = js`if (${index} === 0) {
        ${target} = [${item}];
        ${sources && js`${bounds} = [${start}, cursor.position];`}
      } else {
        ${target}.push(${item});
        ${sources && js`${bounds}.push(${start}, cursor.position);`}
      }`;

    return js`${check && js`const ${listStart} = start;`}
      ${sorted && js`let ${previous} = 0;`}
      ${sources && js`let ${bounds};`}
      for (${index} = 0; ${fn.hasMore()}; ${index}++) {
        ${refuseMore}
        ${(sorted || sources) && js`const ${start} = cursor.position;`}
        let ${item};
        ${fn.at(inside)}
        ${fn.child(this.item, item, inside)}
        ${checkOrder}
        ${fn.at(path)}
        ${fn.count([this.item], sources ? js`3 * ${index}` : index)}
        ${store}
      }
      if (${index} === 0) ${target} = [];
      ${sources && js`else ${recordSources}(cursor, ${target}, undefined, ${bounds});`}
      ${check && js`${convert}(${constant('check', check)}, ${target}, ${listStart});`}`;
  }
}
