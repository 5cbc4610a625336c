// Compares the kit's sheets with the pictures in test/ui/pictures. With --update, stores new ones.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Locator, Page } from 'playwright-core';
import { differingPixels } from './pixels.ts';
import { openStorybook, setGlobals, showStory } from './storybook.ts';

const STORED = 'test/ui/pictures';
const FOUND = 'node_modules/.cache/visual';
/** Of a channel's 255. Blurs and gradients are drawn a little differently from run to run. */
const TOLERANCE = 12;

const looks = {
  'slate-light': { theme: 'slate', scheme: 'light' },
  'obsidian-light': { theme: 'obsidian', scheme: 'light' },
  'quartz-dark': { theme: 'quartz', scheme: 'dark' },
};
/** What takes a window to itself, and so is not on the sheet. */
const WHOLE_WINDOW = /(Dialog|Sheet|Menu|Popover|Tooltip|AppLayout)$/;

const storybook = await openStorybook();
const still = { reducedMotion: 'reduce' } as const;
const sheet = await storybook.open('overview--sheet', { ...still, viewport: { width: 1600, height: 5600 } });
const single = await storybook.open('overview--showcase', still);
const canvas = await sheet.context().newPage();
for (const page of [sheet, single, canvas]) page.setDefaultTimeout(120_000);

/** A picture, once two in a row are the same. */
async function steadyPicture(subject: Page | Locator, before?: Buffer): Promise<Buffer> {
  const picture = await subject.screenshot();
  return before?.equals(picture) ? picture : steadyPicture(subject, picture);
}

/** Those stories in one picture: in a phone's window, and under that in a wide one. */
async function windowsPicture(): Promise<Buffer> {
  const stories = storybook.stories.filter(
    ({ id, title }) => WHOLE_WINDOW.test(title) && !/long-press/.test(id),
  );
  const images = [];
  for (const width of [390, 780]) {
    await single.setViewportSize({ width, height: 520 });
    for (const { id } of stories) {
      await showStory(single, id);
      images.push(`<img src="data:image/png;base64,${(await steadyPicture(single)).toString('base64')}">`);
    }
  }
  await canvas.setContent(
    `<main style="display: flex; flex-wrap: wrap; gap: 8px; width: 2376px">${images.join('')}</main>`,
  );
  return canvas.locator('main').screenshot();
}

async function compare(name: string, picture: Buffer): Promise<void> {
  const stored = `${STORED}/${name}.png`;
  if (process.argv.includes('--update')) writeFileSync(stored, picture);
  if (!existsSync(stored)) throw new Error(`There is no ${stored}. Store it with \`-- --update\`.`);
  const count = await differingPixels(canvas, [readFileSync(stored), picture], TOLERANCE);
  if (count === 0) return console.log(`✓ ${name}`);
  const difference = count === Infinity ? 'its size has changed' : `${count} pixels differ`;
  console.log(`✗ ${name}: ${difference}. See ${FOUND}/${name}.png.`);
  writeFileSync(`${FOUND}/${name}.png`, picture);
  process.exitCode = 1;
}

try {
  for (const folder of [STORED, FOUND]) mkdirSync(folder, { recursive: true });
  await canvas.setViewportSize({ width: 2400, height: 800 });
  const components = sheet.getByTestId('sheet');
  // As images load, Chromium redraws patches, and smooths their edges differently. A change of theme redraws it all.
  await setGlobals(sheet, looks['quartz-dark']);
  await steadyPicture(components);
  for (const [name, globals] of Object.entries(looks)) {
    for (const page of [sheet, single]) await setGlobals(page, globals);
    await compare(name, await steadyPicture(components));
    await compare(`${name}-windows`, await windowsPicture());
  }

  // The check is itself checked: one box with a radius two pixels smaller must show.
  const before = await steadyPicture(components);
  await sheet
    .getByRole('combobox')
    .first()
    .evaluate((element) => {
      const box = element.matches('input') ? element.parentElement! : element;
      box.style.borderRadius = `${parseFloat(getComputedStyle(box).borderRadius) - 2}px`;
    });
  if ((await differingPixels(canvas, [before, await steadyPicture(components)], TOLERANCE)) === 0)
    throw new Error('The comparison does not see a changed radius.');
} finally {
  await storybook.close();
}
