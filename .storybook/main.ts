import type { StorybookConfig } from '@storybook/react-native-web-vite';
import { createRequire } from 'node:module';
import { mergeConfig } from 'vite';

const require = createRequire(import.meta.url);

const config: StorybookConfig = {
  stories: ['./*.stories.tsx', '../src/**/*.stories.tsx'],
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
  typescript: { reactDocgen: false },
  framework: {
    name: '@storybook/react-native-web-vite',
    options: {
      modulesToTranspile: ['phosphor-react-native'],
      pluginReactOptions: {
        babel: {
          presets: [[require.resolve('haversack/babel'), { autoProcessImports: ['../src/theme/index.ts'] }]],
          plugins: ['react-native-worklets/plugin'],
        },
      },
    },
  },
  viteFinal: (vite) => mergeConfig(vite, { build: { minify: false, reportCompressedSize: false } }),
};

export default config;
