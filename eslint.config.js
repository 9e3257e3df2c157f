import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Top to bottom. A folder may import from its own layer and from those below it. */
const layers = [
  ['src/cli'],
  ['src/serve'],
  ['src/site'],
  ['src/tasks'],
  ['src/run'],
  ['src/cache'],
  ['plugins'],
  ['src/engines'],
  ['src/files', 'src/flow', 'src/http'],
  ['src/core'],
];

const oneWayImports = layers.slice(1).map((folders, index) => {
  const above = layers.slice(0, index + 1).flatMap((layer) => layer.map((folder) => folder.replace('src/', '')));
  const regex = `^(\\.\\./)+(src/)?((${above.join('|')})/|index\\.js)`;
  const message = `Imports point one way: ${layers.flat().join(', ')}.`;
  return {
    files: folders.map((folder) => `${folder}/**/*.ts`),
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2f')}/]`, message },
      ],
    },
  };
});

export default defineConfig(
  { ignores: ['dist', 'build'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'smart'], 'no-control-regex': 'off' } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  { files: ['examples/web/src/**', 'src/site/theme/browser/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  { files: ['bench/**'], rules: { '@typescript-eslint/explicit-function-return-type': 'off' } },
  oneWayImports,
  {
    files: ['src/**/*.ts', 'plugins/**/*.ts'],
    ignores: ['src/core/fs.ts', 'src/cache/reads/hooks.ts', 'src/tasks/evaluate.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { name: 'node:fs', message: "Use src/core/fs.ts, whose reads are not taken for a task's dependencies." },
      ],
    },
  },
);
