import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './helpers.js';

const names = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const PAGES = names.map((name) => ({ name, text: readFileSync(join(ROOT, name), 'utf8').replaceAll('\r', '') }));

export const SAMPLES = PAGES.flatMap(({ name, text }) =>
  [...text.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(({ 1: language, 2: code, index }) => ({
    place: `${name}:${text.slice(0, index).split('\n').length}`,
    language,
    code,
  })),
);

export const samplesIn = (...languages) => SAMPLES.filter(({ language }) => languages.includes(language));
