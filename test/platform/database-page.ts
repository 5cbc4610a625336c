import { z } from 'zod';
import { collection, defineSchema, openDatabase } from '../../src/index.web.ts';

export { codeOf } from './connection-cases.ts';

const SCHEMAS = {
  1: defineSchema({ version: 1, collections: { notes: collection(z.object({ text: z.string() })) } }),
  2: defineSchema({
    version: 2,
    collections: { notes: collection(z.object({ body: z.string() })) },
    migrations: { 2: { notes: ({ text }) => ({ body: `${text}!` }) } },
  }),
};

export const openNotes = (name, version = 1) => openDatabase({ name, schema: SCHEMAS[version] });
