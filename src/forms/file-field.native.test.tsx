import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { act, fireEvent, render, screen, waitFor } from '@testing-library/react-native';
import { useForm } from 'react-hook-form';
import { z } from 'zod';
import { documents } from '../../test/platform/native-files.cjs';
import { defaultDatabaseDirectory } from '../../test/platform/native-sqlite.cjs';
import { collection, defineSchema, file, HaversackError, openDatabase } from '../index.expo.ts';
import { DatabaseProvider } from '../react/index.ts';
import { FieldArray, FileField, StoredAvatar, StoredImage, SyncIndicator, useRecordForm } from './index.ts';

jest.mock('../../node_modules/expo-sqlite/build/ExpoSQLite', () =>
  require('../../test/platform/native-sqlite.cjs'),
);
jest.mock('../../node_modules/expo-file-system/src/ExpoFileSystem', () =>
  require('../../test/platform/native-files.cjs'),
);
jest.unmock('expo-file-system');
jest.mock('expo-network', () => ({}));
jest.mock('expo-crypto', () => ({
  CryptoDigestAlgorithm: { SHA256: 'sha256' },
  digest: async (name, bytes) =>
    Uint8Array.from(require('node:crypto').createHash(name).update(bytes).digest()).buffer,
  getRandomValues: (bytes) => require('node:crypto').randomFillSync(bytes),
}));
let mockAssets;
jest.mock('expo-document-picker', () => ({ getDocumentAsync: async () => ({ assets: mockAssets }) }));

const site = z.object({
  photo: file({ types: ['image/*', 'application/pdf'], maxBytes: 100 }).optional(),
  scans: z.array(file()).max(3).default([]),
  rooms: z.array(z.object({ id: z.string().optional(), plan: file().optional() })).default([]),
});
const schema = defineSchema({
  version: 1,
  collections: { sites: collection(site), permits: collection(z.object({ photo: file() })) },
});

let db, sites, form, user, add;
let count = 0;
beforeEach(async () => {
  db = await openDatabase({ name: `files-${++count}`, schema });
  sites = db.collections.sites;
  user = `user ${count}`;
  add = db.files.add;
});
afterEach(() => db.close());
afterAll(() => [defaultDatabaseDirectory, documents].forEach((path) => rmSync(path, { recursive: true })));

function SiteForm({ id, of = sites, hidden = false, newRoom = { id: 'new' }, ...options }) {
  form = useRecordForm(of, id, options);
  const { control } = form;
  if (form.loading || hidden) return null;
  const field = (name, label = name) => <FileField db={db} control={control} name={name} label={label} />;
  if (of !== sites) return field('photo');
  return (
    <>
      {field('photo')}
      {field('scans')}
      <FieldArray control={control} name="rooms" label="Rooms" itemLabel="Room" newItem={() => newRoom}>
        {({ name }) => field(`${name}.plan`, name)}
      </FieldArray>
    </>
  );
}

const MISSING = 'Remove the missing file before you save.';
const eventually = (check) => waitFor(check, { timeout: 20_000 });
const press = (name) => act(async () => fireEvent.press(screen.getByRole('button', { name })));
const listed = () =>
  screen
    .queryAllByRole('button', { name: /^Remove .*\./ })
    .map(({ props }) => props.accessibilityLabel.slice(7));
const lists = (...names) => eventually(() => expect(listed()).toEqual(names));
const copied = () => eventually(() => expect(screen.queryAllByRole('progressbar').length).toBe(0));
const stored = (name, content = name) => add(Buffer.from(content), { name });
const contentOf = async (ref) => Buffer.from(await db.files.read(ref)).toString();
const save = async () => {
  let saved;
  await act(async () => void (saved = await form.save()));
  return saved;
};

async function open(props = {}) {
  render(<SiteForm {...props} />);
  await eventually(() => expect(form.loading).toBe(false));
}

function pick(label, ...files) {
  mockAssets = files.map((each) => {
    const { name, content = name, mimeType = 'image/png' } = typeof each === 'string' ? { name: each } : each;
    const path = join(documents, `picked-${++count}`);
    if (content !== null) writeFileSync(path, content);
    return { uri: pathToFileURL(path).href, name, mimeType, size: content?.length };
  });
  return press(new RegExp(`^${label}, Choose (a file|files)`));
}

/** Holds up each copy until the function that it gives is called, with an error to fail them. */
function holdCopies() {
  let release;
  const gate = new Promise((resolve) => (release = resolve));
  db.files.add = (...args) => gate.then((error) => (error ? Promise.reject(error) : add(...args)));
  return release;
}

test('picked files are copied for their field, saved in order, and removed', async () => {
  const adding = jest.spyOn(db.files, 'add');
  await open();
  await pick('photo', { name: '../../a.png', content: 'roof' });
  await pick('scans', { name: 'b.png', content: 'b'.repeat(2_000_000) }, `${'c'.repeat(300)}.png`);
  const { id, photo, scans } = await save();
  expect([photo.name, await contentOf(photo)]).toEqual(['../../a.png', 'roof']);
  expect(scans.map(({ name }) => name)).toEqual(['b.png', `${'c'.repeat(251)}.png`]);
  expect(adding.mock.calls.map(([, { field }]) => field)).toEqual([
    'sites.photo',
    'sites.scans',
    'sites.scans',
  ]);
  expect(form.hasChanges()).toBe(false);

  await press('Remove ../../a.png');
  await press('Remove b.png');
  await save();
  expect(await sites.get(id)).toEqual({ id, scans: [scans[1]], rooms: [] });
});

test('what the schema does not allow is refused before it is copied', async () => {
  const adding = jest.spyOn(db.files, 'add');
  await open();
  await pick('photo', { name: 'a.txt', mimeType: 'text/plain' });
  screen.getByText('a.txt was not added. Allowed types: images, PDF.');
  await pick('photo', { name: 'a.png', content: 'a'.repeat(101) });
  screen.getByText('a.png was not added. It is larger than 100 B.');
  expect([adding.mock.calls, form.hasChanges()]).toEqual([[], false]);
  await pick('scans', '1.png', '2.png', '3.png', '4.png');
  screen.getByText('There is room for only 3 files.');
  expect((await save()).scans).toHaveLength(3);
});

test('a name cannot hide its ending, and is stored as it came', async () => {
  await open();
  await pick('scans', 'a\u202Egnp.exe');
  await lists('agnp.exe');
  screen.getByText('agnp.exe');
  expect((await save()).scans[0].name).toBe('a\u202Egnp.exe');
});

test('a required file is asked for, until one is picked', async () => {
  await open({ of: db.collections.permits });
  expect(await save()).toBeUndefined();
  screen.getByText('This is required.');
  await pick('photo', 'a.png');
  await eventually(() => expect(screen.queryAllByText('This is required.').length).toBe(0));
});

test.each(['save', 'handleSubmit'])('%s waits for a copy, also once its input has gone', async (way) => {
  const release = holdCopies();
  await open();
  await pick('photo', 'a.png');
  screen.getByRole('progressbar', { name: 'a.png: Loading' });
  expect(form.hasChanges()).toBe(true);
  screen.rerender(<SiteForm hidden />);
  let saving;
  await act(
    async () =>
      void (saving = way === 'save' ? form.save() : form.handleSubmit((values) => sites.insert(values))()),
  );
  expect(await sites.count()).toBe(0);
  await act(async () => (release(), saving));
  expect(await sites.find()).toMatchObject([{ photo: { name: 'a.png' } }]);
});

test('a failed copy stops the save that waited for it, says why, and leaves the old file', async () => {
  const { id, photo } = await sites.insert({ photo: await stored('old.png') });
  const release = holdCopies();
  const onSaved = jest.fn();
  await open({ id, onSaved });
  await pick('photo', 'new.png');
  await lists('new.png');
  let saving;
  await act(async () => void (saving = form.save()));
  await act(async () => (release(new HaversackError('storage-full', 'Full')), saving));
  expect([await saving, onSaved.mock.calls]).toEqual([undefined, []]);
  screen.getByText(/^Not added\. This device is out of space/);
  await lists('old.png', 'new.png');
  expect(form.getValues('photo')).toEqual(photo);

  db.files.add = add;
  await pick('photo', { name: 'lost.png', content: null });
  await screen.findByText('Not added. The file could not be read.');
  await pick('photo', 'next.png');
  await lists('next.png');
  expect((await save()).photo.name).toBe('next.png');
});

test.each([
  ['removed', () => press('Remove a.png')],
  ['reset', () => act(async () => form.reset())],
])('a file that is %s during its copy never reaches the form, and holds up no save', async (_, undo) => {
  const release = holdCopies();
  await open();
  await pick('photo', 'a.png');
  await undo();
  expect([listed(), form.hasChanges()]).toEqual([[], false]);
  expect((await save()).photo).toBeUndefined();
  release();
  await act(() => stored('later.png'));
  expect([listed(), form.hasChanges()]).toEqual([[], false]);
});

test('a copy follows its row when another row goes', async () => {
  const { id } = await sites.insert({ rooms: [{ id: 'hall' }, { id: 'attic' }, { id: 'cellar' }] });
  const release = holdCopies();
  await open({ id });
  await pick('rooms.0', 'hall.png');
  await pick('rooms.1', 'attic.png');
  await press('Remove Room 1');
  await lists('attic.png');
  release();
  expect((await save()).rooms).toEqual([
    { id: 'attic', plan: expect.objectContaining({ name: 'attic.png' }) },
    { id: 'cellar' },
  ]);
});

describe('in rows that have no id, a copy', () => {
  const plans = ({ rooms }) => rooms.map(({ plan }) => plan?.name);
  async function copyInto(row, ...names) {
    const rooms = [];
    for (const name of names) rooms.push(name ? { plan: await stored(name) } : {});
    const record = await sites.insert({ rooms });
    const release = holdCopies();
    await open({ id: record.id, newRoom: {} });
    await pick(`rooms.${row}`, 'new.png');
    return { ...record, release };
  }

  test('follows its row when another goes, and replaces no other row’s file', async () => {
    const { release } = await copyInto(1, '', '', 'cellar.png');
    await press('Remove Room 1');
    release();
    expect(plans(await save())).toEqual(['new.png', 'cellar.png']);
  });

  test('goes with its row', async () => {
    const { release } = await copyInto(0, '', 'attic.png');
    await press('Remove Room 1');
    release();
    expect(plans(await save())).toEqual(['attic.png']);
  });

  test('does not land in a row that takes the place of its own', async () => {
    const { release } = await copyInto(0, '');
    await press('Remove Room 1');
    await press('Add room');
    release();
    expect(plans(await save())).toEqual([undefined]);
  });

  test('follows its row when another syncs in above it', async () => {
    const { id, rooms, release } = await copyInto(0, 'hall.png');
    await act(async () => sites.update(id, { rooms: [{ plan: await stored('theirs.png') }, ...rooms] }));
    await lists('theirs.png', 'new.png');
    release();
    expect(plans(await save())).toEqual(['theirs.png', 'new.png']);
  });
});

test('a copy that failed before the save stops it too, until its row is removed', async () => {
  await open();
  await pick('scans', 'a.png', { name: 'lost.png', content: null });
  await screen.findByText('Not added. The file could not be read.');
  expect([await save(), await sites.count()]).toEqual([undefined, 0]);
  screen.getByText(MISSING);
  await press('Remove lost.png');
  await eventually(() => expect(screen.queryAllByText(MISSING).length).toBe(0));
  expect((await save()).scans).toMatchObject([{ name: 'a.png' }]);
});

test('a copy that fails while its input is hidden gives the form an error', async () => {
  const release = holdCopies();
  await open();
  await pick('photo', 'a.png');
  screen.rerender(<SiteForm hidden />);
  release(new HaversackError('storage-full', 'Full'));
  expect([await save(), form.error?.issues]).toMatchObject([undefined, [{ path: 'photo' }]]);
});

test('a copy that ends after its form has closed still reaches the draft', async () => {
  const release = holdCopies();
  await open({ keepDraft: user });
  await pick('photo', 'a.png');
  screen.unmount();
  release();
  await eventually(() => expect(form.getValues('photo')).toBeTruthy());
  await open({ keepDraft: user });
  expect((await save()).photo?.name).toBe('a.png');
});

test('a copy for one record leaves nothing in a draft when the form goes on to another', async () => {
  const [first, second] = [await sites.insert({}), await sites.insert({ rooms: [{ id: 'hall' }] })];
  const release = holdCopies();
  await open({ id: first.id, keepDraft: user });
  await pick('photo', 'a.png');
  screen.rerender(<SiteForm id={second.id} keepDraft={user} />);
  release();
  await screen.findByRole('button', { name: 'Remove Room 1' });
  screen.unmount();
  await open({ id: first.id, keepDraft: user });
  expect(form.hasChanges()).toBe(false);
});

test('a file that syncs in replaces an untouched one, and is never mixed with the user’s', async () => {
  const { id } = await sites.insert({ photo: await stored('first.png') });
  await open({ id });
  await act(async () => sites.update(id, { photo: await stored('image.png', 'two') }));
  await lists('image.png');
  expect(form.hasChanges()).toBe(false);
  await pick('photo', { name: 'image.png', content: 'own' });
  await copied();
  await act(async () =>
    sites.update(id, { photo: await stored('theirs.pdf'), scans: [await stored('seen.png')] }),
  );
  await lists('image.png', 'seen.png');
  const { photo } = await save();
  expect([photo, await contentOf(photo)]).toMatchObject([
    { name: 'image.png', type: 'image/png', size: 3 },
    'own',
  ]);
});

test('a list keeps both what syncs in and what the user did', async () => {
  const [a, b, c] = [await stored('a.png'), await stored('b.png'), await stored('c.png')];
  const { id } = await sites.insert({ scans: [a, b] });
  await open({ id });
  await press('Remove a.png');
  await pick('scans', 'own.png');
  await copied();
  await act(() => sites.update(id, { scans: [a, c] }));
  await lists('c.png', 'own.png');
  expect((await save()).scans.map(({ name }) => name)).toEqual(['c.png', 'own.png']);
});

test('a draft keeps its files whole over a changed record', async () => {
  const { id } = await sites.insert({ photo: await stored('image.png', 'one') });
  await open({ id, keepDraft: user });
  await pick('photo', { name: 'image.png', content: 'own' });
  await pick('scans', 'own.png');
  await copied();
  screen.unmount();
  await sites.update(id, { photo: await stored('theirs.pdf'), scans: [await stored('theirs.png')] });
  await open({ id, keepDraft: user });
  await lists('image.png', 'theirs.png', 'own.png');
  const { photo } = await save();
  expect([photo, await contentOf(photo)]).toMatchObject([{ type: 'image/png', size: 3 }, 'own']);
});

test('a draft whose file the device no longer has asks for it again', async () => {
  await open({ keepDraft: user });
  await pick('photo', 'a.png');
  await copied();
  screen.unmount();
  await db.close();
  db = await openDatabase({ name: 'emptied', schema });
  sites = db.collections.sites;
  await open({ keepDraft: user });
  await screen.findByText('No longer on this device. Choose it again.');
});

describe('a draft that has outlived its file', () => {
  beforeEach(async () => {
    await open({ keepDraft: user });
    await pick('photo', 'a.png');
    await copied();
    screen.unmount();
    await db.close();
    db = await openDatabase({ name: `emptied-${count}`, schema });
    sites = db.collections.sites;
  });

  test.each([
    ['replaced', () => pick('photo', 'b.png'), 'b.png'],
    ['removed', () => press('Remove a.png'), undefined],
  ])('is not saved until the file is %s', async (_, mend, name) => {
    const submit = jest.fn();
    await open({ keepDraft: user });
    await act(() => form.handleSubmit(submit)());
    expect([submit.mock.calls, await save(), form.error]).toEqual([[], undefined, null]);
    screen.getByText(MISSING);
    await mend();
    await eventually(() => expect(screen.queryAllByText(MISSING).length).toBe(0));
    expect((await save()).photo?.name).toBe(name);
  });

  test('is not saved from a step that comes before its input', async () => {
    render(
      <DatabaseProvider db={db}>
        <SiteForm hidden keepDraft={user} />
      </DatabaseProvider>,
    );
    expect([await save(), form.error?.issues]).toMatchObject([undefined, [{ path: 'photo' }]]);
  });
});

test('a record’s file that has not come yet is not called gone, and stops no save, also in a draft', async () => {
  const absent = { id: `file1-${'0'.repeat(96)}`, name: 'absent.png', type: 'image/png', size: 1 };
  const film = await stored('film.mp4');
  const rooms = [{ id: 'hall' }, { id: 'attic', plan: absent }, { id: 'cellar', plan: film }];
  const { id } = await sites.insert({ rooms });
  const watch = jest.spyOn(db.files, 'watch');
  await open({ id, keepDraft: user });
  await press('Remove Room 1');
  screen.unmount();
  await open({ id, keepDraft: user });
  await screen.findByText('Could not be loaded');
  expect(watch.mock.calls.map(([{ name }]) => name)).not.toContain('film.mp4');
  expect((await save()).rooms).toEqual(rooms.slice(1));
});

test('opening a form fetches its pictures and no other file, and closing it stops', async () => {
  const { id } = await sites.insert({ scans: [await stored('a.png'), await stored('film.mp4')] });
  const stop = jest.fn();
  const watch = jest.spyOn(db.files, 'watch').mockReturnValue(stop);
  await open({ id });
  await lists('a.png', 'film.mp4');
  screen.unmount();
  expect([watch.mock.calls.map(([{ name }]) => name), stop.mock.calls.length]).toEqual([['a.png'], 1]);
});

test('a field that is no file, or a form that is no record’s, is explained', () => {
  const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
  const Wrong = () => <FileField db={db} control={useRecordForm(sites).control} name="rooms" />;
  const Plain = () => <FileField db={db} control={useForm().control} name="photo" />;
  expect(() => render(<Wrong />)).toThrow('"rooms" of sites is neither');
  expect(() => render(<Plain />)).toThrow('needs the control of useRecordForm');
  logged.mockRestore();
});

test.each([StoredImage, StoredAvatar])(
  '%p says that a file is unsent or awaited only where there is a server',
  async (Stored) => {
    const sync = {
      url: 'http://127.0.0.1/graphql',
      getToken: () => '',
      auto: false,
      fetch: () => Promise.reject(new TypeError('No network')),
    };
    const synced = await openDatabase({ name: `synced-${count}`, userId: 'amira', schema, sync });
    const absent = { id: `file1-${'0'.repeat(96)}`, name: 'b.png', type: 'image/png', size: 1 };
    for (const [each, names, indicator] of [
      [db, ['Here', 'Absent. Could not be loaded'], 'On this device'],
      [synced, ['Here. Not sent yet', 'Absent. Waiting to download'], /2 unsent$/],
    ]) {
      const photo = await each.files.add(Buffer.from('a'), { name: 'a.png' });
      await each.collections.sites.insert({ photo });
      render(
        <DatabaseProvider db={each}>
          <Stored file={photo} accessibilityLabel="Here" />
          <Stored file={absent} accessibilityLabel="Absent" />
          <SyncIndicator />
        </DatabaseProvider>,
      );
      const picture = await screen.findByTestId('picture', { includeHiddenElements: true });
      expect(picture.props.source.uri).toBe(await each.files.uri(photo));
      fireEvent(picture, 'load');
      await eventually(() =>
        expect(screen.getAllByRole('img').map(({ props }) => props['aria-label'])).toEqual(names),
      );
      screen.getByText(indicator);
      screen.unmount();
    }
    await synced.close();
  },
);
