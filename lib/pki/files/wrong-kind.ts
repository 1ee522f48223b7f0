import { holdsBytes } from '../../core/bytes.js';
import { Asn1Error } from '../../index.js';
import { readAllDer } from '../../pem/index.js';
import { FILE_KINDS, type FileKind, kindOfDer } from './kind.js';

/** A message about a longer PEM file stays as it is. */
const MAX_BLOCKS = 4096;

/** The kind of each block of a file as people save it. A block of no known kind gives undefined. It never throws. */
export function kindsOfFile(input: unknown): (FileKind | undefined)[] {
  if (typeof input !== 'string' && !holdsBytes(input)) return [];
  try {
    return readAllDer(input, undefined, { maxBlocks: MAX_BLOCKS }).map(kindOfDer);
  } catch (error) {
    // Legacy encrypted PEM is all that gets this code.
    return error instanceof Asn1Error && error.code === 'UNSUPPORTED' ? ['encryptedKey'] : [];
  }
}

/**
 * What to throw for `error`, which came from reading `input` as one of the kinds `expected`. If the file is plainly of
 * another kind, that is an error with the same code, which says what the file is and which call takes it.
 */
export function explainWrongKind(error: unknown, input: unknown, expected: readonly FileKind[]): unknown {
  if (!(error instanceof Asn1Error)) return error;
  const kinds = kindsOfFile(input).filter((kind) => kind !== undefined);
  if (kinds.length === 0 || kinds.some((kind) => expected.includes(kind))) return error;
  const { name, advice } = FILE_KINDS[kinds[0]];
  const reason = `expected ${FILE_KINDS[expected[0]].name}, but this is ${name}; ${advice}`;
  return new Asn1Error(error.code, reason, { cause: error });
}

/** Runs `read`, which reads `input` and nothing else. Only if it fails is the file's kind looked at. */
export function readingFile<Result>(input: unknown, expected: readonly FileKind[], read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw explainWrongKind(error, input, expected);
  }
}
