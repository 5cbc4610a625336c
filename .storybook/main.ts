import type { StorybookConfig } from '@storybook/react-native-web-vite';
import { createRequire } from 'node:module';
import { mergeConfig } from 'vite';

const require = createRequire(import.meta.url);

const swapped = ['FlatList', 'KeyboardAvoidingView', 'Pressable', 'ScrollView', 'Text', 'TextInput', 'View'];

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
  viteFinal: (vite) =>
    mergeConfig(vite, {
      // Tests read component names.
      build: { minify: false, reportCompressedSize: false },
      // The dev server's scan cannot see imports that Babel adds, nor those of Phosphor's source files.
      optimizeDeps: {
        include: [
          'react-native-svg',
          ...swapped.map((name) => `react-native-unistyles/components/native/${name}`),
        ],
      },
    }),
};

export default config;
