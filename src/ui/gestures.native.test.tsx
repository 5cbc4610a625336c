import { act, fireEvent, render, screen } from '@testing-library/react-native';
import { State } from 'react-native-gesture-handler';
import { fireGestureHandler, getByGestureTestId } from 'react-native-gesture-handler/jest-utils';
import { ThemeProvider } from '../theme/index.ts';
import { Slider, Swiper } from './index.ts';

const wait = (ms) => act(() => jest.advanceTimersByTimeAsync(ms));
const layOut = (role, width) =>
  fireEvent(screen.getByRole(role), 'layout', { nativeEvent: { layout: { width } } });
const perform = (role, actionName) =>
  fireEvent(screen.getByRole(role), 'accessibilityAction', { nativeEvent: { actionName } });

async function drag(id, event, ending = State.END) {
  act(() =>
    fireGestureHandler(getByGestureTestId(id), [
      { state: State.BEGAN },
      { ...event, state: State.ACTIVE },
      event,
      { ...event, state: ending },
    ]),
  );
  await wait(0);
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.restoreAllMocks());

describe('Swiper', () => {
  /** The thumb has 100 points to travel. */
  async function setUp(props, direction = 'ltr') {
    const events = [];
    const note = (name) => () => void events.push(name);
    render(
      <ThemeProvider direction={direction}>
        <Swiper
          onSwipeStart={note('start')}
          onSwipeCancel={note('cancel')}
          onSwipeSuccess={note('success')}
          {...props}
        />
      </ThemeProvider>,
    );
    layOut('button', 160);
    await wait(20);
    return events;
  }

  test.each([
    [undefined, 70, 0, 'success'],
    [undefined, 69, 0, 'cancel'],
    [undefined, 69, 900, 'cancel'],
    [0.95, 71, 501, 'success'],
    [0.95, 71, 500, 'cancel'],
    [0.95, 70, 900, 'cancel'],
    [0.95, 80, -900, 'cancel'],
    [5, 100, 0, 'success'],
    [5, 99, 0, 'cancel'],
    [-1, 5, 0, 'success'],
    [-1, -5, 0, 'cancel'],
  ])(
    'with threshold %s, a release at %i%% and %i px/s is a %s, in both directions',
    async (threshold, distance, speed, outcome) => {
      for (const sign of [1, -1]) {
        const events = await setUp({ threshold }, sign > 0 ? 'ltr' : 'rtl');
        await drag('swiper-drag', { translationX: sign * distance, velocityX: sign * speed });
        expect(events).toEqual(['start', outcome]);
        screen.unmount();
      }
    },
  );

  test('a drag that the system takes away does not confirm', async () => {
    const events = await setUp();
    await drag('swiper-drag', { translationX: 100, velocityX: 0 }, State.CANCELLED);
    expect(events).toEqual(['start', 'cancel']);
  });

  test.each(['resolve', 'reject'])('fires once, and resets 300 ms after the work’s %s', async (ending) => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    let settle;
    const onSwipeSuccess = jest.fn(
      () => new Promise((resolve, reject) => (settle = { resolve, reject }[ending])),
    );
    await setUp({ onSwipeSuccess });
    perform('button', 'activate');
    perform('button', 'activate');
    await wait(5000);
    settle();
    await wait(299);
    expect(screen.getByRole('button')).toBeBusy();
    expect(screen.getByTestId('swiper-thumb')).toHaveAnimatedStyle({
      transform: [{ translateX: 100 }, { scale: 1 }],
    });
    await wait(1);
    expect(screen.getByRole('button')).not.toBeBusy();
    await wait(2000);
    expect(screen.getByTestId('swiper-thumb')).toHaveAnimatedStyle({
      transform: [{ translateX: 0 }, { scale: 1 }],
    });
    expect([onSwipeSuccess.mock.calls.length, logged.mock.calls.length]).toEqual([
      1,
      ending === 'reject' ? 1 : 0,
    ]);
  });

  test.each([{ disabled: true }, { loading: true }])('with %j it cannot be activated', async (props) => {
    const events = await setUp(props);
    perform('button', 'activate');
    expect(events).toEqual([]);
  });

  test.each([
    [{ 'aria-label': 'A', accessibilityLabel: 'B', placeholder: 'C' }, 'A'],
    [{ accessibilityLabel: 'B', placeholder: 'C' }, 'B'],
    [{ placeholder: 'C' }, 'C'],
  ])('with %j it is a button named %s', async (props, name) => {
    await setUp(props);
    expect(screen.getByRole('button').props).toMatchObject({
      'aria-label': name,
      accessibilityActions: [{ name: 'activate' }],
    });
  });
});

describe('Slider', () => {
  test.each([
    ['ltr', 25],
    ['rtl', 75],
  ])('in %s, a drag to a quarter from the left gives %i', async (direction, expected) => {
    const onValueCommit = jest.fn();
    render(
      <ThemeProvider direction={direction}>
        <Slider onValueCommit={onValueCommit} />
      </ThemeProvider>,
    );
    layOut('adjustable', 124);
    await drag('slider-drag', { x: 37 });
    expect(onValueCommit.mock.calls).toEqual([[expected]]);
  });

  test('a screen reader steps it without rounding error, up to its end', () => {
    const onValueChange = jest.fn();
    render(<Slider max={0.3} step={0.1} onValueChange={onValueChange} formatValue={(kg) => `${kg} kg`} />);
    for (const action of ['increment', 'increment', 'increment', 'increment', 'decrement'])
      perform('adjustable', action);
    expect(onValueChange.mock.calls.flat()).toEqual([0.1, 0.2, 0.3, 0.2]);
    expect(screen.getByRole('adjustable')).toHaveAccessibilityValue({ text: '0.2 kg', now: 67 });
  });
});
