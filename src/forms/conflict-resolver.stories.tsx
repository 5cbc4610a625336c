import { Stack, type Story } from '../../.storybook/story-parts.tsx';
import type { Conflict } from '../database/conflicts/describe.ts';
import { type AnyDatabase, DatabaseProvider } from '../react/database-provider.tsx';
import { ConflictResolver } from './conflict-resolver.tsx';

export default { title: 'Forms/ConflictResolver', component: ConflictResolver };

const step = (id: string, label: string, done = false) => ({ id, label, done });
const base = {
  id: 'roof',
  summary: 'The roof needs a look.',
  hours: 2,
  steps: [step('a', 'Clear the gutter'), step('b', 'Check the flashing'), step('c', 'Take photos', true)],
};
const mine = {
  ...base,
  summary: 'Rust along the north gutter, and two brackets are loose. Replace them before winter.',
  hours: 3,
  steps: [step('a', 'Replace the gutter'), ...base.steps.slice(1)],
};
const theirs = {
  ...base,
  summary: 'Water comes in by the chimney when it rains hard.',
  hours: 4,
  steps: [step('a', 'Paint the gutter'), ...base.steps.slice(1)],
};
const summary =
  'Water comes in by the chimney in hard rain. The north gutter has rust and two loose brackets; replace them before winter.';

const conflict: Conflict = {
  id: 'conflict',
  collection: 'reports',
  recordId: 'roof',
  space: 'personal',
  at: new Date(0),
  resolved: false,
  base,
  mine,
  theirs,
  clashes: ['summary', 'hours', 'steps'],
  merged: mine,
  suggestion: { ...mine, summary, hours: 4 },
};

/** Storybook opens no database, so this answers what the resolver asks of one. */
const db = {
  collections: {
    reports: {
      watchOne(_: string, listener: (record: object) => void) {
        listener(mine);
        return () => undefined;
      },
    },
  },
  conflicts: { resolve: () => Promise.resolve(), dismiss: () => Promise.resolve() },
} as unknown as AnyDatabase;

const LABELS: Record<string, string> = { summary: 'Summary', hours: 'Hours', steps: 'Steps' };

export const WithSuggestion: Story = () => (
  <DatabaseProvider db={db}>
    <Stack>
      <ConflictResolver conflict={conflict} fieldLabel={(field) => LABELS[field]!} />
    </Stack>
  </DatabaseProvider>
);
