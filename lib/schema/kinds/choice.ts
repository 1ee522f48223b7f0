import { Asn1Error, quote, within } from '../../core/error.js';
import { tagName } from '../../core/tag-name.js';
import { END } from '../../core/tag.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import { ANY_TAG, type Decoders, type Encoders, invalidSchema, Node, tagsOf } from '../node.js';
import { recordSources } from '../sources.js';
import { checkStruct, idOf, isEncoded, type Struct } from '../values.js';
import { type Field, fieldReader, indexByTag, type ReadField, verifyTags } from '../fields/field.js';
import { unknownField } from '../fields/additions.js';

/** Up to this many alternatives, comparing with each beats a table of functions. */
const FEW_ALTERNATIVES = 24;

/** The one name under which a CHOICE's value has anything. Else the empty name, which no alternative has. */
function chosenName(value: Struct): string {
  let chosen: string | undefined;
  for (const name in value) if (value[name] !== undefined) chosen = chosen === undefined ? name : '';
  return chosen ?? '';
}

/** A CHOICE, whose value is an object with exactly one key. */
export class Choice extends Node {
  readonly kind = 'choice';
  /** With `'...'` last, if it is extensible. */
  private readonly alternatives: readonly Field[];

  constructor(
    private readonly declared: readonly Field[],
    extensible: boolean,
  ) {
    super(
      undefined,
      declared.map(({ node }) => node),
    );
    if (declared.length === 0) throw invalidSchema('a CHOICE needs an alternative');
    const clashes = () => (tag: number) => tagsOf(this).some((known) => known === tag || known === ANY_TAG);
    this.alternatives = extensible ? [...declared, unknownField(declared, false, clashes)] : declared;
  }

  override children(): readonly Node[] {
    return this.declared.map(({ node }) => node);
  }

  override verify(): void {
    verifyTags(this.declared, false);
  }

  override takesUnknownTags(): boolean {
    return this.catchAll() >= 0;
  }

  override identify(value: unknown, mapped: boolean): unknown {
    const chosen = chosenName(value as Struct);
    const alternative = this.declared.find(({ name }) => name === chosen);
    return alternative && idOf(alternative.node, (value as Struct)[chosen], mapped);
  }

  override hasEncodeCode(): boolean {
    return this.declared.length <= FEW_ALTERNATIVES;
  }

  override hasDecodeCode(): boolean {
    return this.hasEncodeCode();
  }

  encoder(encoders: Encoders): Encode {
    // Each is built when it is first chosen. Leaves share their closures' code, which is then warm for all.
    const encoderOf = (node: Node): Encode => (node.children().length > 0 ? encoders.of(node) : node.encoder(encoders));
    const alternatives = new Map(
      this.alternatives.map(({ name, node }) => [name, { node, write: undefined as Encode | undefined }]),
    );
    return (sink, used, value, depth) => {
      checkStruct(value);
      const chosen = chosenName(value);
      const alternative = alternatives.get(chosen);
      if (alternative === undefined) {
        // Asked only now, since looking for a missing name is slow on objects of many shapes.
        if (isEncoded(value)) return value.writeRedderEncoding(sink, used, this, depth);
        throw this.invalid(value);
      }
      try {
        return (alternative.write ??= encoderOf(alternative.node))(sink, used, value[chosen], depth);
      } catch (error) {
        throw within(error, chosen);
      }
    };
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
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
    const [isEncoded, copy] = fn.encoded(this, place);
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
          if (!(${isEncoded})) ${refuse}
          ${copy}
        }
      }
      ${fn.at(path)}`;
  }

  decoder(decoders: Decoders): Decode {
    const readers = this.alternatives.map((): ReadField | undefined => undefined);
    const names = this.alternatives.map(({ name }) => [name]);
    const indexOf = indexByTag(this.declared);
    const catchAll = this.catchAll();
    return (cursor) => {
      const start = cursor.position;
      const tag = cursor.peek();
      let index = indexOf(tag);
      if (index < 0 && (tag === END || (index = catchAll) < 0)) throw this.unmatched(cursor);
      const struct: Struct = {};
      (readers[index] ??= fieldReader(this.alternatives[index], decoders))(cursor, struct);
      cursor.count(1);
      if (decoders.sources) recordSources(cursor, struct, names[index], [start, cursor.position]);
      return struct;
    };
  }

  override decodeCode(fn: DecoderFunction, target: Code, path: Path): Code {
    const start = fn.local('start');
    const refuse = js`throw ${constant('type', this)}.unmatched(cursor);`;
    const takesAny = this.declared.findIndex(({ node }) => tagsOf(node)[0] === ANY_TAG);
    const catchAll = takesAny >= 0 ? takesAny : this.catchAll();
    const cases = this.alternatives.map(({ name, node }, index) => {
      const value = fn.local(name);
      const labels = tagsOf(node).map((tag) => tag !== ANY_TAG && js`case ${tag}:`);
      return js`${labels}${index === catchAll && js`default:`} {
        let ${value};
        ${fn.at([...path, name])}
        ${fn.child(node, value, [...path, name])}
        ${target} = {};
        ${fn.store(target, name, value)}
        ${fn.record(target, [name], js`[${start}, cursor.position]`)}
        break;
      }`;
    });
    return js`${fn.decoders.sources && js`const ${start} = cursor.position;`}
      switch (cursor.peek()) {
        ${catchAll < 0 ? js`default:` : js`case ${END}:`} ${refuse}
        ${cases}
      }
      ${fn.at(path)}
      ${fn.count(1)}`;
  }

  invalid(value: Struct): Asn1Error {
    const list = (names: string[]): string =>
      names.slice(0, 24).map(quote).join(', ') + (names.length > 24 ? ', …' : '');
    const given = Object.keys(value).filter((name) => value[name] !== undefined);
    const expected = list(this.alternatives.map((field) => field.name));
    return new Asn1Error('INVALID_CHOICE', `expected exactly one of ${expected}; got ${list(given) || 'none'}`);
  }

  unmatched(cursor: Cursor): Asn1Error {
    return cursor.unexpected(
      tagsOf(this)
        .map((tag) => (tag === ANY_TAG ? 'a value' : tagName(tag)))
        .join(' or '),
    );
  }

  /** The index of the alternative that takes an unknown tag, or -1. */
  private catchAll(): number {
    const { declared, alternatives } = this;
    return alternatives.length > declared.length
      ? declared.length
      : declared.findIndex(({ node }) => node.takesUnknownTags());
  }
}
