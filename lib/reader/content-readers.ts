import * as tags from '../core/tag.js';
import { readBitString } from './bits.js';
import { readBoolean, readNull } from './boolean-and-null.js';
import { readBigint } from './integers.js';
import { readOctetString } from './octets.js';
import { readOid, readRelativeOid } from './oid.js';
import type { ReadContent } from './cursor.js';
import { readReal } from './real.js';
import * as strings from './strings.js';
import { readGeneralizedTime, readUtcTime } from './time.js';

/** How the content of each universal type is read, unless a schema asks for another JavaScript type. */
export const CONTENT_READERS: Readonly<Record<number, ReadContent | undefined>> = /* @__PURE__ */ (() => ({
  [tags.BOOLEAN]: readBoolean,
  [tags.INTEGER]: readBigint,
  [tags.BIT_STRING]: readBitString,
  [tags.OCTET_STRING]: readOctetString,
  [tags.NULL]: readNull,
  [tags.OID]: readOid,
  [tags.OBJECT_DESCRIPTOR]: strings.readLatin1String,
  [tags.REAL]: readReal,
  [tags.ENUMERATED]: readBigint,
  [tags.UTF8_STRING]: strings.readUtf8String,
  [tags.RELATIVE_OID]: readRelativeOid,
  [tags.NUMERIC_STRING]: strings.readNumericString,
  [tags.PRINTABLE_STRING]: strings.readPrintableString,
  [tags.TELETEX_STRING]: strings.readLatin1String,
  [tags.VIDEOTEX_STRING]: strings.readLatin1String,
  [tags.IA5_STRING]: strings.readIa5String,
  [tags.UTC_TIME]: readUtcTime,
  [tags.GENERALIZED_TIME]: readGeneralizedTime,
  [tags.GRAPHIC_STRING]: strings.readLatin1String,
  [tags.VISIBLE_STRING]: strings.readVisibleString,
  [tags.GENERAL_STRING]: strings.readLatin1String,
  [tags.UNIVERSAL_STRING]: strings.readUniversalString,
  [tags.BMP_STRING]: strings.readBmpString,
}))();
