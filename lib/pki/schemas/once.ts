/** Puts off `make` until its result is first needed, so that a program does not pay at load for what it never uses. */
export function once<Value extends object>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}
