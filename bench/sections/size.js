// What an import adds to a bundle, minified and gzipped.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { formatBytes, table } from '../harness/report.js';

const SMALL_SCHEMA = 'export const Person = t.sequence({ id: t.integer(), name: t.utf8String() });';
const PROGRAMS = {
  'The `Writer` alone': "export { Writer } from 'redder';",
  'One small schema, with `t` from `redder/t`': `import * as t from 'redder/t'; ${SMALL_SCHEMA}`,
  'One small schema, with `t` from `redder`': `import { t } from 'redder'; ${SMALL_SCHEMA}`,
  'All of the main entry': "export * from 'redder';",
  'All of asn1js': "export * from 'asn1js';",
};

export function run() {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const data = Object.entries(PROGRAMS).map(([what, contents]) => {
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir },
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
      ['Bundled by esbuild', 'Minified and gzipped'],
      data.map(({ what, bytes }) => [what, formatBytes(bytes)]),
    ),
  };
}
