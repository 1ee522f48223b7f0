import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Lets `files` import their own folder, the listed paths of lib/ (patterns) and, with `node`, Node's modules. */
function layer(files, allowed, { node = false } = {}) {
  const patterns = [
    { regex: `^\\.\\./(?!${allowed.join('|') || '$'})`, message: 'Imports point one way; see docs/development.md.' },
    { regex: node ? '^(?!\\.|node:)' : '^(?!\\.)', message: 'This layer has no dependencies.' },
  ];
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}
const entries = (...names) => ['index\\.js', 'support/', ...names.map((name) => `${name}/index\\.js`)];

export default tseslint.config(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['lib/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layer(['lib/core/**', 'lib/index.ts'], []),
  layer(['lib/writer/**', 'lib/reader/**'], ['core/']),
  layer(['lib/schema/**'], ['core/', 'writer/', 'reader/']),
  layer(['lib/support/**', 'lib/pem/**', 'lib/notation/**'], entries()),
  layer(['lib/tpm/**', 'lib/pki/**'], entries('pem'), { node: true }),
  layer(['lib/keyring/**'], entries('pem', 'pki'), { node: true }),
  layer(['lib/cli/**'], entries('pem', 'pki', 'tpm', 'keyring', 'notation'), { node: true }),
);
