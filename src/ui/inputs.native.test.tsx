import { fireEvent, render, screen } from '@testing-library/react-native';
import { createRef, useState } from 'react';
import { AccessibilityInfo } from 'react-native';
import {
  AuthForm,
  DateInput,
  Field,
  Input,
  NumberInput,
  SearchBar,
  Select,
  TagInput,
  TextArea,
} from './index.ts';

const input = (name = 'It') => screen.getByLabelText(name);
const type = (text, name) => fireEvent.changeText(input(name), text);
beforeEach(jest.clearAllMocks);

test.each([Input, TextArea])(
  'a field labels, describes and disables text input %#, and announces its error',
  (Control) => {
    render(
      <Field label="It" required hint="A hint." errorMessage="An error." disabled>
        <Control maxLength={5} />
      </Field>,
    );
    expect(input().props).toMatchObject({
      accessibilityHint: 'required. An error. A hint.',
      editable: false,
      maxLength: 5,
      placeholderTextColor: '#686871',
    });
    expect(AccessibilityInfo.announceForAccessibility.mock.calls).toEqual([['An error.']]);
  },
);

test('an input shows that it is invalid, and takes a shape', () => {
  render(<Input invalid shape="pill" />);
  expect(screen.root).toHaveStyle({ borderColor: '#BE1E2D', borderRadius: 9999 });
});

describe('NumberInput', () => {
  const reports = jest.fn();
  function Form({ empty = null, ...props }) {
    const [value, setValue] = useState(2);
    return (
      <NumberInput
        accessibilityLabel="It"
        locale="en"
        value={value}
        onValueChange={(next, problem) => (reports(next, problem), setValue(next ?? empty))}
        {...props}
      />
    );
  }

  test('keeps the typing as it is, and tidies it on leaving', () => {
    render(<Form />);
    type('١٫٥٠');
    expect([input().props.value, reports.mock.calls]).toEqual(['١٫٥٠', [[1.5, undefined]]]);
    fireEvent(input(), 'blur');
    expect(input().props.value).toBe('1.5');
  });

  test.each([null, NaN])(
    'keeps unreadable text when the form stores %s, and explains it on leaving',
    (empty) => {
      render(<Form empty={empty} />);
      type('1,234');
      expect(screen.queryByRole('alert')).toBeNull();
      fireEvent(input(), 'blur');
      expect(screen.getByRole('alert')).toHaveTextContent(/thousands or decimals/);
      expect(input().props.value).toBe('1,234');
      type('x');
      type('');
      expect(reports.mock.calls).toEqual([
        [null, 'ambiguous'],
        [null, 'invalid'],
        [null, undefined],
      ]);
      expect(screen.queryByRole('alert')).toBeNull();
    },
  );

  test('shows a value from outside, and rewrites its own when the locale changes', () => {
    render(<Form value={1.234} />);
    screen.rerender(<Form value={1.234} locale="de" />);
    expect(input().props.value).toBe('1,234');
    screen.rerender(<Form value={null} locale="de" />);
    expect(input().props.value).toBe('');
  });

  test('leaves the message to a field that has one', () => {
    render(
      <Field errorMessage="From the form.">
        <Form />
      </Field>,
    );
    type('x');
    fireEvent(input(), 'blur');
    expect(screen.getByRole('alert')).toHaveTextContent('From the form.');
  });
});

test('a date input shows its locale’s order, and reports a calendar date or a problem', () => {
  const onValueChange = jest.fn();
  render(<DateInput accessibilityLabel="It" locale="de" onValueChange={onValueChange} />);
  expect(input().props.placeholder).toBe('DD.MM.YYYY');
  type('3.4.20');
  type('3.4.2020');
  expect(onValueChange.mock.calls).toEqual([
    [null, 'ambiguous'],
    ['2020-04-03', undefined],
  ]);
});

test('tags split on commas, skip repeats, are kept on leaving, and stay as text past max', () => {
  const onValueChange = jest.fn();
  render(<TagInput accessibilityLabel="It" defaultValue={['Calm']} max={4} onValueChange={onValueChange} />);
  type('calm, shy،<b>');
  fireEvent(input(), 'blur');
  type('old，extra,');
  expect([onValueChange.mock.lastCall[0], input().props.value]).toEqual([
    ['Calm', 'shy', '<b>', 'old'],
    'extra',
  ]);
  fireEvent.press(screen.getByRole('button', { name: 'Remove shy' }));
  expect(onValueChange.mock.lastCall[0]).toEqual(['Calm', '<b>', 'old']);
});

test('a search bar offers to clear itself only while it has text', () => {
  render(<SearchBar defaultValue="pug" />);
  fireEvent.press(screen.getByRole('button', { name: 'Clear search' }));
  expect([input('Search').props.value, screen.queryByRole('button')]).toEqual(['', null]);
});

test('a select opens a list, reports the choice, closes, and takes a screen reader’s focus', () => {
  const [onValueChange, onBlur, ref] = [jest.fn(), jest.fn(), createRef()];
  render(
    <Field label="Kind">
      <Select
        ref={ref}
        options={[{ value: 'dog', label: 'Dog' }]}
        onValueChange={onValueChange}
        onBlur={onBlur}
      />
    </Field>,
  );
  fireEvent.press(screen.getByRole('combobox', { name: 'Kind' }));
  fireEvent.press(screen.getByRole('radio', { name: 'Dog' }));
  expect([onValueChange.mock.calls, onBlur.mock.calls, screen.queryByRole('radio')]).toEqual([
    [['dog']],
    [[]],
    null,
  ]);
  expect(screen.getByRole('combobox')).toHaveAccessibilityValue({ text: 'Dog' });
  ref.current.focus();
  expect(AccessibilityInfo.sendAccessibilityEvent).toHaveBeenCalledWith(expect.anything(), 'focus');
});

describe('AuthForm', () => {
  const press = (name) => fireEvent.press(screen.getByRole('button', { name }));

  test('signing up checks every field, then submits once for two presses', () => {
    const onSubmit = jest.fn(() => new Promise(() => {}));
    render(<AuthForm askName onSubmit={onSubmit} />);
    press('Create an account');
    type('short', 'Password');
    press('Create account');
    expect(screen.getAllByRole('alert')).toHaveLength(3);
    type('Ada', 'Name');
    type(' ada@example.com ', 'Email');
    type(' long enough ', 'Password');
    press('Create account');
    fireEvent(input('Password'), 'submitEditing');
    expect(onSubmit.mock.calls).toEqual([
      [{ mode: 'sign-up', name: 'Ada', email: 'ada@example.com', password: ' long enough ' }],
    ]);
  });

  test('says when a submit fails, keeps the typing, and can reveal the password', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    render(<AuthForm onSubmit={() => Promise.reject(new Error('offline'))} />);
    type('ada@example.com', 'Email');
    type('x', 'Password');
    press('Sign in');
    expect(await screen.findByRole('alert')).toHaveTextContent('That did not work. Try again.');
    press('Show password');
    expect(input('Password').props).toMatchObject({ value: 'x', secureTextEntry: false });
    logged.mockRestore();
  });
});
