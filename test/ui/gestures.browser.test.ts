import { describe, expect, test } from 'vitest';
import { centre, css, eventually, sharePage } from './harness.ts';

const ui = sharePage({ hasTouch: true });
const { mount, keys, calls } = ui;

async function grabAndMove(testID: string, by: number): Promise<void> {
  const { x, y } = await centre(ui.page.getByTestId(testID));
  await ui.page.mouse.move(x, y);
  await ui.page.mouse.down();
  await ui.page.mouse.move(x + by, y, { steps: 20 });
}

async function drag(testID: string, by: number): Promise<void> {
  await grabAndMove(testID, by);
  await ui.page.mouse.up();
}

describe.each([
  ['ltr', 1],
  ['rtl', -1],
])('in %s', (direction, forward) => {
  const value = () => ui.page.getByRole('slider').getAttribute('aria-valuenow');
  const slider = (props = {}) =>
    mount(
      (k, props) =>
        k.h(k.Slider, {
          accessibilityLabel: 'Portion',
          defaultValue: 20,
          step: 10,
          onValueCommit: k.log('commit'),
          ...props,
        }),
      { direction, data: props },
    );
  /** The length of the slider's track: the page less its padding and one thumb. */
  const TRACK = 390 - 40 - 24;

  test('a slider’s thumb follows a drag, and commits once', async () => {
    await slider();
    const thumb = async () => Math.round((await centre(ui.page.getByTestId('slider-thumb'))).x - 195);
    expect(await thumb()).toBe(Math.round(forward * -0.3 * TRACK));
    await grabAndMove('slider-thumb', forward * 0.6 * TRACK);
    await eventually(thumb).toBe(Math.round(forward * 0.3 * TRACK));
    expect([await value(), await calls()]).toEqual(['80', []]);
    await ui.page.mouse.up();
    await eventually(calls).toEqual([['commit', 80]]);
  });

  test('a slider jumps to a tap, and stops at its ends', async () => {
    await slider();
    await ui.page.touchscreen.tap(195 + forward * 0.2 * TRACK, (await centre(ui.page.getByRole('slider'))).y);
    await eventually(value).toBe('70');
    await eventually(async () =>
      Math.round(((await centre(ui.page.getByTestId('slider-thumb'))).x - 195) * forward),
    ).toBe(Math.round(0.2 * TRACK));
    await drag('slider-thumb', forward * 125);
    await eventually(value).toBe('100');
  });

  test('a slider’s arrow keys move the thumb the way they point', async () => {
    await slider({ step: 1 });
    await keys('Tab', 'ArrowRight', 'ArrowUp', 'PageUp', 'End', 'End', 'ArrowDown', 'Home');
    expect((await calls()).map(([, to]) => to)).toEqual([
      20 + forward,
      21 + forward,
      31 + forward,
      100,
      99,
      0,
    ]);
  });

  const swiper = (props = {}) =>
    mount(
      (k, props) =>
        k.h(k.Swiper, {
          onSwipeStart: k.log('start'),
          onSwipeCancel: k.log('cancel'),
          onSwipeSuccess: () => (k.log('success')(), new Promise((resolve) => (k.finish = resolve))),
          ...props,
        }),
      { direction, data: props },
    );
  const TRAVEL = 390 - 40 - 60;
  const travelled = () =>
    ui.page
      .getByTestId('swiper-thumb')
      .evaluate((thumb) => Math.round(new DOMMatrix(getComputedStyle(thumb).transform).e) + 0);

  test('a swiper’s fill and text follow the drag, and a short one springs back', async () => {
    await swiper({ threshold: 0.95 });
    await grabAndMove('swiper-thumb', forward * 0.66 * TRAVEL);
    await eventually(async () => (await travelled()) * forward).toBeGreaterThan(0.58 * TRAVEL);
    const fill = (await ui.page.getByTestId('swiper-fill').boundingBox())!;
    expect(Math.round(fill.width - 60)).toBe((await travelled()) * forward);
    expect(Math.round(forward > 0 ? fill.x : fill.x + fill.width)).toBe(forward > 0 ? 20 : 370);
    expect(await css(ui.page.getByText('Slide to confirm').locator('..'), 'opacity')).toBe('0');
    expect(Number(await css(ui.page.getByText('Action!').locator('..'), 'opacity'))).toBeGreaterThan(0.3);
    await ui.page.mouse.up();
    await eventually(travelled).toBe(0);
    expect(await calls()).toEqual([['start'], ['cancel']]);
  });

  test('a swiper confirms once past its threshold, and resets after the work settles', async () => {
    await swiper();
    await drag('swiper-thumb', forward * 0.85 * TRAVEL);
    await eventually(travelled).toBe(forward * TRAVEL);
    await drag('swiper-thumb', forward * -100);
    await ui.page.getByRole('button').press('Enter');
    expect([await calls(), await travelled()]).toEqual([[['start'], ['success']], forward * TRAVEL]);
    await ui.run((k) => k.finish());
    await eventually(travelled).toBe(0);
  });

  test('a swiper ignores a drag against the reading direction, and a plain click', async () => {
    await swiper();
    await ui.page.getByRole('button').click();
    await ui.page.getByRole('button').tap();
    await drag('swiper-thumb', forward * -45);
    await eventually(calls).toEqual([['start'], ['cancel']]);
  });

  test.each(['Enter', 'Space'])('a swiper is confirmed by %s', async (key) => {
    await swiper();
    await keys('Tab', key);
    await eventually(travelled).toBe(forward * TRAVEL);
    expect(await calls()).toEqual([['success']]);
  });
});

test('a swiper paints a custom gradient', async () => {
  await mount((k) =>
    k.h(k.Swiper, {
      variant: 'gradient',
      customGradient: { colors: ['red', 'blue'], locations: [0.2, 0.9] },
    }),
  );
  const paint = await css(
    ui.page.getByRole('button').locator('[style*=linear-gradient]'),
    'background-image',
  );
  expect(paint).toContain('rgb(255, 0, 0) 20%, rgb(0, 0, 255) 90%');
});
