/** A message stays under 2 GiB, so that every position is a 32-bit integer. */
export const MAX_MESSAGE_LENGTH = 0x7fffffff;
export const DEFAULT_MAX_DEPTH = 256;
export const MAX_TAG_NUMBER = 0x7fffffff;
/** Decoding limits, in octets. Turning digits into a number is not linear, so their count is bounded. */
export const MAX_BIGINT_LENGTH = 65536;
export const MAX_ARC_LENGTH = 128;
export const MAX_OID_LENGTH = 65536;
export const MAX_NAMED_BIT = 65535;
/** Longer text might not fit in a JavaScript string. */
export const MAX_TEXT_LENGTH = 0x10000000;
/** X.690 9.2 */
export const CER_CHUNK_LENGTH = 1000;

/** The longest message of a stream, unless the caller says. */
export const DEFAULT_STREAM_LENGTH = 0x1000000;

/** The encoding rules of X.690. DER and CER give each value one encoding, and BER allows many. */
export type Rules = 'der' | 'ber' | 'cer';

/** The rules to read by. `'lenient'` is BER, and also takes a short list of slips that real peers make. */
export type DecodeRules = Rules | 'lenient';
