import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import haversack from 'haversack/eslint';
import tseslint from 'typescript-eslint';

const SQL = '/\\b(SELECT|INSERT|UPDATE|DELETE|WHERE|PRAGMA|REINDEX|CREATE|DROP|NULL)\\b/';

export default tseslint.config(
  { ignores: ['**/dist/', '**/.expo/', '**/.data/', '**/storybook-static/', '**/*.generated.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    plugins: { 'react-hooks': reactHooks },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    ...haversack.configs.recommended,
    rules: { ...haversack.configs.recommended.rules, 'haversack/no-hardcoded-sizes': 'error' },
    files: [
      'src/{ui,forms,inspector}/**/*.{ts,tsx}',
      'src/theme/*.tsx',
      'examples/pet-tracker/**/*.{ts,tsx}',
      '.storybook/*.tsx',
    ],
    ignores: ['**/*.test.*'],
  },
  {
    files: ['src/{sync,database}/**/*.ts'],
    ignores: ['**/*.test.*'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...[`Literal[value=${SQL}]`, `TemplateElement[value.raw=${SQL}]`].map((selector) => ({
          selector,
          message: 'SQL belongs in src/store, beside its table.',
        })),
      ],
    },
  },
  {
    files: ['**/*.cjs', '**/*.config.js', '**/*.native.test.*'],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
);
