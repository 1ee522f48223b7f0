import { type Bytes, holdsBytes, toBytes } from '../../core/bytes.js';
import { Asn1Error, t } from '../../index.js';
import { fromHex } from '../../support/bytes.js';
import { checkObject, checkString, inField, mapItems, quoted } from '../../support/errors.js';
import { anyText, findAttributeType } from './attribute-types.js';
import { nameString } from './name-text.js';
import { once } from './once.js';
import type { Name } from './x509.js';

/** `type` is a keyword or an OID. A string gets a safe string type; bytes are an encoded value. */
export interface NameAttribute<Encoding extends Bytes = Uint8Array> {
  /** Such as `CN` or `2.5.4.3`. */
  type: string;
  /** Text, or an encoded value. */
  value: string | Encoding;
}

/** RFC 4514 text, which lists the most specific part first; or attributes in encoding order, an inner array being one RDN. */
export type NameInput = string | readonly (NameAttribute<Bytes> | readonly NameAttribute<Bytes>[])[];

const MAX_NAME_TEXT_LENGTH = 65536;

/** All that OpenSSL loads in a name. */
const loadableValue = once(() =>
  t.choice({ text: nameString(), numeric: t.numericString(), bits: t.bitString(), fields: t.sequenceOf(t.any()) }),
);
const CONSTRUCTED = 0x20;

function encodeAttribute(attribute: NameAttribute<Bytes>): Name[number][number] {
  checkObject(attribute);
  const { type, value } = attribute;
  checkString(type);
  const known = findAttributeType(type);
  if (!known && !/^\d/.test(type)) {
    throw new Asn1Error('INVALID_VALUE', `unknown attribute ${quoted(type)}; give its OID`);
  }
  if (holdsBytes(value)) return { type: known?.oid ?? type, value: toBytes(value) };
  return {
    type: known?.oid ?? type,
    value: inField(known?.keyword ?? 'value', () => (known?.text ?? anyText)().encode(value)),
  };
}

export function toName(input: NameInput): Name {
  if (typeof input === 'string') return parseName(input);
  return mapItems('', input, (rdn) => {
    const attributes = Array.isArray(rdn)
      ? mapItems('', rdn, encodeAttribute)
      : [encodeAttribute(rdn as NameAttribute)];
    if (attributes.length === 0) throw new Asn1Error('INVALID_VALUE', 'an RDN needs an attribute');
    return attributes;
  });
}

/** Refuses an encoded value that is no string of a name, as other programs could not load what has it. */
export function checkLoadable(name: Name): Name {
  for (const { type, value } of name.flat()) {
    const keyword = findAttributeType(type)?.keyword;
    // Real names have characters outside their alphabets, and a CA may have to repeat one.
    const rules = value[0] & CONSTRUCTED ? 'der' : 'lenient';
    const { text } = inField(keyword ?? type, () => loadableValue().decode(value, { rules }));
    if (keyword && !text) throw new Asn1Error('INVALID_VALUE', 'expected a string', { path: keyword });
  }
  return name;
}

function malformed(index: number, why: string): Asn1Error {
  return new Asn1Error('INVALID_TEXT', `not an RFC 4514 name, at character ${index + 1}: ${why}`);
}

function unescapeValue(raw: string, index: number): string | Uint8Array {
  if (raw.startsWith('#')) return fromHex(raw.slice(1), `at character ${index + 1}: `);
  if (!raw.includes('\\')) return raw;
  return raw.replace(/(?:\\[\da-f]{2})+|\\(.)/gis, (escape, character?: string) => {
    if (character !== undefined) {
      if ('\\ "#+,;<=>'.includes(character)) return character;
      throw malformed(index, 'a backslash goes before a special character or two hex digits');
    }
    try {
      return decodeURIComponent(escape.replaceAll('\\', '%'));
    } catch {
      throw malformed(index, 'escaped bytes are not UTF-8');
    }
  });
}

/** The end of the value at `start`, without the unescaped spaces after it, and the index of the separator. */
function scanValue(text: string, start: number): [number, number] {
  let end = start;
  let at = start;
  for (; at < text.length && text[at] !== ',' && text[at] !== '+'; at++) {
    const character = text[at];
    if (character === '\\') {
      if (at + 1 === text.length) throw malformed(at, 'a backslash at the end');
      at++;
    } else if (character === '"' || character === ';' || character === '<' || character === '>' || character < ' ') {
      throw malformed(at, `${quoted(character)} has to be escaped`);
    }
    if (character !== ' ') end = at + 1;
  }
  return [end, at];
}

/**
 * Reads RFC 4514 text such as `CN=example.org,O=Example,C=NZ`. Spaces around the separators are passed over.
 *
 * @example
 * ```js
 * import { parseName } from 'redder/pki';
 *
 * const name = parseName('CN=example.org, C=NZ');
 * console.log(name.map(([{ type }]) => type).join(' ')); // => 2.5.4.6 2.5.4.3
 * ```
 */
export function parseName(input: string): Name {
  checkString(input);
  if (input.length > MAX_NAME_TEXT_LENGTH) {
    throw new Asn1Error('TOO_LARGE', `a name has at most ${MAX_NAME_TEXT_LENGTH} characters`);
  }
  const text = input.trimStart();
  const name: Name = [];
  if (text === '') return name;
  let at = 0;
  let separator: string | undefined = ',';
  while (separator !== undefined) {
    const equals = text.indexOf('=', at);
    if (equals < 0) throw malformed(at, 'expected type=value; a comma or a plus in a value has to be escaped');
    let start = equals + 1;
    while (text[start] === ' ') start++;
    const [end, next] = scanValue(text, start);
    const attribute = encodeAttribute({
      type: text.slice(at, equals).trim(),
      value: unescapeValue(text.slice(start, end), start),
    });
    if (separator === ',') name.push([attribute]);
    else name[name.length - 1].push(attribute);
    separator = text[next];
    at = next + 1;
  }
  return name.reverse();
}
