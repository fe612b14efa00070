import js from '@eslint/js';
import { createProjectGraphAsync } from '@nx/devkit';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Without a cached project graph, Nx's rule passes every import.
process.env.NX_ISOLATE_PLUGINS = 'false';
const graph = await createProjectGraphAsync();

const TESTS = ['**/*.test.ts', '**/test/**/*.ts', 'tests/**/*.ts', 'vitest.config.ts'];
const NEST = ['@nestjs/*'];
const APPS = Object.values(graph.nodes)
  .filter(({ data }) => data.tags.includes('type:app'))
  .map(({ name }) => `@thetis/${name}`);

/** These hold in tests too. */
const KINDS = [
  { sourceTag: 'type:app', onlyDependOnLibsWithTags: ['type:lib'] },
  { sourceTag: 'type:lib', onlyDependOnLibsWithTags: ['type:lib'] },
  { sourceTag: 'type:tool', onlyDependOnLibsWithTags: ['type:tool'], bannedExternalImports: NEST },
  { sourceTag: 'type:test', onlyDependOnLibsWithTags: ['type:lib', 'type:tool'], bannedExternalImports: NEST },
];

/** `notDependOnLibsWithTags` also counts what is reached through other libs. */
const LAYERS = [
  { allSourceTags: ['type:lib', '/^name:(?!service-kit$)/'], bannedExternalImports: NEST },
  { sourceTag: 'layer:foundation', onlyDependOnLibsWithTags: ['layer:foundation', 'name:sql-functions'] },
  { sourceTag: 'name:connector-api', onlyDependOnLibsWithTags: ['layer:foundation'] },
  { sourceTag: 'name:connector-sql', onlyDependOnLibsWithTags: ['layer:foundation', 'name:connector-api'] },
  { sourceTag: 'layer:lake', onlyDependOnLibsWithTags: ['layer:foundation', 'layer:lake', 'name:connector-api'] },
  {
    sourceTag: 'layer:connector',
    onlyDependOnLibsWithTags: ['layer:foundation', 'layer:lake', 'name:connector-api', 'name:connector-sql'],
  },
  { sourceTag: 'name:scan-workers', notDependOnLibsWithTags: ['name:sql-parser'] },
  { sourceTag: 'name:gateway', notDependOnLibsWithTags: ['name:engine', 'name:store'] },
];

function boundaries(depConstraints, options = {}) {
  return { '@nx/enforce-module-boundaries': ['error', { depConstraints, allow: [], ...options }] };
}

export default defineConfig(
  globalIgnores(['dist', 'coverage', 'data', '.nx']),
  js.configs.recommended,
  {
    plugins: { '@nx': nx },
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: { eqeqeq: 'error', 'no-warning-comments': 'error' },
  },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      ...boundaries([...KINDS, ...LAYERS]),
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      // A Nest module is an empty class with a decorator.
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      // Spreading a string gives code points, which are what SQL calls characters.
      '@typescript-eslint/no-misused-spread': ['error', { allow: ['string'] }],
      // What was caught, and the reason of an abort, are passed on as they are.
      '@typescript-eslint/only-throw-error': ['error', { allowThrowingAny: true, allowThrowingUnknown: true }],
      '@typescript-eslint/prefer-promise-reject-errors': [
        'error',
        { allowThrowingAny: true, allowThrowingUnknown: true },
      ],
      // `async` without `await` turns a throw into the rejection that an interface promises.
      '@typescript-eslint/require-await': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowAny: false, allowNullish: false }],
    },
  },
  {
    files: ['apps/cli/**/*.ts'],
    rules: boundaries([...KINDS, ...LAYERS], { allow: [...APPS, '../../../package.json'] }),
  },
  {
    files: TESTS,
    extends: [typescript.configs.recommended],
    // The tests of the function tables run their SQL in the engine, which imports those tables.
    rules: boundaries(KINDS, { ignoredCircularDependencies: [['sql-functions', 'engine']] }),
  },
  {
    files: ['**/*.ts'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
);
