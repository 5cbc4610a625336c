import { rmSync } from 'node:fs';
import { zodResolver } from '@hookform/resolvers/zod';
import { act, fireEvent, render, screen, waitFor } from '@testing-library/react-native';
import { createInstance } from 'i18next';
import { useForm } from 'react-hook-form';
import { I18nextProvider } from 'react-i18next';
import { z } from 'zod';
import { defaultDatabaseDirectory } from '../../test/platform/native-sqlite.cjs';
import { collection, defineSchema, openDatabase } from '../index.expo.ts';
import { DatabaseProvider } from '../react/index.ts';
import { ThemeProvider } from '../theme/index.ts';
import { Checkbox, DateInput, Input, NumberInput, TagInput } from '../ui/index.ts';
import {
  ConflictResolver,
  FormError,
  FormField,
  SyncIndicator,
  schemaResolver,
  useRecordForm,
} from './index.ts';

jest.mock('../../node_modules/expo-sqlite/build/ExpoSQLite', () =>
  require('../../test/platform/native-sqlite.cjs'),
);
jest.mock('expo-crypto', () => ({
  getRandomValues: (bytes) => require('node:crypto').randomFillSync(bytes),
}));

const contact = z
  .object({
    name: z.string().trim().min(1),
    email: z.email().optional(),
    age: z.number().int().optional(),
    born: z.iso.date().optional(),
    starred: z.boolean(),
    tags: z.array(z.string().max(3)).default([]),
    address: z.object({ city: z.string(), street: z.string() }).optional(),
    ownerId: z.string(),
  })
  .refine(({ starred, email }) => !starred || email !== undefined, {
    path: ['email'],
    message: 'Starred needs an email',
  })
  .refine(({ name, age }) => name !== String(age), 'A name is not an age');
const schema = defineSchema({ version: 1, collections: { contacts: collection(contact) } });

let db, contacts, form;
beforeEach(async () => {
  db = await openDatabase({ name: 'forms', schema, memory: true });
  contacts = db.collections.contacts;
});
afterEach(() => db.close());
afterAll(() => rmSync(defaultDatabaseDirectory, { recursive: true }));

const INPUTS = {
  name: Input,
  email: Input,
  age: NumberInput,
  born: DateInput,
  starred: Checkbox,
  tags: TagInput,
  'address.city': Input,
  'address.street': Input,
};

function ContactForm({ id, ...options }) {
  form = useRecordForm(contacts, id, { defaultValues: { ownerId: 'me' }, ...options });
  return (
    <>
      {Object.entries(INPUTS).map(([name, Control]) => (
        <FormField key={name} control={form.control} name={name} label={name}>
          <Control />
        </FormField>
      ))}
      <FormError error={form.error} />
    </>
  );
}

const eventually = (check) => waitFor(check, { timeout: 20_000 });
const type = (label, text) => act(async () => fireEvent.changeText(screen.getByLabelText(label), text));
const textOf = (label) => screen.getByLabelText(label).props.value;
const errors = () => screen.queryAllByRole('alert').map((alert) => alert.props.children);
const save = () => act(() => form.save());

async function openStored(fields = {}) {
  const record = await contacts.insert({ name: 'Ada', starred: false, ownerId: 'them', ...fields });
  render(<ContactForm id={record.id} />);
  expect(form.loading).toBe(true);
  await eventually(() => expect(textOf('name')).toBe('Ada'));
  return record;
}

describe('a new record', () => {
  test('is stored with defaults, without the fields left empty', async () => {
    render(<ContactForm />);
    await type('name', ' Ada ');
    await type('email', 'x');
    await type('email', '');
    const saved = await save();
    expect(await contacts.find()).toEqual([
      { id: saved.id, name: 'Ada', starred: false, tags: [], ownerId: 'me' },
    ]);
    expect([textOf('name'), form.hasChanges()]).toEqual(['Ada', false]);
  });

  test('is inserted once however often it is saved, until the form is reset', async () => {
    const onSaved = jest.fn();
    render(<ContactForm onSaved={onSaved} />);
    await type('name', 'Ada');
    await act(() => Promise.all([form.save(), form.save()]));
    expect(onSaved).toHaveBeenCalledTimes(1);
    await type('name', 'Ada L');
    await save();
    expect(await contacts.find()).toMatchObject([{ name: 'Ada L' }]);

    await act(async () => form.reset());
    expect(textOf('name')).toBe('');
    await type('name', 'Grace');
    await save();
    expect(await contacts.count()).toBe(2);
  });

  test('with text that is no number or date is not saved as if that were empty', async () => {
    render(<ContactForm />);
    await type('name', 'Ada');
    await type('age', '1,500');
    await type('born', '2023-02-30');
    expect(await save()).toBeUndefined();
    expect(errors()).toEqual([expect.stringMatching(/thousands or decimals/), 'Enter a real date.']);
    expect(await contacts.count()).toBe(0);
  });

  test('shows a fault in one tag on the list, and drops a cross-field error when the other field cures it', async () => {
    render(<ContactForm />);
    await type('name', 'Ada');
    await type('tags', 'ok,toolong,');
    await act(async () => fireEvent.press(screen.getByRole('checkbox')));
    await save();
    expect(errors()).toEqual(['Starred needs an email', 'Use at most 3 characters.']);
    await act(async () => fireEvent.press(screen.getByRole('checkbox')));
    await eventually(() => expect(errors()).toEqual(['Use at most 3 characters.']));
  });

  test('reports an error that no field can show', async () => {
    render(<ContactForm defaultValues={{}} />);
    await type('name', 'Ada');
    await save();
    expect(form.error.message).toMatch(/no input.*ownerId/);

    await act(async () => form.setValue('ownerId', 'me'));
    await type('name', '7');
    await type('age', '7');
    await save();
    expect(errors()).toEqual(['A name is not an age']);
    await type('name', 'Ada');
    expect(await save()).toMatchObject({ name: 'Ada' });
    expect(errors()).toEqual([]);
  });
});

describe('a stored record', () => {
  test('is sent only the fields that the user changed', async () => {
    const { id } = await openStored({ age: 36, email: 'ada@example.com' });
    const update = jest.spyOn(contacts, 'update');
    await save();
    expect(update).not.toHaveBeenCalled();
    await type('age', '');
    await type('name', 'Ada L');
    await save();
    expect(Object.entries(update.mock.lastCall[1])).toEqual([
      ['name', 'Ada L'],
      ['age', undefined],
    ]);
    expect(await contacts.get(id)).toEqual({
      id,
      name: 'Ada L',
      email: 'ada@example.com',
      starred: false,
      tags: [],
      ownerId: 'them',
    });
  });

  test('follows changes from elsewhere in untouched fields, nested ones too, and never over typing', async () => {
    const { id } = await openStored({ age: 36, address: { city: 'London', street: 'Old' } });
    await type('address.street', 'Typed');
    await type('age', '1,500');
    await act(() =>
      contacts.update(id, {
        age: 40,
        email: 'new@example.com',
        address: { city: 'Paris', street: 'Remote' },
      }),
    );
    await eventually(() => expect(textOf('email')).toBe('new@example.com'));
    expect(['age', 'address.city', 'address.street'].map(textOf)).toEqual(['1,500', 'Paris', 'Typed']);
    await type('age', '37');
    expect(await save()).toMatchObject({ age: 37, address: { city: 'Paris', street: 'Typed' } });
  });

  test('that is deleted meanwhile keeps the typing, and says why it cannot be saved', async () => {
    const { id } = await openStored();
    await type('name', 'Typed');
    await act(() => contacts.delete(id));
    await eventually(() => expect(form.missing).toBe(true));
    expect(await save()).toBeUndefined();
    expect([textOf('name'), errors()]).toEqual(['Typed', ['This has been deleted.']]);
  });

  test('gives way to another id without carrying anything over', async () => {
    await openStored({ email: 'ada@example.com' });
    await type('age', '5');
    const other = await act(() => contacts.insert({ name: 'Grace', starred: false, ownerId: 'them' }));
    screen.rerender(<ContactForm id={other.id} />);
    await eventually(() => expect(['name', 'email', 'age'].map(textOf)).toEqual(['Grace', '', '']));
    expect(await save()).toEqual(other);
  });
});

describe('messages', () => {
  const rules = z.object({
    a: z.string().min(3),
    b: z.number().gt(5),
    c: z.email(),
    d: z.string().min(9, 'app.short'),
  });

  function Plain({ resolver }) {
    form = useForm({ resolver: resolver(rules), defaultValues: { a: 'x', b: 5, c: 'x', d: 'x' } });
    return Object.entries({ a: Input, b: NumberInput, c: Input, d: Input }).map(([name, Control]) => (
      <FormField key={name} control={form.control} name={name} label={name}>
        <Control />
      </FormField>
    ));
  }

  test.each([
    ['schemaResolver', schemaResolver],
    ['zodResolver', zodResolver],
  ])('of Zod’s own are translated with %s, in an app without i18next', async (_name, resolver) => {
    render(
      <ThemeProvider locale="zh-CN">
        <Plain resolver={resolver} />
      </ThemeProvider>,
    );
    await act(() => form.trigger());
    expect(errors()).toEqual([
      '请至少输入 3 个字符。',
      '必须大于 5。',
      '请输入电子邮箱，例如 name@example.com。',
      'app.short',
    ]);
  });

  test('come from the app’s i18next, which may reword the built-in ones language by language', async () => {
    const i18n = createInstance();
    const en = {
      translation: { app: { short: 'Under {{limit}} & short' } },
      haversack: { issue: { email: 'Reworded' } },
    };
    await i18n.init({ lng: 'en', fallbackLng: 'en', resources: { en } });
    render(
      <I18nextProvider i18n={i18n}>
        <Plain resolver={schemaResolver} />
      </I18nextProvider>,
    );
    await act(() => form.trigger());
    expect(errors().slice(2)).toEqual(['Reworded', 'Under 9 & short']);
    await act(() => i18n.changeLanguage('ar'));
    expect(errors()[2]).toMatch(/^أدخل بريدًا/);
  });
});

test('ConflictResolver puts back the value that the user chooses, and SyncIndicator says where the data is', async () => {
  const { id } = await contacts.insert({ name: 'Old', starred: false, ownerId: 'me' });
  await contacts.import(
    JSON.stringify([{ id, name: 'New', starred: true, email: 'a@example.com', ownerId: 'me' }]),
  );
  const [conflict] = await db.conflicts.list();
  const onResolved = jest.fn();
  render(
    <DatabaseProvider db={db}>
      <SyncIndicator />
      <ConflictResolver conflict={conflict} onResolved={onResolved} />
    </DatabaseProvider>,
  );
  expect(screen.getByText('On this device')).toBeTruthy();
  fireEvent.press(await eventually(() => screen.getByRole('radio', { name: 'Old' })));
  fireEvent.press(screen.getByRole('button', { name: 'Keep these choices' }));
  await eventually(() => expect(onResolved).toHaveBeenCalled());
  expect(await contacts.get(id)).toMatchObject({ name: 'Old', starred: true });
  expect(await db.conflicts.list()).toEqual([]);
});

test('a copy of an input binds like the one in the package', async () => {
  const Copy = Object.assign((props) => <Input {...props} />, Input);
  function CopiedForm() {
    form = useRecordForm(contacts, undefined, { defaultValues: { ownerId: 'me', starred: false } });
    return (
      <FormField control={form.control} name="name" label="name">
        <Copy />
      </FormField>
    );
  }
  render(<CopiedForm />, { wrapper: ThemeProvider });
  fireEvent.changeText(screen.getByLabelText('name'), 'Ann');
  await act(() => form.save());
  expect(await contacts.find()).toMatchObject([{ name: 'Ann' }]);
});
