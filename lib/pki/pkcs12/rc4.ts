/** Decrypts RC4, which Node has only with its legacy provider. */
export function decryptRc4(key: Uint8Array, ciphertext: Uint8Array): Uint8Array {
  const state = Uint8Array.from({ length: 256 }, (_, index) => index);
  const swap = (a: number, b: number): void => {
    [state[a], state[b]] = [state[b], state[a]];
  };
  for (let i = 0, j = 0; i < state.length; i++) {
    j = (j + state[i] + key[i % key.length]) & 0xff;
    swap(i, j);
  }

  const plaintext = new Uint8Array(ciphertext.length);
  for (let at = 0, j = 0; at < ciphertext.length; at++) {
    const i = (at + 1) & 0xff;
    j = (j + state[i]) & 0xff;
    swap(i, j);
    plaintext[at] = ciphertext[at] ^ state[(state[i] + state[j]) & 0xff];
  }
  return plaintext;
}
