import { rmSync } from 'node:fs';
import { act, fireEvent, render, screen, waitFor } from '@testing-library/react-native';
import { z } from 'zod';
import { defaultDatabaseDirectory } from '../../test/platform/native-sqlite.cjs';
import { collection, defineSchema, openDatabase } from '../index.expo.ts';
import { RelationField, useRecordForm } from './index.ts';

jest.mock('../../node_modules/expo-sqlite/build/ExpoSQLite', () =>
  require('../../test/platform/native-sqlite.cjs'),
);
jest.mock('expo-crypto', () => ({
  getRandomValues: (bytes) => require('node:crypto').randomFillSync(bytes),
}));

const schema = defineSchema({
  version: 1,
  collections: {
    vets: collection(z.object({ name: z.string(), retired: z.boolean().default(false) })),
    pets: collection(
      z.object({
        note: z.string().default(''),
        vetId: z.string().optional(),
        seenBy: z.array(z.string()).default([]),
      }),
    ),
  },
});

let db, vets, pets, form;
beforeEach(async () => {
  db = await openDatabase({ name: 'relations', schema, memory: true });
  ({ vets, pets } = db.collections);
  await vets.insertMany(
    ['Aaron', 'Rosé', 'Zed'].map((name) => ({ id: name[0], name, retired: name === 'Zed' })),
  );
});
afterEach(() => db.close());
afterAll(() => rmSync(defaultDatabaseDirectory, { recursive: true }));

function PetForm({ id, ...props }) {
  form = useRecordForm(pets, id);
  return (
    <RelationField
      control={form.control}
      name="vetId"
      label="Vet"
      collection={vets}
      labelField="name"
      {...props}
    />
  );
}

const eventually = (check) => waitFor(check, { timeout: 20_000 });
const input = () => screen.getByLabelText('Vet');
const type = (text) => act(async () => fireEvent.changeText(input(), text));
const shows = (text) => eventually(() => expect(input().props.value).toBe(text));
const offers = (names, role = 'radio') =>
  eventually(() => {
    const options = screen.queryAllByRole(role);
    expect(options).toHaveLength(names.length);
    names.forEach((name, index) => expect(options[index]).toHaveTextContent(name));
  });
const save = () => act(() => form.save());

test('finds text inside a name, best match first, and saves the id of the one picked', async () => {
  render(<PetForm describe={({ id }) => `#${id}`} />);
  await type('ro');
  await offers(['Rosé#R', 'Aaron#A']);
  await type('OSE');
  await offers(['Rosé#R']);
  await act(async () => fireEvent(input(), 'submitEditing'));
  await shows('Rosé');
  expect(await save()).toMatchObject({ vetId: 'R' });

  await type('');
  await act(async () => fireEvent(input(), 'blur'));
  expect((await save()).vetId).toBeUndefined();
});

test('names a stored record that is not on offer, follows its name, and keeps its id when it goes', async () => {
  const { id } = await pets.insert({ vetId: 'Z' });
  render(<PetForm id={id} where={{ retired: false }} />);
  await shows('Zed');
  await act(async () => fireEvent.press(input()));
  await offers(['Aaron', 'Rosé']);
  await act(() => vets.update('Z', { name: 'Zeb' }));
  await shows('Zeb');
  await act(() => vets.delete('Z'));
  await shows('Not available');
  await act(async () => form.setValue('note', 'Edited'));
  expect(await save()).toMatchObject({ note: 'Edited', vetId: 'Z' });
});

test('with multiple, it edits a list of ids', async () => {
  const { id } = await pets.insert({ seenBy: ['Z', 'A'] });
  render(<PetForm id={id} name="seenBy" multiple />);
  const remove = await screen.findByRole('button', { name: 'Remove Zed' }, { timeout: 20_000 });
  await act(async () => fireEvent.press(remove));
  await type('ros');
  await offers(['Rosé'], 'checkbox');
  await act(async () => fireEvent.press(screen.getByRole('checkbox')));
  expect(await save()).toMatchObject({ seenBy: ['A', 'R'] });
});

test('of many records it shows fifty, and says that typing finds the others', async () => {
  await vets.insertMany(Array.from({ length: 200 }, (_, index) => ({ name: `Vet ${index}` })));
  render(<PetForm />);
  const hidden = { includeHiddenElements: true };
  await type('vet');
  await eventually(() => expect(screen.getAllByText('Type more to see the rest', hidden)).not.toEqual([]));
  expect(screen.getAllByRole('radio')).toHaveLength(50);
  await type('vet 199');
  await offers(['Vet 199']);
  expect(screen.queryByText('Type more to see the rest', hidden)).toBeNull();
});

test('offers a short name first, though over fifty others hold it', async () => {
  await vets.insertMany([
    { name: 'Li' },
    ...Array.from({ length: 60 }, (_, index) => ({ name: `Alice ${index}` })),
  ]);
  render(<PetForm />);
  await type('li');
  await eventually(() => expect(screen.getAllByRole('radio')[0]).toHaveTextContent('Li'));
});

test('a box that was emptied is saved as empty, though it was never left', async () => {
  const { id } = await pets.insert({ vetId: 'A' });
  render(<PetForm id={id} />);
  await shows('Aaron');
  await type('');
  expect((await save()).vetId).toBeUndefined();
});
