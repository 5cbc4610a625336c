// `npm start`: from a fresh clone to the Pet Tracker in a browser.
import { ensureExampleBuilt } from './build-example.mjs';
import { giveUp } from './run.mjs';
import { ensurePackages } from './setup.mjs';

await ensurePackages().then(ensureExampleBuilt).catch(giveUp);

// The server runs in this process, so that stopping it leaves nothing behind.
const { register } = await import('tsx/esm/api');
register();
await import('../examples/pet-tracker/server/main.ts');
