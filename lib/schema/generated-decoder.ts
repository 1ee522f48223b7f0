import { CONSTRUCTED, END } from '../core/tag.js';
import { readChunked } from '../reader/chunks.js';
import {
  additionSkipper,
  buildDecoder,
  type Decode,
  type DecoderOf,
  defaultMaker,
  noAlternative,
  refuseDefault,
  refuseUnsorted,
} from './fallback-decoder.js';
import { generatedAscii } from './generated-ascii.js';
import { ANY_TAG, type ChoiceNode, type ListNode, type Node, perNode, type StructNode, tagsOf } from './node.js';
import { isSmall, literal, type Path, Program } from './program.js';
import { convert, isInherited, setOwn } from './values.js';

// Straight-line decoders for DER and BER. The steps, and so the errors, come in the same order as in the fallback.

const GENERATED_KINDS = ['leaf', 'sequence', 'list', 'choice', 'explicit'];

export const generatedDecoder: DecoderOf = /* @__PURE__ */ perNode((node) => {
  if (!GENERATED_KINDS.includes(node.kind)) return buildDecoder(node, generatedDecoder);
  const program = new Program();
  return program.compile<Decode>(
    'reader',
    `reader.ascii=${program.constant(generatedAscii)};const bytes=reader.bytes;let value,tag,start,content,end;${inline(program, node, [], 'value')}return value`,
  );
});

/** Code that decodes a value into the variable `target`. */
function child(program: Program, node: Node, path: Path, target: string): string {
  return GENERATED_KINDS.includes(node.kind) && isSmall(node)
    ? inline(program, node, path, target)
    : `${target}=${program.call(generatedDecoder(node), 'reader')};`;
}

function inline(program: Program, node: Node, path: Path, target: string): string {
  const code = unchecked(program, node, path, target);
  if (!('check' in node)) return code;
  const start = program.local();
  return `${start}=reader.position;${code}${program.call(convert, program.constant(node.check), target, start)};`;
}

/** A condition that sets `start`, `content` and `end` for a DER length below 65,536. Other headers are left to the reader. */
function hasPlainHeader(program: Program, identifier: number): string {
  const long = `(end=${program.call(longLength, 'bytes', 'content')})>0&&(content+=end>255?2:1)`;
  return `(content=(start=reader.position)+2)<=reader.limit&&bytes[start]===${identifier}&&((end=bytes[start+1])<128||${long})&&(end+=content)<=reader.limit`;
}

/** The length in the one or two octets at `at`, if the octet before says so and the form is the shortest; else 0. */
function longLength(bytes: Uint8Array, at: number): number {
  if (bytes[at - 1] === 0x81) return bytes[at] > 0x7f ? bytes[at] : 0;
  return bytes[at - 1] === 0x82 && bytes[at] > 0 ? (bytes[at] << 8) | bytes[at + 1] : 0;
}

function unchecked(program: Program, node: Node, path: Path, target: string): string {
  const inside = (tag: number, content: string): string => {
    const outer = program.local();
    const enter = `${outer}=reader.limit;reader.limit=end;reader.position=content;reader.depth--`;
    const leave = `if(${outer}>=0&&reader.position===reader.limit&&!reader.indefinite){reader.limit=${outer};reader.depth++}else reader.leave(${outer});`;
    return `if(${hasPlainHeader(program, tag + CONSTRUCTED)}&&!reader.indefinite&&reader.depth>0){${enter}}else ${outer}=reader.enter(${tag});${content}${leave}`;
  };
  switch (node.kind) {
    case 'leaf': {
      const chunked = program.call(readChunked, 'reader', node.tag, node.chunkTag, program.constant(node.read));
      const whole = program.call(node.read, 'reader', 'content', 'reader.position');
      const step = `if(${hasPlainHeader(program, node.tag)}){reader.start=start;reader.position=end}else content=reader.primitive(${node.tag});`;
      return `${step}${target}=content<0?${chunked}:${whole};`;
    }
    case 'sequence':
      return inside(node.tag, sequence(program, node, path, target));
    case 'list':
      return inside(node.tag, list(program, node, path, target));
    case 'explicit':
      return inside(node.tag, child(program, node.inner, path, target));
    case 'choice':
      return choice(program, node, path, target);
    default:
      return child(program, node, path, target);
  }
}

function startsWithTag(node: Node): string {
  return tagsOf(node)
    .map((tag) => (tag === ANY_TAG ? `tag!==${END}` : `tag===${tag}`))
    .join('||');
}

/** An object starts empty, because V8 moves what a literal with fields makes to the old heap once a long list is seen. */
function store(program: Program, target: string, name: string, value: string): string {
  return `${isInherited(name) ? program.call(setOwn, target, literal(name), value) : `${target}[${literal(name)}]=${value}`};`;
}

function sequence(program: Program, node: StructNode, path: Path, target: string): string {
  // The stores come last and together, where V8 folds them into the allocation.
  let reads = '';
  let stores = '';
  for (const field of node.fields) {
    const [value, start] = [program.local(), program.local()];
    const fieldPath = [...path, field.name];
    let read = program.at(fieldPath) + child(program, field.node, fieldPath, value);
    if (field.default) read += `${program.call(refuseDefault, 'reader', program.constant(field), start)};`;
    read += program.at(path);
    if (field.optional) {
      const absent = field.default ? `${value}=${program.call(defaultMaker(field))}` : `${start}=-1`;
      read = `tag=reader.peek();if(${startsWithTag(field.node)}){${start}=reader.position;${read}}else ${absent};`;
    }
    reads += read;
    stores += (field.optional && !field.default ? `if(${start}>=0)` : '') + store(program, target, field.name, value);
  }
  const skip = node.extensible ? `${program.call(additionSkipper(node), 'reader')};` : '';
  return `${reads}${skip}${target}={};${stores}`;
}

function list(program: Program, node: ListNode, path: Path, target: string): string {
  const [index, step] = program.loop();
  const [item, previous, start] = [program.local(), program.local(), program.local()];
  let read = program.at([...path, step]) + child(program, node.inner, [...path, step], item);
  if (node.sorted) {
    read = `${start}=reader.position;${read}if(${index}>0)${program.call(refuseUnsorted, 'reader', previous, start)};${previous}=${start};`;
  }
  // A first push would make room for 17 items, and many lists have one.
  const add = `if(${index}===0)${target}=[${item}];else ${target}.push(${item});`;
  return `for(${index}=0;reader.peek()!==${END};${index}++){${read}${add}${program.at(path)}}if(${index}===0)${target}=[];`;
}

function choice(program: Program, node: ChoiceNode, path: Path, target: string): string {
  const cases = node.fields.map(({ name, node: alternative }) => {
    const value = program.local();
    const read = program.at([...path, name]) + child(program, alternative, [...path, name], value);
    return `case ${startsWithTag(alternative)}:${read}${target}={};${store(program, target, name, value)}break;`;
  });
  const refuse = program.call(noAlternative, 'reader', program.constant(node));
  return `tag=reader.peek();switch(true){${cases.join('')}default:throw ${refuse}}${program.at(path)}`;
}
