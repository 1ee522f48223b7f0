import { tooDeep } from '../core/error.js';
import { CONSTRUCTED } from '../core/tag.js';
import { writeLongHeader } from '../writer/header.js';
import { byEncoding, byTag, sortValues } from '../writer/sort.js';
import type { Encode } from '../writer/writer.js';
import {
  buildEncoder,
  type EncoderOf,
  fallbackEncoder,
  hasPlainDefault,
  orderedFields,
  sortsEachTime,
  unlessDefault,
} from './fallback-encoder.js';
import { inlineLeaf } from './inline-leaves.js';
import { type ChoiceNode, type Field, type LeafNode, type ListNode, type Node, perNode } from './node.js';
import { isSmall, literal, type Path, Program } from './program.js';
import {
  checkList,
  checkStruct,
  chosenName,
  convert,
  getOwn,
  invalidChoice,
  isInherited,
  missingField,
} from './values.js';

// Straight-line encoders for DER and BER. Each property load has a site of its own, so V8 sees one shape there.
// The steps, and so the errors, come in the same order as in the fallback.

/** A type's value: the variable that holds it, how deep it lies in the function, and the way there. */
interface Place {
  readonly value: string;
  readonly level: number;
  readonly path: Path;
}

/** The buffer is kept in locals, and any call that writes may have replaced it. */
const RELOAD = 'bytes=sink.bytes;view=sink.view;end=sink.end;';

export const generatedEncoder: EncoderOf = /* @__PURE__ */ perNode((node) => {
  if (node.kind === 'lazy' || node.kind === 'any') return buildEncoder(node, generatedEncoder);
  const program = new Program();
  const body = inline(program, node, { value: 'value', level: 0, path: [] });
  return program.compile<Encode>('sink,used,value,depth', `let at,length,bytes,view,end;${RELOAD}${body}return used`);
});

function callEncoder(program: Program, encode: Encode, { value, level }: Place): string {
  return `used=${program.call(encode, 'sink', 'used', value, `depth-${level}`)};${RELOAD}`;
}

function child(program: Program, node: Node, place: Place): string {
  const ownFunction = node.kind === 'lazy' || node.kind === 'any' || !isSmall(node);
  return ownFunction ? callEncoder(program, generatedEncoder(node), place) : inline(program, node, place);
}

function inline(program: Program, node: Node, place: Place): string {
  if (node.kind === 'leaf') return leaf(program, node, place);
  return unlessEncoded(program, node, place, plainValue(program, node, place));
}

function unlessEncoded(program: Program, node: Node, place: Place, code: string): string {
  const { value } = place;
  const isEncoded = `${node.kind === 'leaf' ? `typeof ${value}==="object"&&` : ''}typeof ${value}?.writeRedderEncoding==="function"`;
  const copy = `used=${value}.writeRedderEncoding(sink,used,${program.constant(fallbackEncoder(node))},depth-${place.level});${RELOAD}`;
  return `if(${isEncoded}){${copy}}else{${code}}`;
}

function plainValue(program: Program, node: Node, place: Place): string {
  const { value, level } = place;
  const inside = { ...place, level: level + 1 };
  switch (node.kind) {
    case 'sequence':
    case 'set': {
      const fields = orderedFields(node).map((each) => field(program, each, inside));
      const sort = (mark: string): string =>
        sortsEachTime(node) ? `${program.call(sortValues, 'sink', 'used', mark, program.constant(byTag))};` : '';
      const content = fields.reverse().join('') + program.at(place.path);
      return `${program.call(checkStruct, value)};${wrap(program, node.tag + CONSTRUCTED, level, (mark) => content + sort(mark))}`;
    }
    case 'list':
      return list(program, node, place);
    case 'choice':
      return choice(program, node, place);
    case 'explicit':
    case 'containing': {
      const identifier = node.tag + (node.kind === 'explicit' ? CONSTRUCTED : 0);
      return wrap(program, identifier, level, () => child(program, node.inner, inside));
    }
    case 'map': {
      const mapped = program.local();
      const inner = child(program, node.inner, { ...place, value: mapped });
      return `${mapped}=${program.call(convert, program.constant(node.encode), value)};${inner}`;
    }
    default:
      return child(program, node, place);
  }
}

/** The header for `length` content octets: one store, if the length is short. */
function header(program: Program, identifier: number): string {
  const short = `if(length<128&&(at=end-used-2|0)>=0){view.setUint16(at,${identifier}|length<<8,true);used=used+2|0}else`;
  const long = `{used=${program.call(writeLongHeader, 'sink', 'used', identifier, 'length')};${RELOAD}}`;
  return identifier < 256 ? short + long : long;
}

function wrap(program: Program, identifier: number, level: number, content: (mark: string) => string): string {
  const mark = program.local();
  const open = `if(depth<=${level})throw ${program.call(tooDeep)};${mark}=used;`;
  return `${open}${content(mark)}length=used-${mark}|0;${header(program, identifier)}`;
}

function leaf(program: Program, node: LeafNode, place: Place): string {
  const { write, tag, check } = node;
  const { value } = place;
  const everyday = tag < 256 ? inlineLeaf(program, node, value, header(program, tag)) : '';
  const call = `used=${program.call(write, 'sink', 'used', value, tag)};${RELOAD}`;
  // A limit is checked on plain values only, so the pre-encoded ones leave by the outer label.
  const general = unlessEncoded(program, node, place, `${call}break leaf`);
  return `done:{leaf:{at=end-used|0;${everyday}${general}break done}${check ? program.call(check, value) : ''}}`;
}

function field(program: Program, each: Field, parent: Place): string {
  const { name, node } = each;
  const value = program.local();
  const place = { value, level: parent.level, path: [...parent.path, name] };
  const load = isInherited(name)
    ? program.call(getOwn, parent.value, literal(name))
    : `${parent.value}[${literal(name)}]`;
  let write: string;
  if (each.default) {
    write = callEncoder(program, unlessDefault(each, generatedEncoder(node)), place);
    if (hasPlainDefault(each)) {
      const differs = `${value}!==${program.constant(each.default.value)}`;
      write = `if(typeof ${value}==="object"){${write}}else if(${differs}){${child(program, node, place)}}`;
    }
  } else {
    write = child(program, node, place);
  }
  const absent = each.optional ? '' : `else throw ${program.call(missingField)};`;
  return `${program.at(place.path)}${value}=${load};if(${value}!==undefined){${write}}${absent}`;
}

function list(program: Program, node: ListNode, { value, level, path }: Place): string {
  const [index, step] = program.loop();
  const [count, item] = [program.local(), program.local()];
  const itemPath = [...path, step];
  const write = child(program, node.inner, { value: item, level: level + 1, path: itemPath });
  const loop = `for(${index}=(${count}=${value}.length)-1;${index}>=0;${index}--){${program.at(itemPath)}${item}=${value}[${index}];${write}}`;
  const sort = (mark: string): string =>
    `if(${count}>1&&sink.rules!=="ber")${program.call(sortValues, 'sink', 'used', mark, program.constant(byEncoding))};`;
  return (
    `${program.call(checkList, value)};${node.check ? `${program.call(node.check, value)};` : ''}` +
    wrap(program, node.tag + CONSTRUCTED, level, (mark) => loop + program.at(path) + (node.sorted ? sort(mark) : ''))
  );
}

function choice(program: Program, node: ChoiceNode, { value, level, path }: Place): string {
  const chosen = program.local();
  const invalid = `throw ${program.call(invalidChoice, program.constant(node), value)};`;
  const cases = node.fields.map(({ name, node: alternative }) => {
    // A variable for each, since V8 would box a large number to share one with a string.
    const place = { value: program.local(), level, path: [...path, name] };
    const load = `if((${place.value}=${value}[${literal(name)}])===undefined)${invalid}`;
    return `case ${literal(name)}:${load}${program.at(place.path)}${child(program, alternative, place)}break;`;
  });
  // As `chosenName`, with a loop of its own for V8 to learn this value's shapes.
  return (
    `${program.call(checkStruct, value)};${chosen}="";length=0;` +
    `for(const name in ${value}){${chosen}=name;length++}if(length>1)${chosen}=${program.call(chosenName, value)};` +
    `switch(${chosen}){${cases.join('')}default:${invalid}}${program.at(path)}`
  );
}
