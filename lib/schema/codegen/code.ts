// Generated code is put together only through the `js` template. Whatever is put into a hole is data, unless it is
// itself a result of the template, so a user's text can never become code.

/** A value that the code refers to by a name. */
export interface Constant {
  readonly hint: string;
  readonly value: unknown;
}

/**
 * A piece of source: texts, with a hole between each two. Nothing is copied until `render`. It is known by its field,
 * since a schema may mix the ESM and CommonJS copies of the package.
 */
export interface Code {
  readonly texts: readonly string[];
  readonly holes: readonly Hole[];
}

type Callable = (...args: never[]) => unknown;
type Hole = string | number | Code | Constant | readonly Hole[] | Callable | false | undefined;

/** In a hole, a string is quoted, a function is referred to, an array is lines, and false or undefined is nothing. */
export function js(texts: TemplateStringsArray, ...holes: Hole[]): Code {
  return { texts, holes };
}

export function constant(hint: string, value: unknown): Code {
  return js`${{ hint, value }}`;
}

const MAX_NAME_LENGTH = 32;

/** The letters of a hint, as the start of a name. */
export function lettersOf(hint: string): string {
  return hint.replace(/[^A-Za-z]/g, '').slice(0, MAX_NAME_LENGTH) || 'field';
}

/** A name that no keyword and no name in a template has, since it ends in a number. */
export function numberedName(hint: string, number: number): Code {
  return { texts: [`${lettersOf(hint)}${number}`], holes: [] };
}

export function joined(pieces: readonly Code[], separator: Code): Code {
  const holes = pieces.flatMap((piece, index) => (index > 0 ? [separator, piece] : [piece]));
  return { texts: Array<string>(holes.length + 1).fill(''), holes };
}

export function commaList(pieces: readonly Code[]): Code {
  return joined(pieces, js`, `);
}

/** The source, with the name that `nameOf` gives for each constant. */
export function render(code: Code, nameOf: (constant: Constant) => string): string {
  let source = '';
  const add = (hole: Hole): void => {
    if (hole === false || hole === undefined) return;
    if (typeof hole === 'string') source += JSON.stringify(hole);
    else if (typeof hole === 'number') source += hole;
    else if (typeof hole === 'function') source += nameOf({ hint: hole.name, value: hole });
    else if ('texts' in hole) addCode(hole);
    else if ('hint' in hole) source += nameOf(hole);
    else hole.forEach(addLine);
  };
  const addLine = (line: Hole): void => {
    add(line);
    source += '\n';
  };
  const addCode = ({ texts, holes }: Code): void => {
    source += texts[0];
    for (let index = 0; index < holes.length; index++) {
      add(holes[index]);
      source += texts[index + 1];
    }
  };
  addCode(code);
  return source;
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
