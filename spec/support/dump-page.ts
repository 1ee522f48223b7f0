import { gunzipSync } from 'node:zlib';

/** What a page of `redder dump --html` has stored: its `bytes`, or the `text` of its lines. */
export function storedIn(html, part) {
  const [, base64] = new RegExp(`id="data-${part}">([^<]*)<`).exec(html);
  return gunzipSync(Buffer.from(base64, 'base64'));
}

/** Lets the command write pages when it runs from lib/, where the build has not given it their script and style. */
export function stubPageAssets() {
  Object.assign(globalThis, { PAGE_SCRIPT: '', PAGE_STYLE: '' });
}
