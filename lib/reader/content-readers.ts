import { IA5, LATIN1, NUMERIC, PRINTABLE, VISIBLE } from '../core/alphabet.js';
import * as tags from '../core/tag.js';
import { readBitString, readOctetString } from './bits.js';
import { readBigint, readBoolean, readNull } from './integers.js';
import { readOid, readRelativeOid } from './oid.js';
import type { ReadContent } from './cursor.js';
import { readReal } from './real.js';
import { oneOctetStringReader, readBmpString, readUniversalString, readUtf8String } from './strings.js';
import { readGeneralizedTime, readUtcTime } from './time.js';

/** How the content of each universal type is read, unless a schema asks for another JavaScript type. */
export const CONTENT_READERS: Readonly<Record<number, ReadContent | undefined>> = {
  [tags.BOOLEAN]: readBoolean,
  [tags.INTEGER]: readBigint,
  [tags.BIT_STRING]: readBitString,
  [tags.OCTET_STRING]: readOctetString,
  [tags.NULL]: readNull,
  [tags.OID]: readOid,
  [tags.OBJECT_DESCRIPTOR]: /* @__PURE__ */ oneOctetStringReader(LATIN1),
  [tags.REAL]: readReal,
  [tags.ENUMERATED]: readBigint,
  [tags.UTF8_STRING]: readUtf8String,
  [tags.RELATIVE_OID]: readRelativeOid,
  [tags.NUMERIC_STRING]: /* @__PURE__ */ oneOctetStringReader(NUMERIC),
  [tags.PRINTABLE_STRING]: /* @__PURE__ */ oneOctetStringReader(PRINTABLE),
  [tags.TELETEX_STRING]: /* @__PURE__ */ oneOctetStringReader(LATIN1),
  [tags.VIDEOTEX_STRING]: /* @__PURE__ */ oneOctetStringReader(LATIN1),
  [tags.IA5_STRING]: /* @__PURE__ */ oneOctetStringReader(IA5),
  [tags.UTC_TIME]: readUtcTime,
  [tags.GENERALIZED_TIME]: readGeneralizedTime,
  [tags.GRAPHIC_STRING]: /* @__PURE__ */ oneOctetStringReader(LATIN1),
  [tags.VISIBLE_STRING]: /* @__PURE__ */ oneOctetStringReader(VISIBLE),
  [tags.GENERAL_STRING]: /* @__PURE__ */ oneOctetStringReader(LATIN1),
  [tags.UNIVERSAL_STRING]: readUniversalString,
  [tags.BMP_STRING]: readBmpString,
};
