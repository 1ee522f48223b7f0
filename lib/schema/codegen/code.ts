// Generated code is put together only through the `js` template. Whatever is put into a hole is data, unless it is
// itself a result of the template, so a user's text can never become code.

/** A value that the code refers to by a name. */
export interface Constant {
  readonly hint: string;
  readonly value: unknown;
}

/** A piece of source. It is known by its field, since a schema may mix the ESM and CommonJS copies of the package. */
export interface Code {
  readonly parts: readonly (string | Constant)[];
}

type Hole = string | number | Code | readonly Hole[] | ((...args: never[]) => unknown) | false | undefined;

function fill(parts: (string | Constant)[], hole: Hole): void {
  if (typeof hole === 'string') parts.push(JSON.stringify(hole));
  else if (typeof hole === 'number') parts.push(String(hole));
  else if (typeof hole === 'function') parts.push({ hint: hole.name, value: hole });
  else if (hole && 'parts' in hole) for (const part of hole.parts) parts.push(part);
  else if (hole) for (const line of hole) fill(parts, js`${line}\n`);
}

/** In a hole, a string is quoted, a function is referred to, an array is lines, and false or undefined is nothing. */
export function js(texts: TemplateStringsArray, ...holes: Hole[]): Code {
  const parts: (string | Constant)[] = [texts[0]];
  holes.forEach((hole, index) => {
    fill(parts, hole);
    parts.push(texts[index + 1]);
  });
  return { parts };
}

export function constant(hint: string, value: unknown): Code {
  return { parts: [{ hint, value }] };
}

/** The letters of a hint, as the start of a name. */
export function lettersOf(hint: string): string {
  return hint.replace(/[^A-Za-z]/g, '').slice(0, 32) || 'field';
}

/** A name that no keyword and no name in a template has, since it ends in a number. */
export function numberedName(hint: string, number: number): Code {
  return { parts: [`${lettersOf(hint)}${number}`] };
}

export function joined(pieces: readonly Code[], separator: Code): Code {
  return { parts: pieces.flatMap((piece, index) => (index > 0 ? [...separator.parts, ...piece.parts] : piece.parts)) };
}

/** Indents by the braces that end and start lines, and drops empty lines. */
export function indent(source: string): string {
  let depth = 0;
  let indented = '';
  for (const raw of source.split('\n')) {
    const line = raw.trim();
    if (line.startsWith('}')) depth--;
    if (line) indented += `${'  '.repeat(depth)}${line}\n`;
    if (line.endsWith('{')) depth++;
  }
  return indented;
}
