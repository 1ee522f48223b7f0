import { Asn1Error } from '../core/error.js';

/** The same error, with nothing in its message that came from a value. */
export function redact(error: unknown): unknown {
  if (!(error instanceof Asn1Error)) return error;
  const { code, reason } = error;
  if (code === 'OUT_OF_RANGE') return new Asn1Error(code, reason.replace(/[,;] got .*/, ''), error);
  const mayQuote = code === 'INVALID_VALUE' || code === 'UNREPRESENTABLE';
  return mayQuote
    ? new Asn1Error(code, 'the type cannot hold this value, which is secret and so not shown', error)
    : error;
}
