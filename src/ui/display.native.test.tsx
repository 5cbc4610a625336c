import { act, fireEvent, render, renderHook, screen, userEvent } from '@testing-library/react-native';
import { HeartIcon } from 'phosphor-react-native/src/icons/Heart';
import { AccessibilityInfo, KeyboardAvoidingView, Modal } from 'react-native';
import { ThemeProvider, useThemeToggle } from '../theme/index.ts';
import * as ui from './index.ts';

const press = (name) => fireEvent.press(screen.getByRole('button', { name }));
const chooseTheme = (name) => {
  const { result } = renderHook(useThemeToggle);
  act(() => result.current.setTheme(name));
};
afterEach(() => {
  jest.useRealTimers();
  chooseTheme('slate');
});

test('text passes numberOfLines on, and a heading is one to screen readers', () => {
  render(
    <>
      <ui.Text numberOfLines={2}>Body</ui.Text>
      <ui.Heading level={3}>Title</ui.Heading>
    </>,
  );
  expect(screen.getByText('Body').props.numberOfLines).toBe(2);
  expect(screen.getByRole('heading')).toHaveTextContent('Title');
});

test('an icon takes its weight from the theme unless given one, and is silent without a label', () => {
  chooseTheme('obsidian');
  const Glyph = jest.fn(() => null);
  render(
    <>
      <ui.Icon icon={Glyph} />
      <ui.Icon icon={Glyph} size="xl" color="error" weight="thin" accessibilityLabel="Liked" />
    </>,
  );
  expect(Glyph.mock.calls.map(([props]) => props)).toEqual([
    { size: 20, color: '#17120B', weight: 'bold' },
    { size: 32, color: '#AD1420', weight: 'thin' },
  ]);
  expect(screen.getByRole('img')).toHaveAccessibleName('Liked');
});

test.each([
  ['slate', false],
  ['quartz', true],
])('in %s a surface blurs: %s', (name, blurs) => {
  chooseTheme(name);
  render(<ui.Surface testID="surface" padding="none" radius="sm" border="strong" />);
  expect(screen.getByTestId('surface')).toHaveStyle({ padding: 0, borderRadius: 4, borderWidth: 3 });
  expect(screen.queryByTestId('blur') !== null).toBe(blurs);
});

test.each([
  [{}, 1],
  [{ disabled: true }, 0],
  [{ loading: true }, 0],
])('a button with %j takes %i presses', async (props, count) => {
  const onPress = jest.fn();
  render(<ui.IconButton icon={HeartIcon} accessibilityLabel="Like" onPress={onPress} {...props} />);
  // Unlike fireEvent, this goes through the Pressable rather than up the tree to any onPress.
  await userEvent.press(screen.getByRole('button', { name: 'Like' }));
  expect(onPress).toHaveBeenCalledTimes(count);
});

test('a settings row shows its description, value and badge as one button', () => {
  const onPress = jest.fn();
  render(
    <ui.SettingsRow
      label="Conflicts"
      description="To review"
      leftIcon={HeartIcon}
      value="Many"
      badge={250}
      onPress={onPress}
    />,
  );
  expect(screen.getByRole('button')).toHaveTextContent('ConflictsTo reviewMany99+');
  press(/Conflicts/);
  expect(onPress).toHaveBeenCalledTimes(1);
});

test('a chip toggles', () => {
  render(<ui.Chip defaultSelected={false}>Dogs</ui.Chip>);
  press('Dogs');
  expect(screen.getByRole('button')).toBeSelected();
});

test.each([
  [3, 4, 75],
  [9, 4, 100],
  [-1, 4, 0],
  [0, 0, 0],
  [undefined, 4, undefined],
])('progress of %s in %i is %s%%', (value, max, now) => {
  render(<ui.Progress value={value} max={max} />);
  expect(screen.getByRole('progressbar').props['aria-valuenow']).toBe(now);
});

test('a tab bar selects its first tab, then the pressed one', () => {
  const onValueChange = jest.fn();
  render(
    <ui.TabBar items={['a', 'b'].map((value) => ({ value, label: value }))} onValueChange={onValueChange} />,
  );
  press('a');
  press('b');
  expect(screen.getByRole('button', { selected: true })).toHaveTextContent('b');
  expect(onValueChange.mock.calls).toEqual([['b']]);
});

test.each([
  [true, [[false]]],
  [false, []],
])('Back closes a dialog if it is dismissible (%s)', (dismissible, changes) => {
  const onOpenChange = jest.fn();
  render(<ui.Dialog defaultOpen title="Delete?" dismissible={dismissible} onOpenChange={onOpenChange} />);
  fireEvent(screen.UNSAFE_getByType(Modal), 'requestClose');
  expect([onOpenChange.mock.calls, screen.queryByText('Delete?') === null]).toEqual([changes, dismissible]);
});

test.each(['Dialog', 'AuthLayout', 'DetailLayout', 'SettingsLayout'])(
  '%s makes room for the keyboard, and scrolls its fields',
  (name) => {
    const Frame = ui[name];
    render(
      <Frame title="Title" {...(name === 'Dialog' && { open: true })}>
        <ui.Input testID="field" />
      </Frame>,
    );
    const avoider = screen.UNSAFE_getByType(KeyboardAvoidingView);
    expect(avoider.props.behavior).toBe('padding');
    expect(avoider.findByType('RCTScrollView').findAllByProps({ testID: 'field' })).not.toEqual([]);
  },
);

test('a list shows a spinner, then its empty state, then only its first rows', () => {
  jest.useFakeTimers();
  const list = (props) => (
    <ui.ListLayout
      title="Pets"
      data={[]}
      empty={<ui.EmptyState title="None" />}
      renderItem={({ item }) => <ui.ListItem title={`Pet ${item.id}`} />}
      {...props}
    />
  );
  render(list({ loading: true }));
  expect([screen.queryAllByRole('progressbar').length, screen.queryByText('None')]).toEqual([1, null]);
  screen.rerender(list());
  expect(screen.getByText('None')).toBeOnTheScreen();
  screen.rerender(list({ data: Array.from({ length: 5000 }, (_, id) => ({ id })) }));
  expect(screen.getAllByText(/^Pet \d/).length).toBeLessThan(50);
});

test('built-in labels are translated', () => {
  const onBack = jest.fn();
  render(
    <ThemeProvider locale="zh">
      <ui.TopNavBar title="宠物" onBack={onBack} />
    </ThemeProvider>,
  );
  press('返回');
  expect(onBack).toHaveBeenCalled();
});

test('toasts are announced, wait their turn and leave, but one with an action stays', () => {
  jest.useFakeTimers();
  const { result } = renderHook(ui.useToast, {
    wrapper: ({ children }) => <ui.ToastProvider limit={2}>{children}</ui.ToastProvider>,
  });
  const shown = () => screen.queryAllByText(/^[abc]$/).map((text) => text.props.children);
  act(() => ['a', { title: 'b', action: { label: 'Undo', onPress() {} } }, 'c'].forEach(result.current.show));
  expect(shown()).toEqual(['a', 'b']);
  act(() => jest.advanceTimersByTime(5000));
  expect(shown()).toEqual(['b', 'c']);
  act(() => jest.advanceTimersByTime(60_000));
  press('Dismiss');
  expect([shown(), AccessibilityInfo.announceForAccessibility.mock.calls.flat()]).toEqual([
    [],
    ['a', 'b', 'c'],
  ]);
});
