// Records are padded with 00 or FF. But FF also starts a constructed value whose tag is [PRIVATE 31] or above.
import type { AnySchema } from '../../dump/known-types.js';

/** The most octets that a tag has. */
const MAX_TAG_LENGTH = 5;
const MAX_KNOWN_TAGS = 1000;

/** Whether a type lists a tag, takes it as it would any other, or refuses it. */
type Standing = 'listed' | 'taken' | 'refused';

export function isFiller(byte: number | undefined): boolean {
  return byte === 0 || byte === 0xff;
}

/** Whether lenient rules take the first byte of the input for filler. */
function startsWithFiller(schema: AnySchema, input: Uint8Array): boolean {
  let isSkipped = false;
  try {
    const onSlip = ({ code }: { code: string }): void => {
      isSkipped ||= code === 'TRAILING_DATA';
    };
    schema.decodeAll(input, { rules: 'lenient', onSlip }).next();
  } catch {
    // The input is only a header, so it is seldom a value of the type.
  }
  return isSkipped;
}

function standingOf(schema: AnySchema | undefined, tag: Uint8Array): Standing {
  if (schema === undefined) return 'taken';
  // A tag that the type does not list starts a value only if that value is whole, which one of length 1 is not here.
  if (!startsWithFiller(schema, Uint8Array.of(...tag, 1))) return 'listed';
  return startsWithFiller(schema, Uint8Array.of(...tag, 0)) ? 'refused' : 'taken';
}

/** Tells the filler between records from the records. */
export class Filler {
  private readonly standings = new Map<string, Standing>();
  /** Whether the first record started with FF. Only then does a tag that the type does not list start with it. */
  private hasPrivateTags: boolean | undefined = undefined;

  constructor(
    private readonly schema: AnySchema | undefined,
    readonly onSkipped?: (length: number, offset: number) => void,
  ) {}

  /** How many bytes at the start are filler, and whether more input could add to them. */
  measure(bytes: Uint8Array, hasEnded: boolean): { length: number; isComplete: boolean } {
    let length = 0;
    for (; isFiller(bytes[length]); length++) {
      const startsRecord = bytes[length] === 0xff && this.startsRecord(bytes, length, hasEnded);
      if (startsRecord === undefined) return { length, isComplete: false };
      if (startsRecord) break;
      this.hasPrivateTags ??= false;
    }
    if (length < bytes.length) this.hasPrivateTags ??= bytes[length] === 0xff;
    return { length, isComplete: length < bytes.length || hasEnded };
  }

  /** Whether the FF at `start` starts a record. Undefined if only more input can tell. */
  private startsRecord(bytes: Uint8Array, start: number, hasEnded: boolean): boolean | undefined {
    let last = start + 1;
    while (last - start < MAX_TAG_LENGTH && bytes[last] >= 0x80) last++;
    if (last - start === MAX_TAG_LENGTH) return false;
    if (last >= bytes.length) return hasEnded ? false : undefined;

    const standing = this.standing(bytes.subarray(start, last + 1));
    if (standing !== 'taken') return standing === 'listed';
    return this.hasPrivateTags !== false && !isFiller(bytes[start + 1]);
  }

  private standing(tag: Uint8Array): Standing {
    const key = tag.join();
    let standing = this.standings.get(key);
    if (standing === undefined) {
      standing = standingOf(this.schema, tag);
      if (this.standings.size < MAX_KNOWN_TAGS) this.standings.set(key, standing);
    }
    return standing;
  }
}
