// The alphabets of the one-octet string types (X.680 41), each a bit in a table indexed by character code.
export const NUMERIC = 1;
export const PRINTABLE = 2;
export const VISIBLE = 4;
export const IA5 = 8;
/** TeletexString and GeneralString: each octet is the character of that code, so any content survives a round trip. */
export const LATIN1 = 16;

export const DOT = 0x2e;
export const ZERO = 0x30;

/** Finds a character outside each of those alphabets. On long text it beats a loop over the table. */
export const OUTSIDE: Readonly<Record<number, RegExp>> = {
  1: /[^\d ]/,
  2: /[^A-Za-z\d '()+,\-./:=?]/,
  4: /[^ -~]/,
  8: /[\x80-\uffff]/,
  16: /[\u0100-\uffff]/,
};

export const ALPHABETS = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, code) =>
  [NUMERIC, PRINTABLE, VISIBLE, IA5, LATIN1].reduce(
    (all, alphabet) => (OUTSIDE[alphabet].test(String.fromCharCode(code)) ? all : all | alphabet),
    0,
  ),
);

export function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

export function badCharacter(code: number, index: number): string {
  const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')} at index ${index}`;
  return `${name} is ${isSurrogate(code) ? 'a lone surrogate' : "outside the type's alphabet"}`;
}
