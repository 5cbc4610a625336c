import { readdirSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { faultsInEveryStory, openStorybook, setArgs, showStory, type Storybook } from './storybook.ts';

let storybook: Storybook;
let page: Page;

beforeAll(async () => {
  storybook = await openStorybook();
  page = await storybook.open(storybook.stories.at(-1)!.id, { reducedMotion: 'reduce' });
});
afterAll(() => storybook?.close());

test('every component has a story', () => {
  const titles = storybook.stories.map(({ title }) => title.toLowerCase());
  const components = ['atoms', 'molecules', 'organisms', 'templates'].flatMap((layer) =>
    readdirSync(`src/ui/${layer}`).flatMap((file) =>
      /^[\w-]+\.tsx$/.test(file) ? `${layer}/${file.replace(/-|\.tsx/g, '')}` : [],
    ),
  );
  expect(components.length).toBeGreaterThan(40);
  expect(components.filter((component) => !titles.includes(component))).toEqual([]);
});

test('a story has controls for its component’s props, which change it', async () => {
  const id = 'molecules-select--empty';
  await showStory(page, id);
  expect(await page.evaluate('__STORYBOOK_PREVIEW__.currentRender.story.argTypes')).toMatchObject({
    disabled: { control: { type: 'boolean' } },
    size: { options: ['sm', 'md', 'lg'] },
  });
  await setArgs(page, id, { placeholder: 'Any kind' });
  expect(await page.getByRole('combobox').textContent()).toBe('Any kind');
  await setArgs(page, id, { placeholder: undefined });
});

test('a RelationField is searched and picked from by keys alone', async () => {
  await showStory(page, 'forms-relationfield--default');
  const input = page.getByRole('combobox', { name: 'Vet' });
  await input.focus();
  await page.keyboard.type('had');
  await expect.poll(() => page.getByRole('option').allInnerTexts()).toEqual(['Dr Haddad']);
  await page.keyboard.press('Enter');
  await expect.poll(() => input.inputValue()).toBe('Dr Haddad');
});

test('a FieldArray is reordered, shortened and lengthened by keys, and never drops the focus', async () => {
  await showStory(page, 'forms-fieldarray--default');
  const press = (name: string, key: string) => page.getByRole('button', { name, exact: true }).press(key);
  const names = () =>
    page.getByRole('textbox').evaluateAll((inputs: HTMLInputElement[]) => inputs.map(({ value }) => value));
  await press('Move Medicine 1', 'ArrowDown');
  await expect.poll(names).toEqual(['Eye drops', 'Insulin']);
  await press('Remove Medicine 1', 'Enter');
  await page.locator(':focus', { hasText: 'Add medicine' }).waitFor();
  await page.keyboard.press('Enter');
  await page.locator('input:focus').waitFor();
  await page.keyboard.type('Gel');
  expect(await names()).toEqual(['Insulin', 'Gel']);
});

test('a FileField’s row stays the same element while its file is copied and stored', async () => {
  // Early, since Playwright takes a moment to start catching choosers.
  const chooser = page.waitForEvent('filechooser');
  await showStory(page, 'forms-filefield--default');
  await page.getByRole('button', { name: 'Remove hills.jpg' }).press('Enter');
  await page.evaluate(`window.rows = new Set();
    new MutationObserver(() => document.querySelectorAll('[role=group] [role=listitem]').forEach((row) => rows.add(row)))
      .observe(document.body, { subtree: true, childList: true })`);
  await page.keyboard.press('Enter');
  await (await chooser).setFiles({ name: 'roof.png', mimeType: 'image/png', buffer: Buffer.alloc(3) });
  await page.getByRole('listitem').locator('img[src^="data:"]').waitFor();
  expect(await page.evaluate('rows.size')).toBe(1);
});

const CONTROLS =
  'button, input, textarea, [role=checkbox], [role=radio], [role=switch], [role=slider], [role=tab], [role=combobox], [role^=menuitem], [role=gridcell][tabindex], [role=spinbutton]';

test('every control has a 44-point target, and a place in the tab order with a visible focus ring', async () => {
  // Focus is drawn only once the page has seen a key.
  await page.keyboard.press('Shift');
  const find = () =>
    page.evaluate(async (selector) => {
      const faults = [];
      for (const control of [...document.querySelectorAll<HTMLElement>(selector)].slice(0, 20)) {
        if (control.closest('.sb-wrapper')) continue;
        const name = control.getAttribute('aria-label') ?? control.textContent;
        if (Math.min(control.offsetWidth, control.offsetHeight) < 44) faults.push(`${name} is too small`);
        if (control.matches('[aria-disabled=true]')) continue;
        const group = control.closest(
          '[role=radiogroup], [role=tablist], [role=menu], [role=grid], :has(> [role=spinbutton])',
        );
        const stops = group
          ? group.querySelectorAll('[tabindex="0"]').length
          : Number(control.tabIndex === 0);
        if (stops !== 1) faults.push(`${name} has ${stops} tab stops`);
        // What lies under a modal overlay cannot take the focus.
        if (document.querySelector('[aria-modal]')?.contains(control) === false) continue;
        control.focus();
        await new Promise((resolve) => setTimeout(resolve));
        const ring = getComputedStyle(control.matches('input, textarea') ? control.parentElement! : control);
        if (ring.outlineStyle !== 'solid' || parseFloat(ring.outlineWidth) < 2)
          faults.push(`${name} shows no focus`);
      }
      return faults;
    }, CONTROLS);
  expect(await faultsInEveryStory(storybook, page, {}, find)).toEqual([]);
});

test.each([
  { theme: 'slate', direction: 'ltr' },
  { theme: 'obsidian', direction: 'rtl' },
])('no text is clipped or leaves its box at 200% in $theme, $direction', async (globals) => {
  const find = () =>
    page.evaluate(() => {
      const faults = [];
      const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
      for (let text; (text = walker.nextNode());) {
        const parent = text.parentElement!;
        if (parent.closest('.sb-wrapper, script, style, textarea') || !text.textContent!.trim()) continue;
        const style = getComputedStyle(parent);
        if (style.textOverflow === 'ellipsis') continue;
        if (parseFloat(style.fontSize) < 20) faults.push(`"${text.textContent}" did not grow`);
        const box = parent.getBoundingClientRect();
        // A table keeps its columns, and scrolls sideways.
        const sideways = parent.closest('[role=table]');
        if (
          (!sideways && (box.left < -1 || box.right > innerWidth + 1)) ||
          parent.scrollWidth > parent.clientWidth + 1
        )
          faults.push(`"${text.textContent}" overflows`);
        for (
          let outer = parent.parentElement;
          outer && getComputedStyle(outer).overflowY !== 'auto';
          outer = outer.parentElement
        ) {
          const { top, bottom, left, right, width } = outer.getBoundingClientRect();
          const outside =
            box.top < top - 1 || box.bottom > bottom + 1 || box.left < left - 1 || box.right > right + 1;
          // The wrappers of gestures and dialogs have no box.
          if (outside && width > 0 && bottom > top) faults.push(`"${text.textContent}" leaves its box`);
          if (getComputedStyle(outer).position === 'fixed' || outer === sideways) break;
        }
      }
      return [...new Set(faults)];
    });
  expect(await faultsInEveryStory(storybook, page, { ...globals, textSize: '200' }, find)).toEqual([]);
});
