// Writes the README's two pictures of the app to docs/images.
import { ensureExampleBuilt } from '../../../scripts/build-example.mjs';
import { catDrawing } from './cat-drawing.ts';
import {
  addPet,
  choosePhoto,
  fillPet,
  openTab,
  petRow,
  PHONE,
  press,
  role,
  savePet,
  startAsGuest,
  startPetTracker,
} from './pet-tracker.ts';

const PETS = [
  ['Rabbit', 'Clover', 'Holland Lop', '1.6', '2023-02-01'],
  ['Dog', 'Juniper', 'Whippet', '13', '2018-06-20'],
  ['Bird', 'Kiwi', 'Cockatiel', '0.09', '2022-10-03'],
  ['Cat', 'Miso', 'Siamese', '4.2', '2019-08-30'],
  ['Fish', 'Ziggy', 'Angelfish', '0.05', '2024-01-15'],
];
const WEIGHTS = { '2025-01-05': '11.2', '2025-03-20': '12.4', '2025-06-02': '12.9', '2025-09-14': '12.1' };

await ensureExampleBuilt();
const app = await startPetTracker();
try {
  const { page, context } = await app.device();
  async function shoot(path?: string, before?: Buffer): Promise<string> {
    await page.mouse.move(0, 0);
    const picture = await page.screenshot({ path });
    return before?.equals(picture)
      ? `<img src="data:image/png;base64,${picture.toString('base64')}">`
      : shoot(path, picture);
  }

  await startAsGuest(page);
  for (const [type, Name, Breed, Weight, born] of PETS) {
    await addPet(page, { Name, Breed, Weight, 'Birth date': born }, type);
    if (type === 'Cat') {
      await press(page, 'Edit');
      await choosePhoto(page, await catDrawing(context));
      await savePet(page);
    }
    await press(page, 'Back');
  }
  await addPet(page, {
    Name: 'Biscuit',
    Breed: 'Beagle',
    'Birth date': '2021-04-12',
    Tags: 'rescue, chipped,',
  });
  for (const [Date, Weight] of Object.entries(WEIGHTS)) {
    await press(page, 'Add a weight');
    await fillPet(page, { Weight, Date });
    await press(page, 'Save');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  }
  await press(page, 'Walked');
  await role(page, 'button', /^Remove: Walked/).waitFor();
  await page.reload();
  await role(page, 'img', /^Weight went/).waitFor();
  const [pet, address] = [await shoot(), page.url()];

  await page.setViewportSize({ width: 1280, height: 860 });
  await page.goto(address);
  await role(page, 'img', /^Weight went/).waitFor();
  await petRow(page, 'Ziggy').waitFor();
  await shoot('docs/images/pet-tracker-wide.png');

  await page.setViewportSize(PHONE);
  await page.goto('/');
  await petRow(page, 'Kiwi').hover();
  await page.mouse.down();
  await page.mouse.move(20, (await petRow(page, 'Kiwi').boundingBox()).y + 30, { steps: 5 });
  await page.mouse.up();
  const list = await shoot();

  await openTab(page, 'Settings');
  await role(page, 'radio', 'Obsidian').click();
  await page.goto(`${address}/edit`);
  await press(page, /calendar/i);
  await page.getByRole('grid').waitFor();
  const calendar = await shoot();

  await page.goto('/settings');
  for (const choice of ['Quartz', 'Dark', 'العربية']) await role(page, 'radio', choice).click();
  const settings = await shoot();

  const canvas = await context.newPage();
  await canvas.setViewportSize({ width: 1800, height: 930 });
  await canvas.setContent(`<style>
    main { display: inline-flex; gap: 32px; padding: 32px; background: #d9dae0 }
    img { border-radius: 24px; box-shadow: 0 12px 32px #0003 }
  </style><main>${list}${pet}${calendar}${settings}</main>`);
  await canvas.locator('main').screenshot({ path: 'docs/images/pet-tracker.png' });
} finally {
  await app.close();
}
