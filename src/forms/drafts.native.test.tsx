import { rmSync } from 'node:fs';
import { act, fireEvent, render, screen, waitFor } from '@testing-library/react-native';
import { View } from 'react-native';
import { z } from 'zod';
import { defaultDatabaseDirectory } from '../../test/platform/native-sqlite.cjs';
import { collection, defineSchema, openDatabase } from '../index.expo.ts';
import { DateInput, Input, NumberInput, TagInput } from '../ui/index.ts';
import { discardDrafts, FieldArray, FormError, FormField, SubmitButton, useRecordForm } from './index.ts';

jest.mock('../../node_modules/expo-sqlite/build/ExpoSQLite', () =>
  require('../../test/platform/native-sqlite.cjs'),
);
jest.mock('expo-crypto', () => ({
  getRandomValues: (bytes) => require('node:crypto').randomFillSync(bytes),
}));

const dose = z.object({ id: z.string(), drug: z.string().trim().min(1), mg: z.number().optional() });
const pet = z.object({
  name: z.string().min(1),
  breed: z.string().default(''),
  born: z.iso.date().optional(),
  tags: z.array(z.string()).default([]),
  home: z.object({ street: z.string(), city: z.string() }).optional(),
  doses: z.array(dose).max(3).default([]),
});
const schema = defineSchema({ version: 1, collections: { pets: collection(pet) } });

let db, pets, form, user;
let count = 0;
beforeEach(async () => {
  db = await openDatabase({ name: 'drafts', schema, memory: true });
  pets = db.collections.pets;
  user = `user ${++count}`;
});
afterEach(() => db.close());
afterAll(() => rmSync(defaultDatabaseDirectory, { recursive: true }));

function PetForm({ id, watching, ...options }) {
  form = useRecordForm(pets, id, options);
  if (watching) form.watch();
  const { control } = form;
  if (form.loading) return <SubmitButton form={form} />;
  return (
    <>
      <FormField control={control} name="name" label="name">
        <Input />
      </FormField>
      <FormField control={control} name="breed" label="breed">
        <Input />
      </FormField>
      <FormField control={control} name="born" label="born">
        <DateInput max="2024-12-31" locale="en-US" />
      </FormField>
      <FormField control={control} name="tags" label="tags">
        <TagInput />
      </FormField>
      <FormField control={control} name="home.street" label="street">
        <Input />
      </FormField>
      <FieldArray
        control={control}
        name="doses"
        label="Doses"
        itemLabel="Dose"
        newItem={() => ({ id: `new ${++count}` })}
      >
        {({ name }) => (
          <>
            <FormField control={control} name={`${name}.drug`} label="drug">
              <Input />
            </FormField>
            <FormField control={control} name={`${name}.mg`} label="mg">
              <NumberInput />
            </FormField>
          </>
        )}
      </FieldArray>
      <FormError error={form.error} />
      <SubmitButton form={form} />
    </>
  );
}

const eventually = (check) => waitFor(check, { timeout: 20_000 });
const type = (label, text, index = 0) =>
  act(async () => fireEvent.changeText(screen.getAllByLabelText(label)[index], text));
const texts = (label) => screen.queryAllByLabelText(label).map((input) => input.props.value);
const button = (name) => screen.getByRole('button', { name });
const press = (name) => act(async () => fireEvent.press(button(name)));
const errors = () => screen.queryAllByRole('alert').map((alert) => alert.props.children);
const save = () => act(() => form.save());
const [pill, drops, cream] = ['Pill', 'Drops', 'Cream'].map((drug) => ({ id: drug, drug }));

async function open(props) {
  render(<PetForm {...props} />);
  await eventually(() => expect(form.loading).toBe(false));
  await act(async () => {});
}
async function reopen(props) {
  screen.unmount();
  await open(props);
}

describe('resetOnSave', () => {
  test('adds one record after another', async () => {
    await open({ resetOnSave: true });
    for (const name of ['Fig', 'Olive']) {
      await type('name', name);
      await save();
      expect([texts('name'), errors(), form.hasChanges()]).toEqual([[''], [], false]);
    }
    expect((await pets.find()).map(({ name }) => name).sort()).toEqual(['Fig', 'Olive']);
  });

  test('keeps what was typed during the save for the next record', async () => {
    await open({ resetOnSave: true });
    const insert = pets.insert.bind(pets);
    jest.spyOn(pets, 'insert').mockImplementationOnce((...args) => {
      form.setValue('breed', 'Pug');
      return insert(...args);
    });
    await type('name', 'Fig');
    await save();
    expect([texts('name'), texts('breed'), await pets.find()]).toMatchObject([
      [''],
      ['Pug'],
      [{ breed: '' }],
    ]);
  });
});

describe('keepDraft', () => {
  test('brings back a new record’s typing, to its own user only, until it is saved', async () => {
    await open({ keepDraft: user });
    await type('name', 'Fig');
    await type('born', '3/4');
    await press('Add dose');
    await type('drug', 'Pill');
    await reopen({ keepDraft: 'someone else' });
    expect([texts('name'), form.restored]).toEqual([[''], false]);
    await reopen({ keepDraft: user });
    expect([texts('name'), texts('drug'), form.restored, form.hasChanges()]).toEqual([
      ['Fig'],
      ['Pill'],
      true,
      true,
    ]);
    expect(texts('born')).toEqual(['3/4']);
    await type('born', '3/4/2020');
    await save();
    await reopen({ keepDraft: user });
    expect([texts('name'), form.restored, await pets.count()]).toEqual([[''], false, 1]);
  });

  test('lays the typing over the record as it is now, and reset discards it', async () => {
    const { id } = await pets.insert({ name: 'Fig', doses: [pill] });
    await open({ id, keepDraft: user });
    await type('name', 'Figaro');
    await type('drug', 'Pills');
    screen.unmount();
    await pets.update(id, { breed: 'Pug', doses: [pill, drops] });
    await open({ id, keepDraft: user });
    expect([texts('name'), texts('breed'), texts('drug')]).toEqual([['Figaro'], ['Pug'], ['Pills', 'Drops']]);
    await act(async () => form.reset());
    expect([texts('name'), form.restored]).toEqual([['Fig'], false]);
    await reopen({ id, keepDraft: user });
    expect([texts('name'), texts('drug')]).toEqual([['Fig'], ['Pill', 'Drops']]);
  });

  test('keeps text that is not yet a value, with its own item, and it still blocks the save', async () => {
    const { id } = await pets.insert({ name: 'Fig', born: '2020-01-01', doses: [{ ...pill, mg: 5 }] });
    await open({ id, keepDraft: user });
    for (const [label, text] of [
      ['born', '3/'],
      ['born', '3/4'],
      ['mg', '1,500'],
      ['tags', 'resc'],
    ])
      await type(label, text);
    screen.unmount();
    await pets.update(id, { doses: [drops, { ...pill, mg: 5 }] });
    for (let time = 0; time < 2; time++) {
      await (time ? reopen : open)({ id, keepDraft: user });
      expect([...['born', 'mg', 'tags'].map(texts), form.restored]).toEqual([
        ['3/4'],
        ['', '1,500'],
        ['resc'],
        true,
      ]);
    }
    expect(await save()).toBeUndefined();
    expect(await pets.get(id)).toMatchObject({ born: '2020-01-01', doses: [drops, { mg: 5 }] });
  });

  test('does not undo a change to another part of an object', async () => {
    const { id } = await pets.insert({ name: 'Fig', home: { street: 'Elm', city: 'York' } });
    await open({ id, keepDraft: user });
    await type('street', 'Oak');
    screen.unmount();
    await pets.update(id, { home: { street: 'Elm', city: 'Leeds' } });
    await open({ id, keepDraft: user });
    await save();
    expect((await pets.get(id)).home).toEqual({ street: 'Oak', city: 'Leeds' });
  });

  test('brings back the typing of a record that was deleted meanwhile', async () => {
    const { id } = await pets.insert({ name: 'Fig', doses: [pill, drops] });
    await open({ id, keepDraft: user });
    await type('drug', 'Pills');
    screen.unmount();
    await pets.delete(id);
    await open({ id, keepDraft: user });
    expect([texts('drug'), form.missing, form.restored]).toEqual([['Pills', 'Drops'], true, true]);
  });

  test('a form that is left while it saves does not offer the saved record again', async () => {
    await open({ keepDraft: user });
    await type('name', 'Fig');
    let saving;
    act(() => void (saving = form.save()));
    screen.unmount();
    await saving;
    await open({ keepDraft: user });
    expect([texts('name'), await pets.count()]).toEqual([[''], 1]);
  });

  test('a save that ends after the form has gone on to another record mixes nothing of the two', async () => {
    const [fig, olive] = await pets.insertMany([{ name: 'Fig' }, { name: 'Olive', breed: 'Pug' }]);
    await open({ id: fig.id, keepDraft: user });
    await type('name', 'Figaro');
    const update = pets.update.bind(pets);
    let release, saving;
    const held = new Promise((resolve) => (release = resolve));
    jest.spyOn(pets, 'update').mockImplementationOnce((...args) => held.then(() => update(...args)));
    await act(async () => void (saving = form.save()));
    screen.rerender(<PetForm id={olive.id} keepDraft={user} />);
    await eventually(() => expect(texts('name')).toEqual(['Olive']));
    await act(() => (release(), saving));
    await act(async () => form.reset());
    expect([texts('name'), texts('breed')]).toEqual([['Olive'], ['Pug']]);
    await pets.update(fig.id, { name: 'Renamed since' });
    await reopen({ id: fig.id, keepDraft: user });
    expect([texts('name'), texts('breed'), form.restored]).toEqual([['Renamed since'], [''], false]);
  });

  test('leaves out encrypted fields, and those that it is told to', async () => {
    await db.close();
    const sealed = defineSchema({
      version: 1,
      collections: { pets: collection(pet, { encrypted: ['breed'] }) },
    });
    db = await openDatabase({
      name: 'drafts',
      schema: sealed,
      memory: true,
      getFieldKey: () => new Uint8Array(32),
    });
    pets = db.collections.pets;
    await open({ keepDraft: user, omitFromDraft: ['tags'] });
    for (const label of ['name', 'breed', 'tags']) await type(label, 'Typed');
    await reopen({ keepDraft: user });
    expect(['name', 'breed', 'tags'].map(texts)).toEqual([['Typed'], [''], ['']]);
  });

  test('keeps the unfinished text of each input, though they render together', async () => {
    await open({ keepDraft: user, watching: true });
    await type('tags', 'resc');
    await type('born', '3/');
    await reopen({ keepDraft: user });
    expect([texts('born'), texts('tags')]).toEqual([['3/'], ['resc']]);
  });

  test('of two forms that are open at once, saving one leaves the other’s typing kept', async () => {
    const both = (second) => (
      <View>
        <PetForm keepDraft={user} />
        {second && <PetForm keepDraft={user} />}
      </View>
    );
    render(both(false));
    await type('name', 'Fig');
    screen.rerender(both(true));
    await type('name', 'Olive', 1);
    await act(async () => fireEvent.press(screen.getAllByRole('button', { name: 'Save' })[1]));
    await eventually(async () => expect(await pets.find()).toMatchObject([{ name: 'Olive' }]));
    await reopen({ keepDraft: user });
    expect(texts('name')).toEqual(['Fig']);
    await save();
    await reopen({ keepDraft: user });
    expect(texts('name')).toEqual(['']);
  });

  test('an open form hands no typing to the next user, and takes it along when the user becomes known', async () => {
    const become = (keepDraft) => act(async () => screen.rerender(<PetForm keepDraft={keepDraft} />));
    await open({});
    await type('name', 'Fig');
    await become(user);
    expect(texts('name')).toEqual(['Fig']);
    await become(`next ${user}`);
    expect(texts('name')).toEqual(['']);
    await become(user);
    expect(texts('name')).toEqual(['Fig']);
  });

  test('forgets typing that the record has come to hold', async () => {
    const { id } = await pets.insert({ name: 'Fig' });
    await open({ id, keepDraft: user });
    await type('name', 'Figaro');
    await act(() => pets.update(id, { name: 'Figaro' }));
    await eventually(() => expect(form.hasChanges()).toBe(false));
    screen.unmount();
    await pets.update(id, { name: 'Renamed since' });
    await open({ id, keepDraft: user });
    expect([texts('name'), form.restored]).toEqual([['Renamed since'], false]);
  });

  test.each(['open', 'closed'])(
    'merges with a missing record that arrives while the form is %s',
    async (state) => {
      const fig = { name: 'Fig', home: { street: 'Elm', city: 'York' }, doses: [pill, drops] };
      const { id } = await pets.insert(fig);
      await open({ id, keepDraft: user });
      await type('street', 'Oak');
      await press('Remove Dose 2');
      screen.unmount();
      await pets.delete(id);
      await open({ id, keepDraft: user });
      await type('breed', 'Pug');
      if (state === 'closed') screen.unmount();
      await act(() => pets.insert({ ...fig, id, home: { street: 'Elm', city: 'Leeds' } }));
      if (state === 'closed') await open({ id, keepDraft: user });
      await eventually(() => expect(form.missing).toBe(false));
      expect(await save()).toMatchObject({
        name: 'Fig',
        breed: 'Pug',
        home: { street: 'Oak', city: 'Leeds' },
        doses: [pill],
      });
    },
  );

  test('finds a record’s draft whether or not the form names its space', async () => {
    const { id } = await pets.insert({ name: 'Fig' });
    await open({ id, keepDraft: user, space: db.spaces.personal });
    await type('name', 'Figaro');
    await reopen({ id, keepDraft: user });
    expect(texts('name')).toEqual(['Figaro']);
  });

  test('discardDrafts removes all of one user’s, and nobody else’s', async () => {
    const owners = [user, `${user}/visit`, `${user}0 other`];
    for (const keepDraft of owners) {
      await open({ keepDraft });
      await type('name', 'Fig');
      screen.unmount();
    }
    discardDrafts(user);
    const found = [];
    for (const keepDraft of owners) {
      await open({ keepDraft });
      found.push(...texts('name'));
      screen.unmount();
    }
    expect(found).toEqual(['', '', 'Fig']);
  });

  test('keeps nothing unless asked', async () => {
    await open({});
    await type('name', 'Fig');
    await reopen({});
    expect(texts('name')).toEqual(['']);
  });
});

describe('text that is not yet a value', () => {
  test('a tag counts as a change, and is saved though its box was never left', async () => {
    const { id } = await pets.insert({ name: 'Fig' });
    await open({ id });
    await type('tags', 'rescue');
    expect(form.hasChanges()).toBe(true);
    await save();
    expect([(await pets.get(id)).tags, texts('tags'), form.hasChanges()]).toEqual([['rescue'], [''], false]);
  });

  test('reset takes it off the screen and out of the draft', async () => {
    await open({ keepDraft: user });
    await type('born', '3/4');
    await type('tags', 'resc');
    await act(async () => form.reset());
    expect([texts('born'), texts('tags'), form.hasChanges()]).toEqual([[''], [''], false]);
    await reopen({ keepDraft: user });
    expect([texts('born'), texts('tags'), form.restored]).toEqual([[''], [''], false]);
  });
});

describe('FieldArray', () => {
  test('adds, moves and removes items, and saves them with their ids', async () => {
    const { id } = await pets.insert({ name: 'Fig', doses: [pill, drops] });
    await open({ id });
    expect(form.hasChanges()).toBe(false);
    await press('Add dose');
    await save();
    expect([errors(), form.error]).toEqual([['This is required.'], null]);
    await type('drug', ' Cream ', 2);
    await type('mg', '5', 2);
    await act(async () =>
      fireEvent(button('Move Dose 3'), 'accessibilityAction', { nativeEvent: { actionName: 'Home' } }),
    );
    await press('Remove Dose 2');
    expect([texts('drug'), texts('mg')]).toEqual([
      [' Cream ', 'Drops'],
      ['5', ''],
    ]);
    await save();
    expect((await pets.get(id)).doses).toEqual([
      { id: expect.stringMatching(/^new/), drug: 'Cream', mg: 5 },
      drops,
    ]);
    expect([texts('drug'), form.hasChanges()]).toEqual([['Cream', 'Drops'], false]);
  });

  test('merges items that sync in, and the input being typed in stays mounted', async () => {
    const { id } = await pets.insert({ name: 'Fig', doses: [pill, drops] });
    await open({ id });
    await type('drug', 'Pills');
    const input = screen.getAllByLabelText('drug')[0];
    await act(() => pets.update(id, { doses: [cream, { ...pill, mg: 2 }] }));
    await eventually(() =>
      expect([texts('drug'), texts('mg')]).toEqual([
        ['Cream', 'Pills'],
        ['', '2'],
      ]),
    );
    expect(screen.getAllByLabelText('drug')[1] === input).toBe(true);
    await save();
    expect((await pets.get(id)).doses).toEqual([cream, { id: 'Pill', drug: 'Pills', mg: 2 }]);
  });

  test('shows the error of the list as a whole', async () => {
    const { id } = await pets.insert({ name: 'Fig', doses: [pill, drops, cream] });
    await open({ id });
    await press('Add dose');
    await type('drug', 'Gel', 3);
    await save();
    expect([errors(), form.error]).toEqual([['Choose at most 3.'], null]);
    await press('Remove Dose 1');
    await eventually(() => expect(errors()).toEqual([]));
  });
});

test('a SubmitButton waits for the record, is busy while it saves, and shows a passed limit', async () => {
  const { id } = await pets.insert({ name: 'Fig' });
  let finish;
  render(<PetForm id={id} onSaved={() => new Promise((resolve) => (finish = resolve))} />);
  expect(button('Save')).toBeDisabled();
  await eventually(() => expect(button('Save')).toBeEnabled());
  await type('born', '1/1/2099');
  await save();
  expect(errors()).toEqual(['Enter 12/31/2024 or earlier.']);
  await type('born', '');
  await press('Save');
  await eventually(() => expect(finish).toBeDefined());
  expect(button('Save')).toBeBusy();
  await act(async () => finish());
  expect(button('Save')).not.toBeBusy();
});
