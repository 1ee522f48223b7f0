import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { escapeControls } from '../support/errors.js';
import type { PageData } from './page-data.js';

/** Filled in by the build, from the folder `page`. */
declare const PAGE_SCRIPT: string;
declare const PAGE_STYLE: string;

export interface Heading {
  /** The file's name. */
  readonly title: string;
  /** What it holds, such as "a certificate". */
  readonly summary: string;
}

function escapeHtml(text: string): string {
  return escapeControls(text).replace(/[&<>"']/g, (found) => `&#${found.charCodeAt(0)};`);
}

function hashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** All that comes from the file is compressed and in base64, so no part of it can be taken for markup. */
function dataElement(id: string, data: Uint8Array): string {
  const base64 = gzipSync(data, { level: 3 }).toString('base64');
  return `<script type="application/gzip" id="data-${id}">${base64}</script>\n`;
}

const KEYS = [
  ['↑ ↓', 'move'],
  ['← →', 'fold'],
  ['*', 'unfold all below'],
  ['/', 'find'],
  ['Tab', 'to the hex'],
];

function body({ title, summary }: Heading, hasHidden: boolean): string {
  const secrets = '<p class="notice">Secrets are not in this page. <code>--show-secrets</code> puts them in.</p>';
  return `<header>
  <div class="heading"><h1>${escapeHtml(title)}</h1><p>${escapeHtml(summary)}</p></div>
  <div class="tools">
    <span id="found" role="status"></span>
    <input id="find" type="search" placeholder="Find a name or a value" aria-label="Find" spellcheck="false">
    <button id="fold-all">Fold all</button>
    <button id="unfold-all">Unfold all</button>
  </div>
</header>
${hasHidden ? secrets : ''}
<button id="problem" class="notice" hidden></button>
<p id="loading" class="notice">Loading… This page needs JavaScript.</p>
<main>
  <div id="tree" class="pane" role="tree" aria-label="Values" tabindex="0"></div>
  <div id="hex" class="pane" role="group" aria-label="Bytes" tabindex="0"></div>
</main>
<footer>
  <div class="about"><span id="path"></span><span id="sizes"></span></div>
  <div id="value" aria-live="polite"></div>
  <div class="tools">
    <span class="keys">${KEYS.map(([key, action]) => `<span><kbd>${key}</kbd> ${action}</span>`).join('')}</span>
    <button id="copy">Copy as hex</button>
  </div>
</footer>
`;
}

/** The page, in pieces. Its policy allows its own script and style and nothing else, so it can make no request. */
export function* htmlPieces(data: PageData, heading: Heading): Generator<string> {
  const script = PAGE_SCRIPT;
  const style = PAGE_STYLE;
  const sources = `script-src ${hashSource(script)}; style-src ${hashSource(style)}; img-src data:`;
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; ${sources}; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeHtml(heading.title)}</title>
<style>${style}</style>
<body>
${body(heading, data.hasHidden)}`;
  for (const [id, part] of Object.entries(data.finish())) yield dataElement(id, part);
  yield dataElement('blocks', Buffer.from(JSON.stringify(data.blocks)));
  yield `<script>${script}</script>\n</body>\n</html>\n`;
}
