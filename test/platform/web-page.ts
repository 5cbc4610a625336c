export { z } from 'zod';
export { webPlatform } from '../../src/platform/web/index.ts';
export { createPreferences } from '../../src/preferences/index.ts';
export { CREATE, codeOf, insert, once, runCase } from './connection-cases.ts';
