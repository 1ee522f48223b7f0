// Builds dist/esm and dist/cjs: one bundle for each entry point, with declarations beside it.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const { exports, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const entryPoints = Object.keys(exports)
  .filter((subpath) => !subpath.endsWith('.json'))
  .map((subpath) => `lib/${subpath}/index.ts`);

// Entry points import one another rather than carry copies, so that a program has one slab and one Asn1Error.
const linkEntryPoints = {
  name: 'link-entry-points',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/(\w+\/)?index\.js$/ }, ({ path }) => ({ path, external: true }));
  },
};
const common = {
  bundle: true,
  outbase: 'lib',
  platform: 'node',
  target: 'es2022',
  minifySyntax: true, // folds constants across files, which V8 would otherwise load on each use
  plugins: [linkEntryPoints],
  define: { PACKAGE_VERSION: JSON.stringify(version) },
};

rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/esm'], {
  stdio: 'inherit',
});
rmSync('dist/esm/cli', { recursive: true, force: true });
cpSync('dist/esm', 'dist/cjs', { recursive: true });
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');

await build({ ...common, entryPoints: [...entryPoints, 'lib/cli/main.ts'], format: 'esm', outdir: 'dist/esm' });
await build({ ...common, entryPoints, format: 'cjs', outdir: 'dist/cjs' });
