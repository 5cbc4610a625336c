// Judged by pixels, since only they show what the browser has taken away.
import type { ElementHandle, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sharePage } from './harness.ts';
import { differingPixels } from './pixels.ts';
import { openStorybook, setGlobals, showStory, type Storybook } from './storybook.ts';

const forced = { forcedColors: 'active', reducedMotion: 'reduce' } as const;
/** About a radio's dot. A change of font weight stays under the tolerance that goes with it. */
const ENOUGH = 25;

const frames = (page: Page) =>
  page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));

describe('in every story', () => {
  let storybook: Storybook;
  let page: Page;
  beforeAll(async () => {
    storybook = await openStorybook();
    page = await storybook.open(storybook.stories.at(-1)!.id, {
      ...forced,
      viewport: { width: 390, height: 1400 },
    });
    // A dark theme on a light palette, so that a colour which the browser leaves alone vanishes.
    await setGlobals(page, { scheme: 'dark' });
    await page.addStyleTag({ content: ':focus { outline: none !important }' });
  });
  afterAll(() => storybook?.close());

  const STATES = ['aria-checked', 'aria-selected', 'aria-pressed', 'aria-valuenow'];
  const stateOf = (control: ElementHandle<HTMLElement>) =>
    control.evaluate((element, names) => names.map((name) => element.getAttribute(name)).join(), STATES);

  /** Changes a control's state as a user would. False if it has no other to go to. */
  async function change(control: ElementHandle<HTMLElement>): Promise<boolean> {
    const before = await stateOf(control);
    if ((await control.getAttribute('role')) === 'slider') await control.press('End');
    else await control.evaluate((element) => element.click());
    await frames(page);
    return (await control.evaluate((element) => element.isConnected)) && (await stateOf(control)) !== before;
  }

  test('a control that changes its state looks different', async () => {
    const faults = [];
    const roles = new Set();
    const selector = `:is([aria-checked], [aria-selected=false], [aria-pressed], [role=slider]):not([aria-disabled=true])`;
    for (const { id } of storybook.stories) {
      await showStory(page, id);
      const controls = (await page.$$(selector)) as ElementHandle<HTMLElement>[];
      // The first few and the last: a calendar has thirty that are alike.
      for (const control of new Set([...controls.slice(0, 4), ...controls.slice(-1)])) {
        const clip = await control.boundingBox();
        if (!clip || clip.y > 1300) continue;
        const before = await page.screenshot({ clip });
        if (!(await change(control))) continue;
        const role = await control.getAttribute('role');
        roles.add(role);
        const count = await differingPixels(page, [before, await page.screenshot({ clip })], 150);
        if (count < ENOUGH)
          faults.push(`${id}: ${role} "${await control.textContent()}" changed in ${count} pixels`);
      }
    }
    expect(faults).toEqual([]);
    expect([...roles]).toEqual(
      expect.arrayContaining(['button', 'checkbox', 'gridcell', 'radio', 'slider', 'switch', 'tab']),
    );
  }, 400_000);
});

describe('side by side', () => {
  const ui = sharePage(forced);
  const options = [{ value: 'a', label: 'a' }];

  async function picture(name: string, props: object, without?: string): Promise<Buffer> {
    await ui.mount((k, [name, props]) => k.h(k[name], { accessibilityLabel: 'It', ...props }), {
      data: [name, props],
    });
    await ui.run((k) => k.toggle.setColorScheme('dark'));
    if (without)
      await ui.page
        .locator(without)
        .first()
        .evaluate((element) => (element.style.visibility = 'hidden'));
    await frames(ui.page);
    return ui.page.screenshot({ clip: { x: 0, y: 0, width: 390, height: 120 } });
  }

  test.each([
    ...[
      'Input',
      'Select',
      'Checkbox',
      'Radio',
      'Switch',
      'SegmentedControl',
      'Stepper',
      'OtpInput',
      'FileInput',
    ].flatMap((name) => [
      [name, { invalid: true }],
      [name, { disabled: true }],
    ]),
    ['Button', { disabled: true }],
    ['Progress', { value: 60 }],
    ['Avatar', { state: 'waiting' }],
    ['Avatar', { state: 'downloading' }],
    ['Avatar', { state: 'failed' }],
  ] as [string, object][])('%s shows %o', async (name, state) => {
    const base = { ...(/^Se/.test(name) && { options }), ...(name === 'Progress' && { value: 0 }) };
    const pictures: [Buffer, Buffer] = [
      await picture(name, base),
      await picture(name, { ...base, ...state }),
    ];
    expect(await differingPixels(ui.page, pictures, 80)).toBeGreaterThan(ENOUGH);
  });

  test.each([
    ['Slider', 'track', '[role=slider] > div', { value: 0 }, 400],
    ['Progress', 'track', '[role=progressbar]', { value: 0 }, 400],
    ['Swiper', 'thumb', '[data-testid=swiper-thumb]', {}, 400],
    ['Skeleton', 'shape', '[data-testid=skeleton-shapes]', { variant: 'block' }, 400],
    ['Image', 'frame', '[role=img]', { aspectRatio: 4 }, 400],
    ['Image', 'warning', 'svg', { aspectRatio: 4, state: 'failed' }, ENOUGH],
    ['Avatar', 'outline', '[role=img] > div', { name: 'Al' }, 100],
    ['SearchBar', 'icon', 'svg', {}, ENOUGH],
  ])('%s keeps its %s', async (name, _, part, props, least) => {
    const pictures: [Buffer, Buffer] = [await picture(name, props), await picture(name, props, part)];
    expect(await differingPixels(ui.page, pictures, 40)).toBeGreaterThan(least);
  });
});
