import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from './helpers.js';

const readText = (...parts) => readFileSync(join(...parts), 'utf8').replaceAll('\r', '');

/** The README and the manual of the checkout or the installed package at `root`. */
export function pagesOf(root) {
  const manual = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...manual.map((name) => `docs/${name}`)].map((name) => ({ name, text: readText(root, name) }));
}

/** The code blocks of a page. A block whose first line is a comment with only a file's name has that as its `file`. */
export function blocksOf({ name, text }) {
  return [...text.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(({ 1: language, 2: code, index }) => ({
    place: `${name}:${text.slice(0, index).split('\n').length}`,
    language,
    code,
    file: code.match(/^(?:\/\/|--) ([\w-]+\.(?:asn|ts|mjs))\n/)?.[1],
  }));
}

/** The code blocks at `root`, but for the files, which the commands of their page run. */
export const samplesOf = (root) =>
  pagesOf(root)
    .flatMap(blocksOf)
    .filter(({ file }) => !file);

/** What a sample says that it prints: the text after each `// => `. */
export const promisedOutput = (code) => (code.match(/(?<=\/\/ => ).*/g) ?? []).join('\n').trim();

/** The anchors that GitHub makes of a page's headings. */
function anchorsOf(text) {
  const titles = text.replace(/^```[^]*?^```/gm, '').match(/(?<=^#+ ).*/gm) ?? [];
  return titles.map((title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** The links of a page to a file or a heading that is not under `root`. */
export function brokenLinks(root, { name, text }) {
  const links = [...text.matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = join(root, file ? join(dirname(name), file) : name);
    return !existsSync(target) || (anchor && !anchorsOf(readText(target)).includes(anchor));
  });
  return broken.map(([link]) => `${name}: ${link}`);
}

export const PAGES = pagesOf(ROOT);
export const SAMPLES = samplesOf(ROOT);
export const samplesIn = (...languages) => SAMPLES.filter(({ language }) => languages.includes(language));
