import { Asn1Error, t } from '../../index.js';
import { fromHex } from '../../support/bytes.js';
import {
  bare,
  convertMembers,
  type Keys,
  LEAF_VALUES,
  type LeafName,
  narrow,
  type Struct,
  type Type,
} from '../model.js';
import { isValueName } from '../parse/cursor.js';
import { errorAt, unsupported } from '../parse/lexer.js';
import type { TypeSyntax } from '../parse/syntax.js';
import { entityOf } from './objects.js';
import type { Scope, Scoped } from './scope.js';
import { arcsValue, expected, groupsOf, integerValue, lastOf, oidValue, type Value, written } from './values.js';

const REALS = new Map(Object.entries({ 'PLUS-INFINITY': Infinity, 'MINUS-INFINITY': -Infinity, 'NOT-A-NUMBER': NaN }));

/** The bits of `'0101'B` or `'5A'H`, as ones and zeros. */
function bitsOf(value: Value): string {
  if (value.syntax.kind === 'braces' && groupsOf(value).length === 0) return '';
  const [, digits, radix] = /^'+(.*?)'+([BH])$/.exec(value.syntax.at.text.replace(/\s/g, '')) ?? [];
  if (radix === 'B' && /^[01]*$/.test(digits)) return digits;
  if (radix !== 'H' || !/^[\dA-F]*$/i.test(digits)) throw expected("bits such as '01'B or '5A'H", value);
  return digits.replace(/./g, (digit) => parseInt(digit, 16).toString(2).padStart(4, '0'));
}

function bytesOf(bits: string): Uint8Array {
  return fromHex(bits.replace(/.{1,8}/g, (byte) => parseInt(byte.padEnd(8, '0'), 2).toString(16).padStart(2, '0')));
}

/** What value notation means, as the JavaScript value of its type. */
export class DefaultReader {
  constructor(
    private readonly scope: Scope,
    /** Encodes a value of the type that is written before it. */
    private readonly encodeTyped: (type: Scoped<TypeSyntax>, valueOf: (type: Type) => unknown) => Uint8Array,
  ) {}

  valueOf(given: Value, ofType: Type, keys: Keys = () => undefined): unknown {
    const { scope } = this;
    return scope.nested(given.syntax.at, () => {
      const type = bare(ofType);
      const isOpen =
        type.kind === 'definedBy' ? !type.cases.has(keys(type.key) ?? '') : type.kind === 'leaf' && type.name === 'any';
      if (isOpen) return this.openValue(given);
      const value = written(
        scope,
        given,
        type.kind === 'enumerated' || type.kind === 'leaf' ? type.numbers : undefined,
      );
      const { env, syntax } = value;
      switch (type.kind) {
        case 'leaf':
          return type.numbers
            ? narrow(type.numbers.get(syntax.at.text) ?? integerValue(scope, value))
            : this.leafValue(value, type.name);
        case 'enumerated':
          return syntax.at.text;
        case 'namedBits': {
          if (syntax.kind === 'braces') return groupsOf(value).map(([{ at }]) => at.text);
          const names = new Map([...type.numbers].map(([name, bit]) => [bit, name]));
          return [...bitsOf(value)].flatMap((digit, bit) => (digit === '1' ? [names.get(bit) ?? bit] : []));
        }
        case 'sequenceOf':
        case 'setOf':
          return groupsOf(value).map((group) => {
            const isParameterized = group.length > 1 && scope.has(env, group.at(-2)!.at.text);
            return this.valueOf(lastOf(env, isParameterized ? group : group.slice(-1)), type.element, keys);
          });
        case 'containing':
          throw unsupported(syntax.at, 'values of a string that contains an open type');
        case 'definedBy': {
          const chosen = type.cases.get(keys(type.key)!)!;
          return this.valueOf(syntax.kind === 'typed' ? { env, syntax: syntax.value } : value, chosen);
        }
        default:
          return this.structValue(value, type as Struct, keys);
      }
    });
  }

  /** The encoding of `Type: value`, or of a value that has a name and so a type. */
  private openValue(value: Value): unknown {
    const { env, syntax } = value;
    if (syntax.kind === 'typed') {
      return this.encodeTyped({ env, syntax: syntax.type }, (type) =>
        this.valueOf({ env, syntax: syntax.value }, type),
      );
    }
    if (syntax.kind === 'token' && isValueName(syntax.at)) {
      const found = entityOf(this.scope, env, syntax);
      if (typeof found.value === 'object')
        return this.encodeTyped(found.type, (type) => this.valueOf(found.value as Value, type));
    }
    if (syntax.at.text === 'NULL') return Uint8Array.of(5, 0);
    if (syntax.kind === 'braces') throw unsupported(syntax.at, 'values of ANY with no type in front');
    return t.bigint().encode(integerValue(this.scope, value));
  }

  private structValue(value: Value, struct: Struct, outer: Keys): unknown {
    const { env, syntax } = value;
    const { kind, fields } = struct;
    const groups = kind === 'choice' && syntax.kind === 'named' ? [[syntax, syntax.value]] : groupsOf(value);
    const members = groups.map((group, position) => {
      // Before 1994 the values of a SEQUENCE could go without their names.
      const field = group.length > 1 ? fields.find(({ name }) => name === group[0].at.text) : fields[position];
      if (!field || group.length > 3) throw errorAt(group[0].at, 'expected the name of a field and its value');
      return [
        field.name,
        { type: field.type, member: lastOf(env, group.length > 1 ? group.slice(1) : group) },
      ] as const;
    });
    return convertMembers(struct, new Map(members), outer, (_, { type, member }, keys) =>
      this.valueOf(member, type, keys),
    );
  }

  private leafValue(value: Value, name: LeafName): unknown {
    const { scope } = this;
    const { syntax } = value;
    const { at } = syntax;
    switch (name) {
      case 'boolean':
        if (at.text !== 'TRUE' && at.text !== 'FALSE') throw expected('TRUE or FALSE', value);
        return at.text === 'TRUE';
      case 'null':
        if (at.text !== 'NULL') throw expected('NULL', value);
        return null;
      case 'real':
        if (syntax.kind === 'braces') return this.realValue(value);
        if (at.kind !== 'number' && !REALS.has(at.text)) throw expected('a decimal number', value);
        return REALS.get(at.text) ?? Number(at.text);
      case 'oid':
        return oidValue(scope, value);
      case 'relativeOid':
        return arcsValue(scope, value);
      case 'octetString':
        return bytesOf(bitsOf(value));
      case 'bitString':
        return { bytes: bytesOf(bitsOf(value)), unusedBits: -bitsOf(value).length & 7 };
      default:
        return LEAF_VALUES[name] === 'Date'
          ? this.timeValue(value, name as 'utcTime' | 'generalizedTime')
          : this.textValue(value);
    }
  }

  /** `{ mantissa 1, base 2, exponent 0 }` (X.680 21.5). */
  private realValue(value: Value): number {
    const parts = groupsOf(value).map((group) => integerValue(this.scope, { ...value, syntax: group.at(-1)! }));
    const [mantissa, base, exponent] = parts;
    if (parts.length !== 3 || (base !== 2n && base !== 10n))
      throw expected('a mantissa, a base of 2 or 10, and an exponent', value);
    let real = base === 10n ? Number(`${mantissa}e${exponent}`) : Number(mantissa);
    for (
      let rest = base === 2n ? Number(exponent) : 0;
      rest !== 0 && real !== 0 && Number.isFinite(real);
      rest -= Math.sign(rest)
    ) {
      real *= rest > 0 ? 2 : 0.5;
    }
    if (!Number.isFinite(real) || (real === 0 && mantissa !== 0n)) throw expected('a REAL that fits a number', value);
    return real;
  }

  private timeValue(value: Value, name: 'utcTime' | 'generalizedTime'): Date {
    const text = this.textValue(value);
    try {
      return t[name]().implicit(0).decode(t.utf8String().implicit(0).encode(text), { rules: 'ber' });
    } catch (error) {
      throw error instanceof Asn1Error ? errorAt(value.syntax.at, error.reason) : error;
    }
  }

  /** A string, or a list of strings and of characters by their numbers (X.680 41.8). */
  private textValue(value: Value): string {
    const { scope } = this;
    const { at, kind } = value.syntax;
    if (kind === 'braces') {
      const parts = groupsOf(value).map(([syntax]) => written(scope, { ...value, syntax }));
      if (parts[0]?.syntax.at.kind !== 'number')
        return parts.map((part) => scope.nested(at, () => this.textValue(part))).join('');
      const code = parts.reduce(
        (sum, part) => sum * (parts.length === 2 ? 16 : 256) + Number(integerValue(scope, part)),
        0,
      );
      if (![2, 4].includes(parts.length) || !(code >= 0 && code <= 0x10ffff)) throw expected('a character', value);
      return String.fromCodePoint(code);
    }
    if (at.kind !== 'string') throw expected('a string in double quotes', value);
    scope.spend(at, at.text.length >> 4);
    // A string that runs over several lines has neither the line ends nor the space around them (X.680 12.14.1).
    return at.text
      .slice(1, -1)
      .replaceAll('""', '"')
      .replace(/[^\S\n]*\n\s*/g, '');
  }
}
