import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const FOLDERS = 'core writer reader schema support pem pki tpm keyring notation dump cli'.split(' ');

/** Lets a folder of lib/ import itself, the listed paths of lib/ (patterns) and, with `node`, Node's modules. */
function layer(folder, allowed, { node = false } = {}) {
  const others = `(${FOLDERS.join('|')})/|index\\.js`;
  const patterns = [
    {
      regex: `^(\\.\\./)+(?!${[`${folder}/`, ...allowed].join('|')})(${others})`,
      message: 'Imports point one way; see docs/development.md.',
    },
    { regex: node ? '^(?!\\.|node:)' : '^(?!\\.)', message: 'This layer has no dependencies.' },
  ];
  return { files: [`lib/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}
const HELPERS = 'core/(arguments|bytes|error|heap|heap-watch|hex|native|text-coders)\\.js';
const entries = (...names) => ['index\\.js', 'support/', HELPERS, ...names.map((name) => `${name}/index\\.js`)];

export default tseslint.config(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['lib/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // One idea to a statement.
      'no-nested-ternary': 'error',
      'no-sequences': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: ':not(ExpressionStatement, ForStatement, ForStatement > SequenceExpression) > AssignmentExpression',
          message: 'Give the assignment a statement of its own.',
        },
      ],
    },
  },
  layer('core', []),
  ...['writer', 'reader'].map((folder) => layer(folder, ['core/'])),
  layer('schema', ['core/', 'writer/', 'reader/']),
  ...['support', 'pem', 'notation'].map((folder) => layer(folder, entries())),
  ...['tpm', 'pki'].map((folder) => layer(folder, entries('pem'), { node: true })),
  layer('pki/schemas', entries()),
  layer('keyring', [...entries('pem', 'pki'), 'pki/(verify|crypto)/', 'pki/schemas/all'], { node: true }),
  layer('dump', [...entries('pki', 'tpm'), 'pki/files/', 'pki/schemas/all', 'schema/dump/line'], { node: true }),
  layer('cli', [...entries('pem', 'pki', 'tpm', 'keyring', 'notation'), 'keyring/files/', 'pki/files/', 'dump/'], {
    node: true,
  }),
);
