// Builds dist/esm and dist/cjs: one bundle for each entry point, with declarations beside it.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import { build, buildSync } from 'esbuild';

const { exports, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const entryPoints = Object.keys(exports)
  .filter((subpath) => !subpath.endsWith('.json'))
  .map((subpath) => resolve('lib', subpath, 'index.ts'))
  .concat(resolve('lib/pki/schemas/all.ts'));
const [MAIN] = entryPoints;

// Entry points import one another rather than carry copies, so that a program has one slab and one Asn1Error.
const linkEntryPoints = (entry) => ({
  name: 'link-entry-points',
  setup(bundler) {
    bundler.onResolve({ filter: /\/(index|all|asn1-error)\.js$/ }, ({ path, resolveDir }) => {
      const target = path.endsWith('asn1-error.js') ? MAIN : resolve(resolveDir, path).replace(/js$/, 'ts');
      if (target === entry || !entryPoints.includes(target)) return undefined;
      const link = relative(dirname(entry), target).replaceAll('\\', '/').replace(/ts$/, 'js');
      return { path: link.startsWith('.') ? link : `./${link}`, external: true };
    });
  },
});

/** The script or the style of the page that `redder dump --html` writes, as a string literal for the command. */
const pagePart = (file) => {
  const options = { entryPoints: [`lib/dump/page/${file}`], bundle: true, write: false, target: 'es2022' };
  return JSON.stringify(buildSync(options).outputFiles[0].text);
};
const PAGE = { PAGE_SCRIPT: pagePart('main.ts'), PAGE_STYLE: pagePart('style.css') };

const bundle = (entry, format) =>
  build({
    entryPoints: [entry],
    format,
    outdir: `dist/${format}`,
    bundle: true,
    outbase: 'lib',
    platform: 'node',
    target: 'es2022',
    minifySyntax: true, // folds constants across files, which V8 would otherwise load on each use
    plugins: [linkEntryPoints(entry)],
    define: { PACKAGE_VERSION: JSON.stringify(version), ...PAGE },
  });

function writeDeclarations() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/esm'], {
    stdio: 'inherit',
  });
  rmSync('dist/esm/cli', { recursive: true, force: true });
  cpSync('dist/esm', 'dist/cjs', { recursive: true });
}

rmSync('dist', { recursive: true, force: true });
if (!process.argv.includes('--no-types')) writeDeclarations();
mkdirSync('dist/cjs', { recursive: true });
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');

await Promise.all([
  bundle(resolve('lib/cli/main.ts'), 'esm'),
  ...entryPoints.flatMap((entry) => [bundle(entry, 'esm'), bundle(entry, 'cjs')]),
]);
