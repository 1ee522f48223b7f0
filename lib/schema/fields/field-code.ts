import { type Code, commaList, constant, js } from '../codegen/code.js';
import type { Path } from '../codegen/function.js';
import type { DecoderCode } from '../node.js';
import { recordSources } from '../sources.js';
import { type Field, isOmissible } from './field.js';
import type { StructNode } from './struct.js';

/** The variables of one field in a generated decoder. `start` is -1 until the field has come. */
export interface FieldLocals {
  readonly value: Code;
  readonly start: Code;
  readonly end: Code;
}

/** The steps of `StructReader` as code, for the decoders of SEQUENCE and SET. */
export class FieldCode {
  readonly locals: readonly FieldLocals[];

  constructor(
    private readonly node: StructNode,
    private readonly fn: DecoderCode,
    private readonly path: Path,
  ) {
    this.locals = node.fields.map(({ name }) => ({
      value: fn.local(name),
      start: fn.local(`${name}Start`),
      end: fn.local(`${name}End`),
    }));
  }

  declare(index: number): Code {
    const { value, start, end } = this.locals[index];
    return js`let ${value}, ${start} = -1${this.fn.decoders.sources && js`, ${end} = -1`};`;
  }

  /** Reads a field into its variable. Its keys have come, or will not. */
  read(index: number): Code {
    const { fn, path } = this;
    const field = this.node.fields[index];
    const { value, start, end } = this.locals[index];
    const inside = [...path, field.name];
    return js`${start} = cursor.position;
      ${this.withKeys(field, js`${fn.at(inside)}\n${fn.child(field.node, value, inside)}`)}
      ${field.default && js`${constant('default', field.default)}.refuseWritten(cursor, ${start});`}
      ${fn.at(path)}
      ${fn.decoders.sources && js`${end} = cursor.position;`}
      ${isOmissible(field) && fn.tally([field.node])}`;
  }

  /** An expression for the value of an absent field that has a default. */
  defaultOf(field: Field): Code {
    return js`${constant('makeDefault', field.default!.maker(this.fn.decoders.mapped))}(cursor)`;
  }

  /** An array of a start and an end for each field. The ends are known only if sources are. */
  bounds(): Code {
    const { sources } = this.fn.decoders;
    return js`[${commaList(this.locals.flatMap(({ start, end }) => [start, sources ? end : js`-1`]))}]`;
  }

  record(target: Code): Code | false {
    const names = this.node.fields.map(({ name }) => name);
    return (
      this.fn.decoders.sources &&
      js`${recordSources}(cursor, ${target}, ${constant('names', names)}, ${this.bounds()});`
    );
  }

  private withKeys(field: Field, read: Code): Code {
    const keys = this.node.keysOf(field);
    if (keys.length === 0) return read;
    const scope = this.fn.local('scope');
    const mapped = this.fn.decoders.mapped ? js`true` : js`false`;
    const binds = keys.map((key) => {
      const { value, start } = this.locals[key.index];
      return js`${constant('key', key)}.bindDecoded(cursor, ${value}, ${start}, ${mapped});`;
    });
    return js`const ${scope} = cursor.scope;\n${binds}\n${read}\ncursor.scope = ${scope};`;
  }
}
