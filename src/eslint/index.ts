import type { ESLint, Linter } from 'eslint';
import { atomicLayers } from './atomic-layers.ts';
import { noColorLiterals } from './no-color-literals.ts';
import { noHardcodedSpacing } from './no-hardcoded-spacing.ts';
import { noInlineStyles } from './no-inline-styles.ts';
import { noStyleSpread } from './no-style-spread.ts';

export const rules: NonNullable<ESLint.Plugin['rules']> = {
  'no-inline-styles': noInlineStyles,
  'no-color-literals': noColorLiterals,
  'no-hardcoded-spacing': noHardcodedSpacing,
  'no-style-spread': noStyleSpread,
  'atomic-layers': atomicLayers,
};

export const configs: { recommended: Linter.Config } = {
  recommended: {
    name: 'haversack/recommended',
    rules: Object.fromEntries(Object.keys(rules).map((name) => [`haversack/${name}`, 'error'])),
  },
};

const plugin: ESLint.Plugin & { configs: typeof configs } = { meta: { name: 'haversack' }, rules, configs };
configs.recommended.plugins = { haversack: plugin };

// ESLint's convention. The named exports serve a CommonJS config, whose require() does not unwrap a default.
export default plugin;
