import { ENUMERATED } from '../../core/tag.js';
import type { ReadContent } from '../../reader/cursor.js';
import { readInteger } from '../../reader/integers.js';
import { writeInteger } from '../../writer/integers.js';
import type { WriteValue } from '../../writer/sink.js';
import { Leaf, type Shortcut } from '../bases/leaf.js';
import { js } from '../codegen/code.js';
import { NameTable } from '../name-table.js';

/** Up to this many names, comparing with each beats a Map. */
const FEW_NAMES = 8;

/** For the first names whose numbers are one octet. */
function shortcutFor(table: NameTable): Shortcut {
  return (fn, value, tag) => {
    const common = [...table.numbers].filter(([, number]) => number >= 0 && number < 0x80).slice(0, FEW_NAMES);
    let octet = js`-1`;
    for (const [name, number] of common.reverse()) octet = js`${value} === ${name} ? ${number} : ${octet}`;
    return js`const octet = ${octet};
      if (octet >= 0 && at >= 5) {
        length = 1;
        view.setUint8(at - 1, octet);
        ${fn.shortHeader(tag)}
        break leaf;
      }`;
  };
}

export function enumeratedNode(numbers: Readonly<Record<string, number>>, extensible: boolean): Leaf {
  const table = new NameTable(numbers, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, extensible);
  const { numberOf } = table;
  const writeEnumerated: WriteValue = (sink, used, value, tag) => writeInteger(sink, used, numberOf(value), tag);
  const readEnumerated: ReadContent = (cursor, start, end) => {
    const number = readInteger(cursor, start, end);
    const name = table.nameOf(number);
    if (name === undefined) throw cursor.error('UNREPRESENTABLE', `the ENUMERATED has no name for ${number}`);
    return name;
  };
  return new Leaf(ENUMERATED, {
    write: writeEnumerated,
    shortcut: shortcutFor(table),
    read: readEnumerated,
    comparable: !extensible,
    range: numberOf,
    identify: (name: string) => table.numbers.get(name) ?? name,
  });
}
