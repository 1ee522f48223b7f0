import { Asn1Error, type Asn1ErrorCode } from '../../index.js';
import { quoted } from '../../support/errors.js';
import { positionIn } from '../../support/text.js';

// JSON.parse rounds large integers, keeps the last of two equal keys and, on Node 20, names no line.

/** A number as it was written. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

/** A CHOICE nests in JSON but not in DER, so this is well above DER's default. */
const MAX_JSON_DEPTH = 1024;
const BLANK = /\s*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const QUOTE_OR_ESCAPE = /"|\\./gs;
const WORDS = [
  ['true', true],
  ['false', false],
  ['null', null],
] as const;

/** One value or, if `several`, any that follow one another, as in JSON Lines. */
export function* parseJson(text: string, several: boolean): Generator<Json, undefined> {
  let at = 0;

  function fail(reason: string, code: Asn1ErrorCode = 'INVALID_TEXT'): Asn1Error {
    const { line, column } = positionIn(text, at);
    return new Asn1Error(code, `JSON line ${line}, column ${column}: ${reason}`);
  }

  function skipBlank(): void {
    BLANK.lastIndex = at;
    BLANK.test(text);
    at = BLANK.lastIndex;
    if (text[at] === '#' || (text[at] === '/' && '/*'.includes(text[at + 1]))) throw fail('JSON has no comments');
  }

  function accept(token: string): boolean {
    skipBlank();
    const seen = text.startsWith(token, at);
    if (seen) at += token.length;
    return seen;
  }

  function string(): string {
    skipBlank();
    if (text[at] !== '"') throw fail(`expected a name in ${/[“”'‘]/.test(text[at]) ? 'straight ' : ''}double quotes`);
    QUOTE_OR_ESCAPE.lastIndex = at + 1;
    let mark;
    do mark = QUOTE_OR_ESCAPE.exec(text);
    while (mark && mark[0] !== '"');
    try {
      const value = JSON.parse(text.slice(at, QUOTE_OR_ESCAPE.lastIndex)) as string;
      at = QUOTE_OR_ESCAPE.lastIndex;
      return value;
    } catch {
      throw fail('the string is not closed, or has a bad escape or a control character');
    }
  }

  function items(closer: string, item: () => void): void {
    if (accept(closer)) return;
    item();
    while (accept(',')) {
      skipBlank();
      if (text[at] === closer) throw fail(`JSON allows no trailing comma before "${closer}"`);
      item();
    }
    if (!accept(closer)) throw fail(`expected "," or "${closer}"`);
  }

  function value(depth: number): Json {
    if (depth > MAX_JSON_DEPTH) throw fail(`nested over ${MAX_JSON_DEPTH} deep`, 'TOO_DEEP');
    if (accept('[')) {
      const list: Json[] = [];
      items(']', () => list.push(value(depth + 1)));
      return list;
    }
    if (accept('{')) {
      const members = new Map<string, Json>();
      items('}', () => {
        const name = string();
        if (members.has(name)) throw fail(`the key ${quoted(name)} is there twice`);
        if (!accept(':')) throw fail('expected ":"');
        members.set(name, value(depth + 1));
      });
      return members;
    }
    if (text[at] === '"') return string();
    for (const [word, meaning] of WORDS) if (accept(word)) return meaning;
    NUMBER.lastIndex = at;
    const digits = NUMBER.exec(text)?.[0];
    if (!digits) throw fail('expected a value');
    at += digits.length;
    return new JsonNumber(digits);
  }

  do {
    const result = value(0);
    skipBlank();
    if (at < text.length && !several) throw fail('expected the end of the text');
    yield result;
  } while (at < text.length);
}
