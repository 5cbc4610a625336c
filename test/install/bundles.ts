import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { runInApp } from './expo-app.ts';

const SERVER =
  /haversack\/dist\/(server|cli)\/|node_modules\/(graphql|graphql-yoga|pg|jose|ws|better-sqlite3|@electric-sql)\//;
const INTERFACE =
  /haversack\/dist\/(ui|theme|tokens|forms)\/|node_modules\/react-native-(unistyles|reanimated)\//;
const DATABASE = /haversack\/dist\/(database|store|sync|platform)\/|node_modules\/expo-sqlite\//;

const APPS = {
  nothing: { imports: `const used = null;`, holds: /node_modules\/expo\//, lacks: /haversack\/dist/ },
  database: {
    imports: `import { openDatabase as used } from 'haversack';`,
    holds: /haversack\/dist\/store\//,
    lacks: INTERFACE,
  },
  'Button from the package': {
    imports: `import { Button as used } from 'haversack/ui';`,
    holds: /dist\/ui\/atoms\/button/,
    lacks: DATABASE,
  },
  'FormField from the package': {
    imports: `import { FormField as used } from 'haversack/forms';`,
    holds: /dist\/forms\/form-field/,
    lacks: /dist\/ui\/files\/|node_modules\/expo-(image|document)-picker\//,
  },
  'Button, copied': {
    imports: `import { Button as used } from './src/components/ui/atoms/button';`,
    holds: /components\/ui\/atoms\/button/,
    lacks: DATABASE,
  },
};

/** Exports bare apps that import one thing each, checks what their source maps list, and gives their gzipped sizes. */
export async function checkBundles(cwd) {
  const manifest = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ ...manifest, main: 'probe.js' }));
  const sizes = {};
  for (const [name, { imports, holds, lacks }] of Object.entries(APPS)) {
    const app = `import { registerRootComponent } from 'expo';\nimport { View } from 'react-native';\n${imports}\nregisterRootComponent(() => <View ref={used} />);\n`;
    writeFileSync(join(cwd, 'probe.js'), app);
    rmSync(join(cwd, 'dist'), { recursive: true, force: true });
    await runInApp(cwd, 'expo', 'export', '-p', 'web', '-p', 'android', '--source-maps', '--no-bytecode');
    sizes[name] = {};
    for (const platform of ['android', 'web']) {
      const folder = join(cwd, 'dist/_expo/static/js', platform);
      const files = readdirSync(folder);
      const sources = files
        .filter((file) => file.endsWith('.map'))
        .flatMap((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')).sources);
      assert.ok(
        sources.some((source) => holds.test(source)),
        `${name} is missing from the ${platform} bundle`,
      );
      assert.deepEqual(
        sources.filter((source) => lacks.test(source) || SERVER.test(source)),
        [],
      );
      for (const file of files.filter((script) => script.endsWith('.js'))) {
        const part = file.startsWith('worker-source') ? 'web worker' : platform;
        sizes[name][part] =
          (sizes[name][part] ?? 0) + Math.round(gzipSync(readFileSync(join(folder, file))).length / 1000);
      }
    }
  }
  return sizes;
}
