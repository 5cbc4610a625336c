// Each test has a stand-in for what the native side does with the props that it is sent.
import { act, fireEvent, render, screen } from '@testing-library/react-native';
import { StyleSheet as NativeStyleSheet } from 'react-native';
import { StyleSheet as Unistyles } from 'react-native-unistyles';
import { ThemeProvider } from '../theme/index.ts';
import { choose, getThemeState } from '../theme/theme-store.ts';
import * as ui from './index.ts';

jest.useFakeTimers();

// Unistyles' own mock computes a sheet once, in the first theme. On a device it follows the active theme, with its variants.
const createOnce = Unistyles.create;
Unistyles.create = (source) => {
  let chosen = {};
  const resolve = ({ variants = {}, compoundVariants: _, ...base }) =>
    Object.assign(base, ...Object.entries(variants).map(([name, options]) => options[chosen[name]]));
  let runtime;
  createOnce((_, rt) => ((runtime = rt), {}));
  return new Proxy(
    {},
    {
      get(_, key) {
        if (key === 'useVariants') return (variants) => void (chosen = variants);
        const style = source(getThemeState().theme, runtime)[key];
        return typeof style === 'function' ? (...args) => resolve(style(...args)) : style && resolve(style);
      },
    },
  );
};

/** The colours that React has last sent to each view. */
const coloursIn = (rendered) =>
  new Map(
    rendered.UNSAFE_root.findAll(({ type }) => typeof type === 'string').map((view) => {
      const { color, backgroundColor, borderColor } = NativeStyleSheet.flatten(view.props.style) ?? {};
      return [view, [color, backgroundColor, borderColor]];
    }),
  );

describe('after a switch to dark', () => {
  const options = ['a', 'b'].map((value) => ({ value, label: value }));
  const STATEFUL = {
    Chip: (on) => <ui.Chip selected={on}>Dogs</ui.Chip>,
    Button: (on) => <ui.Button variant={on ? 'primary' : 'ghost'}>Go</ui.Button>,
    Badge: (on) => <ui.Badge colorScheme={on ? 'error' : 'neutral'}>1</ui.Badge>,
    Text: (on) => <ui.Text color={on ? 'inverse' : 'primary'}>Hello</ui.Text>,
    Input: (on) => <ui.Input accessibilityLabel="Name" invalid={on} />,
    Checkbox: (on) => <ui.Checkbox label="Good" checked={on} />,
    Switch: (on) => <ui.Switch label="Good" checked={on} />,
    CheckboxCard: (on) => <ui.CheckboxCard title="Good" checked={on} />,
    RadioGroup: (on) => <ui.RadioGroup accessibilityLabel="Kind" options={options} value={on ? 'b' : 'a'} />,
    SegmentedControl: (on) => (
      <ui.SegmentedControl accessibilityLabel="Kind" options={options} value={on ? 'b' : 'a'} />
    ),
    ListItem: (on) => <ui.ListItem title="Rex" selected={on} onPress={() => {}} />,
    Stepper: (on) => <ui.Stepper accessibilityLabel="Meals" invalid={on} />,
    Slider: (on) => <ui.Slider accessibilityLabel="Weight" colorScheme={on ? 'error' : 'neutral'} />,
  };

  test.each(Object.entries(STATEFUL))('a %s shows the colours of its next state', (_, inState) => {
    for (const on of [false, true]) {
      act(() => choose({ mode: 'light' }));
      const mounted = render(inState(on));
      const light = [...coloursIn(mounted).values()];
      act(() => choose({ mode: 'dark' }));
      // Unistyles paints the views as a new render would, and tells React nothing.
      const painted = [...coloursIn(render(inState(on))).values()];
      expect(painted).not.toEqual(light);

      const before = coloursIn(mounted);
      mounted.rerender(inState(!on));
      const wanted = coloursIn(mounted);
      for (const [at, [view, sent]] of [...before].entries()) {
        // React sends only the values that differ from those that it last sent.
        const shown = wanted.get(view)?.map((colour, i) => (colour === sent[i] ? painted[at][i] : colour));
        expect(shown).toEqual(wanted.get(view));
      }
    }
  });
});

describe('VoiceOver', () => {
  // As AccessibilityProps.cpp and RCTViewComponentView.mm: `role` decides the traits, and a double tap needs its own handler.
  const isAdjustable = ({ props }) => (props.role ?? props.accessibilityRole) === 'adjustable';
  const swipeUp = (view) =>
    isAdjustable(view) &&
    fireEvent(view, 'accessibilityAction', { nativeEvent: { actionName: 'increment' } });
  const doubleTap = ({ props }) => act(async () => props.onAccessibilityTap?.());

  test.each([['Slider'], ['Stepper']])('adjusts a %s by a swipe', (name) => {
    const [Control, onValueChange] = [ui[name], jest.fn()];
    render(<Control accessibilityLabel="Weight" defaultValue={1} onValueChange={onValueChange} />);
    swipeUp(screen.getByLabelText('Weight'));
    expect(onValueChange.mock.calls).toEqual([[2]]);
  });

  test('confirms a Swiper by a double tap', async () => {
    const onSwipeSuccess = jest.fn();
    render(
      <ThemeProvider>
        <ui.Swiper onSwipeSuccess={onSwipeSuccess} />
      </ThemeProvider>,
    );
    await doubleTap(screen.getByRole('button'));
    await act(() => jest.advanceTimersByTimeAsync(1000));
    expect(onSwipeSuccess).toHaveBeenCalledTimes(1);
  });
});
