import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import haversack from 'haversack/eslint';
import tseslint from 'typescript-eslint';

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
    files: [
      'src/{ui,forms}/**/*.{ts,tsx}',
      'src/theme/*.tsx',
      'examples/pet-tracker/**/*.{ts,tsx}',
      '.storybook/*.tsx',
    ],
    ignores: ['**/*.test.*'],
  },
  {
    files: ['**/*.cjs', '**/*.config.js', '**/*.native.test.*'],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
);
