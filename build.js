// Builds dist/esm and dist/cjs: one bundle for each entry point, with declarations and source maps beside it.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import { build, buildSync } from 'esbuild';
import ts from 'typescript';

const { exports, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const entryPoints = Object.keys(exports)
  .filter((subpath) => subpath !== './package.json' && subpath !== './t')
  .map((subpath) => resolve('lib', subpath, 'index.ts'))
  .concat(resolve('lib/pki/schemas/all.ts'));
const [MAIN] = entryPoints;

function exportsOf(file) {
  const { metafile } = buildSync({ entryPoints: [file], bundle: true, format: 'esm', write: false, metafile: true });
  return Object.values(metafile.outputs)[0].exports;
}
const MAIN_NAMES = exportsOf(MAIN);
const T_NAMES = exportsOf('lib/schema/t.ts');

/** Entry points import one another rather than carry copies, so that a program has one slab and one Asn1Error. */
const linkEntryPoints = (entry, format) => ({
  name: 'link-entry-points',
  setup(bundler) {
    bundler.onResolve({ filter: /\/(index|all|asn1-error)\.js$/ }, ({ path, resolveDir }) => {
      const target = path.endsWith('asn1-error.js') ? MAIN : resolve(resolveDir, path).replace(/js$/, 'ts');
      if (target === entry || !entryPoints.includes(target)) return undefined;
      const link = relative(dirname(entry), resolve('lib', `${outputName(target, format)}.js`)).replaceAll('\\', '/');
      return { path: link.startsWith('.') ? link : `./${link}`, external: true };
    });
  },
});

/** Makes `t` a plain object, which a bundler can drop. In ESM each member is exported too, for `writeFronts`. */
const plainT = (format) => ({
  name: 'plain-t',
  setup(bundler) {
    bundler.onLoad({ filter: /index\.ts$/ }, ({ path }) => {
      if (path !== MAIN) return undefined;
      const lines = [
        `import { ${T_NAMES.map((name) => `${name} as t_${name}`)} } from './schema/t.js';`,
        `export const t = { ${T_NAMES.map((name) => `${name}: t_${name}`)} };`,
        format === 'esm' ? `export { ${T_NAMES.map((name) => `t_${name}`)} };` : '',
      ];
      return { contents: readFileSync(path, 'utf8').replace(/^export \* as t .*/m, lines.join(' ')), loader: 'ts' };
    });
  },
});

function outputName(entry, format) {
  return entry === MAIN && format === 'esm' ? 'core' : relative('lib', entry).replace(/\.ts$/, '');
}

/** The script or the style of the page that `redder dump --html` writes, as a string literal for the command. */
const pagePart = (file) => {
  const options = { entryPoints: [`lib/dump/page/${file}`], bundle: true, write: false, target: 'es2022' };
  return JSON.stringify(buildSync(options).outputFiles[0].text);
};
const PAGE = { PAGE_SCRIPT: pagePart('main.ts'), PAGE_STYLE: pagePart('style.css') };

const bundle = (entry, format) =>
  build({
    entryPoints: [{ in: entry, out: outputName(entry, format) }],
    format,
    outdir: `dist/${format}`,
    bundle: true,
    platform: 'node',
    target: 'es2022',
    minifySyntax: true, // folds constants across files, which V8 would otherwise load on each use
    sourcemap: true,
    sourcesContent: false, // the package has lib/
    plugins: [linkEntryPoints(entry, format), plainT(format)],
    define: { PACKAGE_VERSION: JSON.stringify(version), ...PAGE },
  });

/** The names that are assigned to anywhere in a file, in any scope. */
function assignedNames(source) {
  const names = new Set();
  const visit = (node) => {
    if (ts.isIdentifier(node) && ts.isAssignmentTarget(node)) names.add(node.text);
    ts.forEachChild(node, visit);
  };
  visit(source);
  return names;
}

/**
 * esbuild turns each top-level `const` into `var`, which V8 has to load on each use: dividing by one is then a real
 * division. This turns them back, and keeps every line where the source map has it.
 */
function restoreConstants(file) {
  const text = readFileSync(file, 'utf8');
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const assigned = assignedNames(source);
  const lists = source.statements.filter(ts.isVariableStatement).map((statement) => statement.declarationList);
  let output = '';
  let copied = 0;
  for (const list of lists) {
    for (const [index, { name, initializer, pos }] of list.declarations.entries()) {
      const isConstant = initializer && ts.isIdentifier(name) && !assigned.has(name.text);
      output += index === 0 ? text.slice(copied, list.getStart()) : `${text.slice(copied, pos - 1)}; `;
      output += isConstant ? 'const' : 'var';
      copied = pos;
    }
  }
  writeFileSync(file, output + text.slice(copied));
}

/** The small files that give the main bundle its public names. For bundlers `t` is a namespace, which they can prune. */
function writeFronts() {
  const fromCore = (names) => `export { ${names.join(', ')} } from './core.js';\n`;
  const withoutT = fromCore(MAIN_NAMES.filter((name) => name !== 't'));
  writeFileSync('dist/esm/index.js', fromCore(MAIN_NAMES));
  writeFileSync('dist/esm/for-bundlers.js', `${withoutT}export * as t from './t.js';\n`);
  writeFileSync('dist/esm/t.js', fromCore(T_NAMES.map((name) => `t_${name} as ${name}`)));
  const assignments = T_NAMES.map((name) => `exports.${name} = t.${name};\n`);
  writeFileSync('dist/cjs/t.js', `const { t } = require('./index.js');\n${assignments.join('')}`);
}

function writeDeclarations() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['--declaration', '--declarationMap', '--emitDeclarationOnly', '--outDir', 'dist/esm'];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
  for (const folder of ['cli', 'dump']) rmSync(`dist/esm/${folder}`, { recursive: true, force: true });
  writeFileSync('dist/esm/t.d.ts', "export * from './schema/t.js';\n");
  cpSync('dist/esm', 'dist/cjs', { recursive: true });
  writeFileSync('dist/esm/for-bundlers.d.ts', "export * from './index.js';\n");
}

rmSync('dist', { recursive: true, force: true });
if (!process.argv.includes('--no-types')) writeDeclarations();
mkdirSync('dist/cjs', { recursive: true });
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');

await Promise.all([
  bundle(resolve('lib/cli/main.ts'), 'esm'),
  ...entryPoints.flatMap((entry) => [bundle(entry, 'esm'), bundle(entry, 'cjs')]),
]);
restoreConstants('dist/esm/core.js');
restoreConstants('dist/cjs/index.js');
writeFronts();
