// Spelling an OID takes several times as long as finding it again, and a service meets the same ones again and again:
// a few dozen in certificates, and some thousands in an SNMP poller. So the text of short OIDs is kept in a hash table.
// It starts small and grows while it misses, up to a bound. A field whose values do not repeat mostly passes it by.

/** A key is five words: the octets, and their count. */
export const MAX_CACHED_LENGTH = 19;
const KEY_WORDS = 5;
/** An OID has two neighbouring slots. */
const FIRST_SLOTS = 256;
const MAX_SLOTS = 32_768;
const GROWTH = 128;
/** A field rests once it has had this many more misses than hits. */
const PATIENCE = MAX_SLOTS;
/** A field at rest looks up one OID in this many, which is enough to tell when its values repeat again. */
const SAMPLE_EVERY = 32;
const NOT_FOUND = -1;
/** Odd numbers with well-spread bits, so that a product's high bits depend on all of a word. */
const MIX_B = 0x9e3779b1;
const MIX_C = 0x85ebca6b;
const MIX_D = 0xc2b2ae35;
const MIX_E = 0x27d4eb2f;

type Spell<Context> = (context: Context, start: number, end: number) => string;

/** Up to four octets from `at` on, as one word. */
function wordAt(bytes: Uint8Array, at: number, end: number): number {
  const left = end - at;
  if (left >= 4) return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  let word = 0;
  for (; at < end; at++) word = (word << 8) | bytes[at];
  return word;
}

class OidTable {
  /** A text is kept only once its OID has come twice, so that others die young and cost the collector nothing. */
  texts = Array<string | undefined>(FIRST_SLOTS).fill(undefined);
  private keys = new Int32Array(FIRST_SLOTS * KEY_WORDS);
  /** Turns a hash into a slot. */
  private shift = Math.clz32(FIRST_SLOTS) + 1;
  private misses = 0;

  /** The slot of these octets. If they have none, they get one for the next time. */
  find(bytes: Uint8Array, start: number, end: number): number {
    const length = end - start;
    const a = wordAt(bytes, start, end);
    const b = wordAt(bytes, start + 4, end);
    const c = wordAt(bytes, start + 8, end);
    const d = length > 12 ? wordAt(bytes, start + 12, end) : 0;
    const e = length > 16 ? (wordAt(bytes, start + 16, end) << 8) | length : length;
    const sum = a + Math.imul(b, MIX_B) + Math.imul(c, MIX_C) + Math.imul(d, MIX_D) + Math.imul(e, MIX_E);
    const hash = Math.imul(sum ^ (sum >>> 15), MIX_B);

    const { keys } = this;
    const first = (hash >>> this.shift) & ~1;
    for (let slot = first; slot <= first + 1; slot++) {
      const at = slot * KEY_WORDS;
      if (keys[at + 2] === c && keys[at + 3] === d && keys[at + 4] === e && keys[at + 1] === b && keys[at] === a) {
        return slot;
      }
    }

    const slot = this.slotToFill(first);
    const at = slot * KEY_WORDS;
    keys[at] = a;
    keys[at + 1] = b;
    keys[at + 2] = c;
    keys[at + 3] = d;
    keys[at + 4] = e;
    this.texts[slot] = undefined;
    this.noteMiss();
    return NOT_FOUND;
  }

  /** An empty one of the pair, or else each in turn. */
  private slotToFill(first: number): number {
    const lengthAt = first * KEY_WORDS + 4;
    if (this.keys[lengthAt] === 0) return first;
    return this.keys[lengthAt + KEY_WORDS] === 0 ? first + 1 : first + (this.misses & 1);
  }

  private noteMiss(): void {
    this.misses = (this.misses + 1) % MAX_SLOTS;
    const slots = this.texts.length;
    if (slots < MAX_SLOTS && this.misses > 4 * slots) this.resize(GROWTH * slots);
  }

  private resize(slots: number): void {
    this.keys = new Int32Array(slots * KEY_WORDS);
    this.texts = Array<string | undefined>(slots).fill(undefined);
    this.shift = Math.clz32(slots) + 1;
  }
}

const table = /* @__PURE__ */ new OidTable();

/** One field's use of the table. Each is judged alone, so that one whose values never repeat spoils it for no other. */
export class OidCache<Context extends { readonly bytes: Uint8Array }> {
  private credit = PATIENCE;
  private toPass = 0;

  constructor(private readonly spell: Spell<Context>) {}

  /** The text of the 1 to `MAX_CACHED_LENGTH` octets from `start` on. */
  textOf(context: Context, start: number, end: number): string {
    if (this.toPass > 0) {
      this.toPass--;
      return this.spell(context, start, end);
    }
    const slot = table.find(context.bytes, start, end);
    if (slot === NOT_FOUND) {
      if (this.credit > 0) this.credit--;
      else this.toPass = SAMPLE_EVERY - 1;
      return this.spell(context, start, end);
    }
    if (this.credit < PATIENCE) this.credit++;
    const known = table.texts[slot];
    if (known !== undefined) return known;
    const text = this.spell(context, start, end);
    table.texts[slot] = text;
    return text;
  }
}
