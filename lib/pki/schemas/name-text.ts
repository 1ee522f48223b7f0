import { toHex } from '../../core/hex.js';
import { utf8Of } from '../../core/text-coders.js';
import { t } from '../../index.js';
import { findAttributeType } from './attribute-types.js';
import { once } from './once.js';
import { BER, Name } from './x509.js';

/** The string types that names have. */
export const nameString = once(() =>
  t.choice({
    utf8: t.utf8String(),
    printable: t.printableString(),
    ia5: t.ia5String(),
    teletex: t.teletexString(),
    bmp: t.bmpString(),
    universal: t.universalString(),
  }),
);

/** Real certificates have characters outside the alphabet of their string type, such as `*` in a PrintableString. */
const LENIENT = { rules: 'lenient' } as const;
const NOT_PRINTABLE_ASCII = /[^ -~]/;
/** RFC 4514 2.4 */
const SPECIAL_CHARACTERS = /[\\"+,;<>]|^[ #]| $/g;

/** The text in an encoded value, or undefined if it is no string. */
export function stringIn(value: Uint8Array): string | undefined {
  try {
    const found = nameString().decode(value, LENIENT);
    return found.printable ?? found.utf8 ?? found.ia5 ?? found.teletex ?? found.bmp ?? found.universal;
  } catch {
    return undefined;
  }
}

/** Shows what could cut text short, hide it or steer a terminal as RFC 4514 does: a backslash and hex for each byte. */
export function escapeInvisible(text: string): string {
  if (!NOT_PRINTABLE_ASCII.test(text)) return text;
  const escape = (character: string): string => toHex(utf8Of(character)).replace(/../g, '\\$&');
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, escape);
}

function attributeText({ type, value }: Name[number][number]): string {
  const keyword = findAttributeType(type)?.keyword;
  const text = keyword && stringIn(value);
  if (text === undefined) return `${keyword ?? type}=#${toHex(value)}`;
  return `${keyword}=${escapeInvisible(text.replace(SPECIAL_CHARACTERS, '\\$&'))}`;
}

/** `formatName` for a name that is known to have the right shape. */
export function nameText(name: Name): string {
  const parts = name.map((rdn) => rdn.map(attributeText).join('+'));
  return parts.reverse().join(',');
}

/**
 * A decoded name as RFC 4514 text.
 *
 * @example
 * ```js
 * import { formatName, parseName } from 'redder/pki';
 *
 * console.log(formatName(parseName('cn = example.org, o = Example'))); // => CN=example.org,O=Example
 * ```
 */
export function formatName(name: Name): string {
  const checked = Name.decode(Name.encode(name, BER), BER);
  return nameText(checked);
}
