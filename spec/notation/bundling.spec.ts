import { buildSync } from 'esbuild';
import { compileModules } from '../../lib/notation/index.js';
import { moduleOf } from '../support/modules.js';
import { CLASSES } from '../support/object-cases.js';
import { workshop } from '../support/programs.js';

const { folder, write } = workshop();

test('a bundler drops the types that a program does not use', () => {
  const text = moduleOf(`Wanted ::= SEQUENCE { wantedField Needed }
    Needed ::= SEQUENCE { neededField NULL }
    Plain ::= SEQUENCE { plainField GeneralizedTime DEFAULT "20300101000000Z" }
    Alias ::= Plain
    Recursive ::= SEQUENCE { recursiveField Recursive OPTIONAL }
    Open ::= SEQUENCE { id KIND.&id, openField KIND.&Type ({Kinds}{@id}) } ${CLASSES}`);
  write({ 'module.ts': compileModules(text).toTypeScript() });
  const { outputFiles } = buildSync({
    stdin: { contents: "export { Wanted } from './module.ts';", resolveDir: folder },
    bundle: true,
    format: 'esm',
    external: ['redder'],
    write: false,
  });
  expect(outputFiles[0].text.match(/\w+Field|definedBy|Alias/g)).toEqual(['neededField', 'wantedField']);
});
