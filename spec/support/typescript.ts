import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './helpers.js';

const OPTIONS = {
  strict: true,
  noEmit: true,
  noUnusedLocals: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2022.d.ts'],
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

/** What `tsc --strict` says of these sources, which may import the built package. */
export function typeErrors(sources, options = {}) {
  const files = new Map(
    sources.map((source, index) => [join(ROOT, `source${index}.ts`).replaceAll('\\', '/'), source]),
  );
  const host = ts.createCompilerHost(OPTIONS);
  const { readFile } = host;
  host.readFile = (path) => files.get(path) ?? readFile(path);
  const program = ts.createProgram([...files.keys()], { ...OPTIONS, ...options }, host);
  return ts.getPreEmitDiagnostics(program).map((diagnostic) => ts.formatDiagnostic(diagnostic, host));
}

/** The exports of a TypeScript file, for which `library` stands as 'redder'. */
export function loadTypeScript(source, library) {
  const exports = {};
  const code = ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 });
  new Function('exports', 'require', code)(exports, () => library);
  return exports;
}
