import { type DraftError, draftError, prefixPath } from '../../core/draft-error.js';
import { quote } from '../../core/error.js';
import { END } from '../../core/tag.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import { frontTag, knownTag, misreadsAmong, unknownField } from '../fields/additions.js';
import {
  expectedTags,
  type Field,
  fieldReader,
  indexByTag,
  nodesOf,
  type ReadField,
  UNKNOWN,
  verifyTags,
} from '../fields/field.js';
import {
  ANY_TAG,
  type DecoderCode,
  type EncoderCode,
  invalidSchema,
  Node,
  type NodeDecoders,
  type NodeEncoders,
  tagsOf,
  takesAnyTag,
} from '../node.js';
import { recordSources } from '../sources.js';
import { checkStruct, isEncoded, type Struct } from '../values.js';

/** Up to this many alternatives, comparing with each beats a table of functions. */
const FEW_ALTERNATIVES = 24;
const MAX_LISTED_NAMES = 24;
/** An object with room for four fields, of which one is counted apart. */
const CHOICE_WORDS = 6;

/** The one name under which a CHOICE's value has anything. Else the empty name, which no alternative has. */
function chosenName(value: Struct): string {
  let chosen: string | undefined;
  for (const name in value) if (value[name] !== undefined) chosen = chosen === undefined ? name : '';
  return chosen ?? '';
}

function listOfNames(names: readonly string[]): string {
  const listed = names.slice(0, MAX_LISTED_NAMES).map(quote).join(', ');
  return names.length > MAX_LISTED_NAMES ? `${listed}, …` : listed;
}

/** A CHOICE, whose value is an object with exactly one key. */
export class Choice extends Node {
  readonly kind = 'choice';
  /** With `'...'` last, if it is extensible. */
  private readonly alternatives: readonly Field[];
  private readonly byName: ReadonlyMap<string, Field>;

  constructor(
    readonly declared: readonly Field[],
    extensible: boolean,
  ) {
    super(undefined, undefined, nodesOf(declared));
    if (declared.length === 0) throw invalidSchema('a CHOICE needs an alternative');
    const clashes = () => (tag: number) => tagsOf(this).some((known) => known === tag || known === ANY_TAG);
    this.alternatives = extensible ? [...declared, unknownField(declared, false, clashes)] : declared;
    this.byName = new Map(declared.map((field) => [field.name, field]));
  }

  override children(): readonly Node[] {
    return nodesOf(this.declared);
  }

  override verify(): void {
    verifyTags(this.declared, false);
  }

  override takesUnknownTags(): boolean {
    return this.catchAll() >= 0;
  }

  /** It looks for one only if no alternative is chosen, since a missing name is slow on objects of many shapes. */
  override takesPreEncoded(): boolean {
    return true;
  }

  override heapWords(): number {
    return CHOICE_WORDS;
  }

  fieldNamed(name: string): Field | undefined {
    return this.byName.get(name);
  }

  chosenIn(value: Struct): string {
    return chosenName(value);
  }

  override hasEncodeCode(): boolean {
    return this.hasDecodeCode() && misreadsAmong(this.declared) === undefined;
  }

  override hasDecodeCode(): boolean {
    return this.declared.length <= FEW_ALTERNATIVES;
  }

  encoder(encoders: NodeEncoders): Encode {
    // Each is built when it is first chosen. Leaves share their closures' code, which is then warm for all.
    const slotOf = (node: Node): { run?: Encode; make(): Encode } => {
      const isLeaf = node.takesPreEncoded() && node.children().length === 0;
      return isLeaf ? { run: undefined, make: () => node.encoder(encoders) } : encoders.slot(node);
    };
    const slots = new Map(this.alternatives.map(({ name, node }) => [name, slotOf(node)]));
    const misreads = misreadsAmong(this.declared);
    return (sink, used, value, depth) => {
      checkStruct(value);
      const chosen = chosenName(value);
      const slot = slots.get(chosen);
      if (slot === undefined) {
        if (isEncoded(value)) return value.writeRedderEncoding(sink, used, this, depth);
        throw this.invalid(value);
      }
      try {
        slot.run ??= slot.make();
        const after = slot.run(sink, used, value[chosen], depth);
        if (misreads === undefined || chosen === UNKNOWN) return after;
        const tag = frontTag(sink, after);
        if (misreads(this.byName.get(chosen)!, true, tag)) throw knownTag(tag);
        return after;
      } catch (error) {
        throw prefixPath(error, chosen);
      }
    };
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    const { value, level, path } = place;
    const chosen = fn.local('chosen');
    const refuse = js`throw ${constant('type', this)}.invalid(${value});`;
    const cases = this.alternatives.map(({ name, node }) => {
      // A variable for each, since V8 would box a large number to share one with a string.
      const alternative = { value: fn.local(name), level, path: [...path, name] };
      return js`case ${name}: {
        const ${alternative.value} = ${value}[${name}];
        if (${alternative.value} === undefined) ${refuse}
        ${fn.at(alternative.path)}
        ${fn.child(node, alternative)}
        break;
      }`;
    });
    // As `chosenName`, with a loop of its own for V8 to learn this value's shapes.
    return js`${checkStruct}(${value});
      let ${chosen} = "";
      length = 0;
      for (const name in ${value}) {
        ${chosen} = name;
        length++;
      }
      if (length > 1) ${chosen} = ${chosenName}(${value});
      switch (${chosen}) {
        ${cases}
        default: {
          if (!(${fn.isPreEncoded(place)})) ${refuse}
          ${fn.writePreEncoded(this, place)}
        }
      }
      ${fn.at(path)}`;
  }

  decoder(decoders: NodeDecoders): Decode {
    const { alternatives } = this;
    // Each is built when it first comes. The slots tell `prepare` of them.
    for (const { node } of alternatives) decoders.slot(node);
    const readers = alternatives.map((): ReadField | undefined => undefined);
    const words = alternatives.map(({ node }) => node.leastWords());
    const names = alternatives.map(({ name }) => [name]);
    const indexOf = indexByTag(this.declared);
    const catchAll = this.catchAll();
    return (cursor) => {
      const start = cursor.position;
      const tag = cursor.peek();
      let index = indexOf(tag);
      if (index < 0 && tag !== END) index = catchAll;
      if (index < 0) throw this.unmatched(cursor);
      const struct: Struct = {};
      readers[index] ??= fieldReader(alternatives[index], decoders);
      readers[index]!(cursor, struct);
      cursor.count(1, words[index]);
      if (decoders.sources) recordSources(cursor, struct, names[index], [start, cursor.position]);
      return struct;
    };
  }

  override decodeCode(fn: DecoderCode, target: Code, path: Path): Code {
    const { sources } = fn.decoders;
    const start = fn.local('start');
    const takesAny = this.declared.findIndex(({ node }) => takesAnyTag(node));
    const catchAll = takesAny >= 0 ? takesAny : this.catchAll();
    const cases = this.alternatives.map(({ name, node }, index) => {
      const value = fn.local(name);
      const labels = tagsOf(node).map((tag) => tag !== ANY_TAG && js`case ${tag}:`);
      const record =
        sources && js`${recordSources}(cursor, ${target}, ${constant('names', [name])}, [${start}, cursor.position]);`;
      return js`${labels}${index === catchAll && js`default:`} {
        let ${value};
        ${fn.at([...path, name])}
        ${fn.child(node, value, [...path, name])}
        ${target} = {};
        ${fn.store(target, name, value)}
        ${record}
        ${fn.tally([node])}
        break;
      }`;
    });
    const noMatch = catchAll < 0 ? js`default:` : js`case ${END}:`;
    return js`${sources && js`const ${start} = cursor.position;`}
      switch (cursor.peek()) {
        ${noMatch} throw ${constant('type', this)}.unmatched(cursor);
        ${cases}
      }
      ${fn.at(path)}
      if (cursor.items < 0) cursor.checkBudget(0);`;
  }

  invalid(value: Struct): DraftError {
    const given = listOfNames(Object.keys(value).filter((name) => value[name] !== undefined));
    const expected = listOfNames(this.alternatives.map((field) => field.name));
    return draftError('INVALID_CHOICE', `expected exactly one of ${expected}; got ${given || 'none'}`);
  }

  unmatched(cursor: Cursor): DraftError {
    return cursor.unexpected(expectedTags(this));
  }

  /** The index of the alternative that takes an unknown tag, or -1. */
  private catchAll(): number {
    const { declared, alternatives } = this;
    if (alternatives.length > declared.length) return declared.length;
    return declared.findIndex(({ node }) => node.takesUnknownTags());
  }
}
