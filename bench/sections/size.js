// What an import adds to a bundle, minified and gzipped.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { formatBytes, table } from '../harness/report.js';

const IMPORTS = ["{ Writer } from 'redder'", "* from 'redder'", "* from 'asn1js'"];

export function run() {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const data = IMPORTS.map((what) => {
    const { outputFiles } = buildSync({
      stdin: { contents: `export ${what}`, resolveDir },
      bundle: true,
      minify: true,
      format: 'esm',
      write: false,
    });
    return { what, bytes: gzipSync(outputFiles[0].contents, { level: 9 }).length };
  });
  return {
    data,
    text: table(
      ['bundle', 'Minified and gzipped'],
      data.map(({ what, bytes }) => [`\`${what}\``, formatBytes(bytes)]),
    ),
  };
}
