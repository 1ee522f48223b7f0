import { Asn1Error, t } from '../../index.js';
import { fromHex } from '../../support/bytes.js';
import { quoted } from '../../support/errors.js';
import { type Keys, keysInside, NO_KEYS, pickedType } from '../keys.js';
import { bare, isInteger, type Leaf, type Names, narrow, type Struct, type Type } from '../model.js';
import { errorAt, unsupported, warnAt } from '../parse/faults.js';
import { isValueName } from '../parse/lexer.js';
import type { TypeSyntax, ValueSyntax } from '../parse/syntax.js';
import { entityOf } from './objects.js';
import type { Scope, Scoped } from './scope.js';
import {
  arcsValue,
  CHARACTERS_PER_STEP,
  expected,
  groupsOf,
  integerValue,
  lastOf,
  oidValue,
  type Value,
  written,
} from './values.js';

const ENCODED_NULL = [0x05, 0x00];
const MAX_CODE_POINT = 0x10ffff;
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
  const hexOf = (octet: string): string => parseInt(octet.padEnd(8, '0'), 2).toString(16).padStart(2, '0');
  return fromHex(bits.replace(/.{1,8}/g, hexOf));
}

/** A step at a time, since 2 ** exponent may be out of range where the product is not. */
function timesPowerOfTwo(mantissa: number, exponent: number): number {
  const factor = exponent > 0 ? 2 : 0.5;
  let product = mantissa;
  for (let left = Math.abs(exponent); left > 0 && product !== 0 && Number.isFinite(product); left--) product *= factor;
  return product;
}

function namedBitsValue(value: Value, { numbers }: Names): (string | number)[] {
  if (value.syntax.kind === 'braces') return groupsOf(value).map(([{ at }]) => at.text);
  const names = new Map([...numbers].map(([name, bit]) => [bit, name]));
  return [...bitsOf(value)].flatMap((digit, bit) => (digit === '1' ? [names.get(bit) ?? bit] : []));
}

/** What value notation means, as the JavaScript value of its type. */
export class DefaultReader {
  constructor(
    private readonly scope: Scope,
    /** Encodes a value of the type that is written before it. */
    private readonly encodeTyped: (type: Scoped<TypeSyntax>, valueOf: (type: Type) => unknown) => Uint8Array,
  ) {}

  valueOf(given: Value, ofType: Type, keys: Keys = NO_KEYS): unknown {
    const { at } = given.syntax;
    return this.scope.work.nested(at, () => this.read(given, bare(ofType), keys));
  }

  private read(given: Value, type: Type, keys: Keys): unknown {
    const picked = type.kind === 'definedBy' ? pickedType(type, keys) : undefined;
    const isOpen = type.kind === 'definedBy' ? !picked : type.kind === 'leaf' && type.name === 'any';
    if (isOpen) return this.openValue(given);

    const ownNames = type.kind === 'enumerated' || type.kind === 'leaf' ? type.numbers : undefined;
    const value = written(this.scope, given, ownNames);
    const { env, syntax } = value;
    switch (type.kind) {
      case 'leaf':
        return this.leafValue(value, type);
      case 'enumerated':
        return syntax.at.text;
      case 'namedBits':
        return namedBitsValue(value, type);
      case 'sequenceOf':
      case 'setOf':
        return groupsOf(value).map((group) => this.valueOf(this.itemIn(value, group), type.element, keys));
      case 'containing':
        throw unsupported(syntax.at, 'values of a string whose CONTAINING is followed');
      case 'definedBy':
        return this.valueOf(syntax.kind === 'typed' ? { env, syntax: syntax.value } : value, picked!);
      default:
        return this.structValue(value, type as Struct, keys);
    }
  }

  /** An item of a list. A word in front of it is the name of the items, unless it names a parameterized value. */
  private itemIn({ env }: Value, group: readonly ValueSyntax[]): Value {
    const isParameterized = group.length > 1 && this.scope.has(env, group.at(-2)!.at.text);
    return lastOf(env, isParameterized ? group : group.slice(-1));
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
    if (syntax.at.text === 'NULL') return Uint8Array.from(ENCODED_NULL);
    if (syntax.kind === 'braces') throw unsupported(syntax.at, 'values of ANY with no type in front');
    return t.bigint().encode(integerValue(this.scope, value));
  }

  private structValue(value: Value, struct: Struct, outer: Keys): unknown {
    const { env, syntax } = value;
    const { kind, fields } = struct;
    const groups = kind === 'choice' && syntax.kind === 'named' ? [[syntax, syntax.value]] : groupsOf(value);
    const members = new Map<string, (keys: Keys) => unknown>();
    groups.forEach((group, position) => {
      // Before 1994 the values of a SEQUENCE could go without their names.
      const hasName = group.length > 1;
      const field = hasName ? fields.find(({ name }) => name === group[0].at.text) : fields[position];
      if (!field || group.length > 3) throw errorAt(group[0].at, 'expected the name of a field and its value');
      const member = lastOf(env, hasName ? group.slice(1) : group);
      members.set(field.name, (keys) => this.valueOf(member, field.type, keys));
    });
    // A key is read when an open type asks for it, since it may be written after that.
    const keys = keysInside(struct, (name) => members.get(name)?.(outer), outer);
    return Object.fromEntries([...members].map(([name, read]) => [name, read(keys)]));
  }

  private leafValue(value: Value, leaf: Leaf): unknown {
    const { scope } = this;
    const { syntax } = value;
    const { at } = syntax;
    if (isInteger(leaf)) return narrow(leaf.numbers?.get(at.text) ?? integerValue(scope, value));
    switch (leaf.name) {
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
      case 'bitString': {
        const bits = bitsOf(value);
        const bytes = bytesOf(bits);
        return { bytes, unusedBits: 8 * bytes.length - bits.length };
      }
      case 'utcTime':
      case 'generalizedTime':
        return this.timeValue(value, leaf.name);
      default:
        return this.textValue(value);
    }
  }

  /** `{ mantissa 1, base 2, exponent 0 }` (X.680 21.5). */
  private realValue(value: Value): number {
    const parts = groupsOf(value).map((group) => integerValue(this.scope, { ...value, syntax: group.at(-1)! }));
    const [mantissa, base, exponent] = parts;
    if (parts.length !== 3 || (base !== 2n && base !== 10n))
      throw expected('a mantissa, a base of 2 or 10, and an exponent', value);
    const real = base === 10n ? Number(`${mantissa}e${exponent}`) : timesPowerOfTwo(Number(mantissa), Number(exponent));
    if (!Number.isFinite(real) || (real === 0 && mantissa !== 0n)) throw expected('a REAL that fits a number', value);
    return real;
  }

  private timeValue(value: Value, name: 'utcTime' | 'generalizedTime'): Date {
    const text = this.textValue(value);
    try {
      // Under one tag, the encoding of the text is that of the time.
      const encoding = t.utf8String().implicit(0).encode(text);
      return t[name]().implicit(0).decode(encoding, { rules: 'ber' });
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
      if (parts[0]?.syntax.at.kind === 'number') return this.characterValue(value, parts);
      return parts.map((part) => scope.work.nested(at, () => this.textValue(part))).join('');
    }
    if (at.kind !== 'string') throw expected('a string in double quotes', value);
    scope.work.spend(at, Math.floor(at.text.length / CHARACTERS_PER_STEP));
    // A string that runs over several lines has neither the line ends nor the space around them (X.680 12.14.1).
    const text = at.text
      .slice(1, -1)
      .replaceAll('""', '"')
      .replace(/[^\S\n]*\n\s*/g, '');
    if (at.source.hasLatin1 && /[^ -~\t]/.test(text)) {
      warnAt(at, `the file is not all UTF-8, and this is read as ${quoted(text)}`);
    }
    return text;
  }

  /** `{ column, row }` in the table of ASCII, or `{ group, plane, row, cell }` in that of Unicode. */
  private characterValue(value: Value, parts: readonly Value[]): string {
    const radix = parts.length === 2 ? 16 : 256;
    const code = parts.reduce((sum, part) => sum * radix + Number(integerValue(this.scope, part)), 0);
    const isCharacter = (parts.length === 2 || parts.length === 4) && code >= 0 && code <= MAX_CODE_POINT;
    if (!isCharacter) throw expected('a character', value);
    return String.fromCodePoint(code);
  }
}
