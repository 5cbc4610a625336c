import { rmSync } from 'node:fs';
import { act, fireEvent, render, screen, waitFor } from '@testing-library/react-native';
import { z } from 'zod';
import { defaultDatabaseDirectory } from '../../test/platform/native-sqlite.cjs';
import { collection, defineSchema, openDatabase } from '../index.expo.ts';
import { ThemeProvider } from '../theme/index.ts';
import { Inspector } from './index.ts';

jest.mock('../../node_modules/expo-sqlite/build/ExpoSQLite', () =>
  require('../../test/platform/native-sqlite.cjs'),
);
jest.mock('expo-crypto', () => ({
  getRandomValues: (bytes) => require('node:crypto').randomFillSync(bytes),
}));
afterAll(() => rmSync(defaultDatabaseDirectory, { recursive: true }));

const Pet = z.object({
  name: z.string().min(1),
  weight: z.number().optional(),
  born: z.date().optional(),
  story: z.string().optional(),
});
const schema = defineSchema({
  version: 1,
  collections: { pets: collection(Pet, { indexes: [['name']], lazy: ['story'] }) },
});
const born = new Date('2020-03-04');

let db;
async function inspect(options = {}, before = async () => {}) {
  db = await openDatabase({ name: 'app', schema, memory: true, ...options });
  const { pets } = db.collections;
  await pets.insertMany([
    { id: 'rex', name: 'Rex', weight: 31, born, story: 'Found in a barn' },
    { id: 'tom', name: 'Tom', weight: 4 },
  ]);
  await before(pets);
  render(
    <ThemeProvider>
      <Inspector db={db} />
    </ThemeProvider>,
  );
  await screen.findByText('2 records');
  return pets;
}
afterEach(async () => {
  await db.close();
});

const press = (role, name) => act(async () => fireEvent.press(screen.getByRole(role, { name })));
const type = (label, text) => act(async () => fireEvent.changeText(screen.getByLabelText(label), text));

test('a query narrows the list, and a wrong one is explained', async () => {
  await inspect();
  await type(/Query/, '{"where":{"weight":{"gt":10}}}');
  await screen.findByText('1 record');
  expect([screen.queryByText('Rex'), screen.queryByText('Tom')].map(Boolean)).toEqual([true, false]);
  await type(/Query/, '{"where":{"colour":"red"}}');
  expect(await screen.findAllByText(/colour/)).not.toEqual([]);
});

test('an edit is validated and writes only what was changed; a delete can be undone', async () => {
  const pets = await inspect();
  await press('button', /Rex/);
  const { value } = (await screen.findByLabelText(/Fields/)).props;
  await act(() => pets.update('rex', { weight: 32 }));
  await type(/Fields/, value.replace('"Rex"', '""'));
  await press('button', 'Save');
  await screen.findAllByText(/Not a valid "pets" record/);
  await type(/Fields/, value.replace('"Rex"', '"King"'));
  await act(() => new Promise((resolve) => setTimeout(resolve, 600)));
  await press('button', 'Save');
  await screen.findByText('King');
  const king = { id: 'rex', name: 'King', weight: 32, born, story: 'Found in a barn' };
  expect(await pets.get('rex')).toEqual(king);

  await press('button', /King/);
  await screen.findByLabelText(/Fields/);
  await press('button', 'Delete');
  await screen.findByText('1 record');
  await press('button', 'Undo');
  await screen.findByText('2 records');
  expect(await pets.get('rex')).toEqual(king);
});

test('the app’s live queries are listed with their times, and whether an index serves them', async () => {
  await inspect({}, async (pets) => {
    pets.watch({ where: { name: 'Rex' } }, () => {});
    pets.watchCount({ where: { weight: { gt: 10 } } }, () => {});
  });
  await press('button', 'Queries');
  await screen.findByText('pets where name = "Rex"');
  screen.getByText('Figures of pets where weight > 10');
  expect(
    screen
      .getAllByText(/ ms · /)
      .map(({ props }) => props.children.replace(/.* · /, ''))
      .sort(),
  ).toEqual(['Found by the index on name', 'No index serves its conditions, so it may read every record']);
});

test('what is unsent is listed, and the switch stops every request until it is off again', async () => {
  const fetch = jest.fn(() => Promise.reject(new TypeError('no server')));
  await inspect(
    {
      userId: 'ann',
      sync: { url: 'http://127.0.0.1:1/graphql', getToken: () => 'token', auto: false, fetch },
    },
    async (pets) => {
      await pets.insert({ id: 'gone', name: 'Gone' });
      await pets.delete('gone');
    },
  );
  await press('button', 'Sync');
  await waitFor(() =>
    expect(screen.getAllByText(/^(new|deleted)$/).map(({ props }) => props.children)).toEqual([
      'new',
      'new',
      'deleted',
    ]),
  );
  for (const requests of [0, 1]) {
    await press('switch', 'Go offline');
    await act(() => expect(db.sync.now()).rejects.toMatchObject({ code: 'offline' }));
    expect(fetch).toHaveBeenCalledTimes(requests);
  }
});
