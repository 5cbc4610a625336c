import { act, fireEvent, render, screen, waitFor } from '@testing-library/react-native';
import { z } from 'zod';
import { collection, defineSchema, openDatabase } from '../index.expo.ts';
import { DatabaseProvider } from '../react/index.ts';
import { ThemeProvider } from '../theme/index.ts';
import { ConflictResolver, useRecordForm } from './index.ts';

jest.mock('../../node_modules/expo-sqlite/build/ExpoSQLite', () =>
  require('../../test/platform/native-sqlite.cjs'),
);
jest.mock('expo-crypto', () => ({
  getRandomValues: (bytes) => require('node:crypto').randomFillSync(bytes),
}));

const Job = z.object({
  notes: z.string(),
  stock: z.object({ count: z.number() }),
  tags: z.array(z.string()),
});
const merge = { notes: 'text', 'stock.count': 'counter', tags: 'set' };
const schema = defineSchema({ version: 1, collections: { jobs: collection(Job, { merge }) } });
const eventually = (check) => waitFor(check, { timeout: 30_000 });

let db, jobs, form;
beforeEach(async () => {
  db = await openDatabase({ name: 'rules', schema, memory: true, userId: 'ann' });
  jobs = db.collections.jobs;
  await jobs.insert({ id: 'x', notes: 'the old roof', stock: { count: 10 }, tags: ['a'] });
});
afterEach(() => db.close());

async function typeIntoForm() {
  function Form() {
    form = useRecordForm(jobs, 'x');
    return null;
  }
  render(<Form />, { wrapper: ThemeProvider });
  await eventually(() => expect(form.loading).toBe(false));
  act(() =>
    Object.entries({ notes: 'the old gutter', 'stock.count': 11, tags: ['a', 'mine'] }).forEach(
      ([name, value]) => form.setValue(name, value),
    ),
  );
}
const THEIRS = { notes: 'the new roof', stock: { count: 11 }, tags: ['theirs'] };
const BOTH = { notes: 'the new gutter', stock: { count: 12 }, tags: ['theirs', 'mine'] };

test('a form merges what arrives into what is typed, by the rules, and saves it once', async () => {
  await typeIntoForm();
  await act(() => jobs.update('x', THEIRS));
  await eventually(() => expect(form.getValues()).toMatchObject(BOTH));
  await act(() => form.save());
  expect([await jobs.get('x'), form.getValues(), form.hasChanges()]).toMatchObject([BOTH, BOTH, false]);
});

test('a change that lands while the form saves is merged too', async () => {
  await typeIntoForm();
  await act(async () => {
    let saving;
    await db.transaction(async (tx) => {
      await tx.collections.jobs.update('x', THEIRS);
      saving = form.save();
      await new Promise((resolve) => setTimeout(resolve, 50));
    });
    await saving;
  });
  expect([await jobs.get('x'), form.getValues(), form.hasChanges()]).toMatchObject([BOTH, BOTH, false]);
});

test('ConflictResolver offers a suggestion first, and calls the reader’s own side theirs to keep', async () => {
  const record = await jobs.get('x');
  const [mine, theirs, suggestion] = ['Rust', 'Leaks', 'Leaks and rust'].map((notes) => ({
    ...record,
    notes,
  }));
  const shared = { mineBy: 'bob', theirsBy: 'ann', loser: 'theirs', settledHere: false };
  const conflict = {
    id: 'c',
    collection: 'jobs',
    recordId: 'x',
    space: 'personal',
    base: record,
    mine,
    theirs,
    resolved: false,
  };
  render(
    <DatabaseProvider db={db}>
      <ConflictResolver conflict={{ ...conflict, clashes: ['notes'], merged: mine, suggestion, shared }} />
    </DatabaseProvider>,
    { wrapper: ThemeProvider },
  );
  expect(await eventually(() => screen.getByRole('radio', { name: 'Leaks and rust' }))).toBeChecked();
  fireEvent.press(screen.getByRole('radio', { name: 'Leaks' }));
  expect(screen.getByRole('radio', { checked: true })).toHaveTextContent(/Your version/);
});

test('ConflictResolver follows a record that has moved, and writes nothing if the user agrees', async () => {
  const record = await jobs.get('x');
  const [mine, theirs] = [record, { ...record, notes: 'Leaks' }];
  const conflict = {
    id: 'c',
    collection: 'jobs',
    recordId: 'x',
    space: 'left',
    movedTo: 'personal',
    base: null,
    mine,
    theirs,
    resolved: true,
  };
  await jobs.update('x', { tags: ['later'] });
  const conflicts = { resolve: jest.fn(), dismiss: jest.fn() };
  render(
    <DatabaseProvider db={{ collections: db.collections, conflicts }}>
      <ConflictResolver conflict={conflict} />
    </DatabaseProvider>,
    { wrapper: ThemeProvider },
  );
  const keep = await eventually(() => screen.getByRole('button', { name: 'Keep these choices' }));
  await act(async () => fireEvent.press(keep));
  expect([conflicts.resolve.mock.calls, conflicts.dismiss.mock.calls]).toEqual([[], [['c']]]);
  fireEvent.press(screen.getByRole('radio', { name: 'Leaks' }));
  await act(async () => fireEvent.press(keep));
  expect(conflicts.resolve.mock.calls).toEqual([['c', { ...theirs, tags: ['later'] }]]);
});
