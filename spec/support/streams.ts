/** `input` in chunks whose sizes go round `sizes`. */
export function cut(input, sizes) {
  const chunks = [];
  for (let at = 0; at < input.length;) chunks.push(input.slice(at, (at += sizes[chunks.length % sizes.length])));
  return chunks;
}

/** All that a stream gives, and the error that ends it if there is one. */
export async function drain(stream) {
  const values = [];
  try {
    for await (const value of stream) values.push(value);
    return { values };
  } catch (error) {
    return { values, error };
  }
}
