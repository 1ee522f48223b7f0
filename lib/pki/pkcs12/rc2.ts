import { fromHex } from '../../support/bytes.js';
import { once } from '../schemas/all.js';

// RC2 (RFC 2268), which Node has only with its legacy provider. It is broken, so there is no way to encrypt.

const BLOCK_LENGTH = 8;
const EXPANDED_LENGTH = 128;
const MIXING_ROUNDS = 16;
/** How far each of a block's four words is rotated in a mixing round (section 3.1). */
const ROTATIONS = [1, 2, 3, 5];

/** The PITABLE of section 2, a permutation that is based on the digits of pi. */
const piTable = once(() =>
  fromHex(`
    d978f9c419ddb5ed28e9fd794aa0d89dc67e37832b76538e624c6488448bfba2
    179a59f587b34f1361456d8d09817d32bd8f40eb86b77b0bf09521225c6b4e82
    54d66593ce60b21c7356c014a78cf1dc1275ca1f3bbee4d1423dd430a33cb626
    6fbf0eda4669075727f21d9bbc944303f811c7f690ef3ee706c3d52fc8661ed7
    08e8eade8052eef784aa72ac354d6a2a961ad2715a1549744b9fd05e0418a4ec
    c2e0416e0f51cbcc2491af50a1f47039997c3a8523b8b47afc02365b25559731
    2d5dfa98e38a92ae05df2910676cbac9d300e6cfe19ea82c6316013f58e289a9
    0d38341bab33ffb0bb480c5fb9b1cd2ec5f3db47e5a59c770aa62068fe7fc1ad`),
);

const wordAt = (bytes: Uint8Array, at: number): number => bytes[at] | (bytes[at + 1] << 8);

/** The 64 words of the expanded key (section 2). */
function expandKey(key: Uint8Array, effectiveBits: number): Uint16Array {
  const pi = piTable();
  const bytes = new Uint8Array(EXPANDED_LENGTH);
  bytes.set(key);
  for (let at = key.length; at < EXPANDED_LENGTH; at++) {
    bytes[at] = pi[(bytes[at - 1] + bytes[at - key.length]) & 0xff];
  }

  // Everything is then made again from the last `effectiveBits` alone.
  const effectiveLength = Math.ceil(effectiveBits / 8);
  const start = EXPANDED_LENGTH - effectiveLength;
  const mask = 0xff >> (8 * effectiveLength - effectiveBits);
  bytes[start] = pi[bytes[start] & mask];
  for (let at = start - 1; at >= 0; at--) bytes[at] = pi[bytes[at + 1] ^ bytes[at + effectiveLength]];

  return Uint16Array.from({ length: EXPANDED_LENGTH / 2 }, (_, index) => wordAt(bytes, 2 * index));
}

/** Section 4.2. Indexes wrap around the four words, and storing a word cuts it to 16 bits. */
function undoMixing(words: Uint16Array, key: Uint16Array, round: number): void {
  for (let index = 3; index >= 0; index--) {
    const rotation = ROTATIONS[index];
    const rotated = (words[index] >> rotation) | (words[index] << (16 - rotation));
    const previous = words[(index + 3) % 4];
    const selected = (previous & words[(index + 2) % 4]) + (~previous & words[(index + 1) % 4]);
    words[index] = rotated - key[4 * round + index] - selected;
  }
}

/** Section 4.4 */
function undoMashing(words: Uint16Array, key: Uint16Array): void {
  for (let index = 3; index >= 0; index--) words[index] -= key[words[(index + 3) % 4] % key.length];
}

/** Decrypts whole blocks in CBC mode, and leaves the padding on. */
export function decryptRc2(key: Uint8Array, effectiveBits: number, iv: Uint8Array, ciphertext: Uint8Array): Uint8Array {
  const expanded = expandKey(key, effectiveBits);
  const plaintext = new Uint8Array(ciphertext.length);
  const words = new Uint16Array(4);
  for (let at = 0; at < ciphertext.length; at += BLOCK_LENGTH) {
    for (let index = 0; index < 4; index++) words[index] = wordAt(ciphertext, at + 2 * index);
    // Five mixing rounds, a mashing round, six mixing rounds, a mashing round and five more (section 4.5).
    for (let round = MIXING_ROUNDS - 1; round >= 0; round--) {
      undoMixing(words, expanded, round);
      if (round === 11 || round === 5) undoMashing(words, expanded);
    }
    for (let index = 0; index < BLOCK_LENGTH; index++) {
      const chained = at === 0 ? iv[index] : ciphertext[at - BLOCK_LENGTH + index];
      const word = words[index >> 1];
      plaintext[at + index] = chained ^ (index % 2 === 0 ? word : word >> 8);
    }
  }
  return plaintext;
}
