import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './helpers.js';

function pagesOf(root) {
  const manual = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...manual.map((name) => `docs/${name}`)].map((name) => ({
    name,
    text: readFileSync(join(root, name), 'utf8').replaceAll('\r', ''),
  }));
}

/** The code blocks in the README and the manual of the checkout at `root`. */
export const samplesOf = (root) =>
  pagesOf(root).flatMap(({ name, text }) =>
    [...text.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(({ 1: language, 2: code, index }) => ({
      place: `${name}:${text.slice(0, index).split('\n').length}`,
      language,
      code,
    })),
  );

export const PAGES = pagesOf(ROOT);
export const SAMPLES = samplesOf(ROOT);
export const samplesIn = (...languages) => SAMPLES.filter(({ language }) => languages.includes(language));
