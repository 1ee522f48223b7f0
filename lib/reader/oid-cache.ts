// Spelling an OID takes several times as long as finding it again, and a service meets the same ones again and again:
// a few dozen in certificates, and some thousands in an SNMP poller. So the text of short OIDs is kept in a hash table.
// It starts small and grows while it misses, up to a bound. Where values do not repeat, it is mostly passed by.

/** A key is five words: the octets, and their count. */
export const MAX_CACHED_LENGTH = 19;
const KEY_WORDS = 5;
/** An OID has two neighbouring slots. */
const FIRST_SLOTS = 256;
const MAX_SLOTS = 32_768;
const GROWTH = 128;
/** A full table is judged after this many misses. With fewer hits than that, it rests. */
const TRIAL_MISSES = MAX_SLOTS;
/** A table at rest is used for one OID in this many, which is enough to tell when values repeat again. */
const SAMPLE_EVERY = 32;
/** Odd, and near 2^32 over the golden ratio, so that a product's high bits depend on all of the key. */
const MIXER = 0x9e3779b1;

type Spell<Context> = (context: Context, start: number, end: number) => string;

/** Up to four octets from `at` on, as one word. */
function wordAt(bytes: Uint8Array, at: number, end: number): number {
  const left = end - at;
  if (left >= 4) return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  let word = 0;
  for (; at < end; at++) word = (word << 8) | bytes[at];
  return word;
}

export class OidCache<Context extends { readonly bytes: Uint8Array }> {
  private keys = new Int32Array(FIRST_SLOTS * KEY_WORDS);
  private texts = Array<string>(FIRST_SLOTS).fill('');
  /** Turns a hash into a slot. */
  private shift = Math.clz32(FIRST_SLOTS) + 1;
  private hits = 0;
  private misses = 0;
  private resting = false;
  private toPass = 0;

  constructor(private readonly spell: Spell<Context>) {}

  /** The text of the 1 to `MAX_CACHED_LENGTH` octets from `start` on. */
  textOf(context: Context, start: number, end: number): string {
    if (this.toPass > 0) {
      this.toPass--;
      return this.spell(context, start, end);
    }
    const { bytes } = context;
    const a = wordAt(bytes, start, end);
    const b = wordAt(bytes, start + 4, end);
    const c = wordAt(bytes, start + 8, end);
    const d = wordAt(bytes, start + 12, end);
    const e = (wordAt(bytes, start + 16, end) << 8) | (end - start);
    const hash = mix(mix(mix(mix(mix(0, a), b), c), d), e);

    const { keys } = this;
    const first = (hash >>> this.shift) & ~1;
    for (let slot = first; slot <= first + 1; slot++) {
      const at = slot * KEY_WORDS;
      if (keys[at + 4] === e && keys[at + 3] === d && keys[at + 2] === c && keys[at + 1] === b && keys[at] === a) {
        if (this.hits < TRIAL_MISSES) this.hits++;
        return this.texts[slot];
      }
    }

    const text = this.spell(context, start, end);
    const slot = this.slotToFill(first);
    const at = slot * KEY_WORDS;
    keys[at] = a;
    keys[at + 1] = b;
    keys[at + 2] = c;
    keys[at + 3] = d;
    keys[at + 4] = e;
    this.texts[slot] = text;
    this.noteMiss();
    return text;
  }

  /** An empty one of the pair, or else each in turn. */
  private slotToFill(first: number): number {
    if (this.texts[first] === '') return first;
    return this.texts[first + 1] === '' ? first + 1 : first + (this.misses & 1);
  }

  private noteMiss(): void {
    this.misses++;
    if (this.resting) this.toPass = SAMPLE_EVERY - 1;
    const slots = this.texts.length;
    if (slots < MAX_SLOTS) {
      if (this.misses > 4 * slots) this.resize(GROWTH * slots);
    } else if (this.misses >= TRIAL_MISSES || (this.resting && this.hits >= FIRST_SLOTS)) {
      this.resting = this.hits < (this.resting ? FIRST_SLOTS : TRIAL_MISSES / 2);
      this.hits = 0;
      this.misses = 0;
    }
  }

  private resize(slots: number): void {
    this.keys = new Int32Array(slots * KEY_WORDS);
    this.texts = Array<string>(slots).fill('');
    this.shift = Math.clz32(slots) + 1;
    this.hits = 0;
    this.misses = 0;
  }
}

function mix(hash: number, word: number): number {
  return Math.imul((hash ^ (hash >>> 15)) + word, MIXER);
}
