import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { drawnPicture } from '../../../test/support/drawn-picture.ts';
import { pngFile, type Rgb } from '../../../test/support/png.ts';
import {
  choosePhoto,
  fillPet,
  openTab,
  petRow,
  press,
  role,
  savePet,
  shown,
  signIn,
  signUp,
  startAsGuest,
  startPetTracker,
  whenCachedForOffline,
} from './pet-tracker.ts';

let app;
beforeAll(async () => void (app = await startPetTracker()));
afterEach(async () => expect(await app.closeDevices()).toEqual([]));
afterAll(() => app?.close());

const photoOf = (name: string, width: number, height: number, color: Rgb) => ({
  file: pngFile(name, width, height, color),
  drawn: { size: [width, height], color },
});
// 3.2 MB, and so several parts.
const GINGER = photoOf('ginger.png', 2080, 1560, [214, 120, 40]);
const GREY = photoOf('image.png', 400, 300, [90, 100, 110]);
const GREEN = photoOf('image.png', 320, 240, [20, 160, 90]);

const draws = (frame, { drawn }) =>
  expect.poll(() => drawnPicture(frame), { timeout: 45_000 }).toEqual(drawn);
const summary = (page) => page.getByTestId('pet-summary');
const photoField = (page) => role(page, 'group', 'Photo');

async function startPet(page, Name: string, { file }) {
  await press(page, 'Add a pet');
  await role(page, 'radio', 'Cat').click();
  await fillPet(page, { Name });
  await choosePhoto(page, file);
}

async function twoDevices(name: string) {
  const [first, second] = [await app.device(), await app.device()];
  await signUp(first.page, name);
  await signIn(second.page, name);
  for (const { page } of [first, second]) await whenCachedForOffline(page);
  return [first, second];
}

test('a photo added offline shows at once, survives a reload, reaches another profile, and shows there offline', async () => {
  expect(GINGER.file.buffer.length).toBeGreaterThan(3_200_000);
  const [phone, laptop] = await twoDevices('Amira');
  await phone.setOnline(false);
  await startPet(phone.page, 'Miso', GINGER);
  await draws(photoField(phone.page), GINGER);
  await savePet(phone.page);
  await draws(summary(phone.page), GINGER);

  await phone.page.reload();
  await draws(summary(phone.page), GINGER);
  await role(phone.page, 'img', 'A photo of Miso. Not sent yet').waitFor();
  await phone.page.goto('/');
  await draws(petRow(phone.page, 'Miso'), GINGER);
  expect(await petRow(laptop.page, 'Miso').count()).toBe(0);

  await phone.setOnline(true);
  await draws(petRow(laptop.page, 'Miso'), GINGER);
  await petRow(phone.page, 'Miso').click();
  await role(phone.page, 'img', 'A photo of Miso').waitFor();

  await laptop.setOnline(false);
  await laptop.page.reload();
  await draws(petRow(laptop.page, 'Miso'), GINGER);
  await petRow(laptop.page, 'Miso').click();
  await draws(summary(laptop.page), GINGER);
  await role(laptop.page, 'img', 'A photo of Miso').waitFor();
});

test('a guest’s photo outlasts a reload of its form, moves into the account, and can be removed', async () => {
  const { page } = await app.device();
  await startAsGuest(page);
  await startPet(page, 'Fig', {
    file: { name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('Fig') },
  });
  await shown(page, 'notes.txt was not added. Allowed types: JPEG, PNG, WEBP.');
  await choosePhoto(page, GREY.file);
  await draws(photoField(page), GREY);
  await photoField(page).getByRole('progressbar').waitFor({ state: 'detached' });
  await page.reload();
  await draws(photoField(page), GREY);
  await savePet(page);
  // With no server, it is not "not sent yet".
  await role(page, 'img', 'A photo of Fig').waitFor();

  await page.goto('/sign-in');
  await press(page, 'I already have an account');
  await signUp(page, 'Ben');
  await page.goto('/');
  const other = await app.device();
  await signIn(other.page, 'Ben');
  await draws(petRow(other.page, 'Fig'), GREY);

  await petRow(page, 'Fig').click();
  await press(page, 'Edit');
  await press(page, 'Remove image.png');
  await savePet(page);
  await petRow(other.page, 'Fig').getByTestId('picture').waitFor({ state: 'detached' });
  expect(await summary(page).getByTestId('picture').count()).toBe(0);
});

test('when two devices replace a photo, the conflict shows both pictures, and the one that lost can be put back', async () => {
  const [phone, laptop] = await twoDevices('Carla');
  await startPet(phone.page, 'Kiwi', photoOf('old.png', 40, 30, [0, 0, 0]));
  await savePet(phone.page);
  await petRow(laptop.page, 'Kiwi').click();
  await role(laptop.page, 'img', 'A photo of Kiwi').waitFor();
  await phone.setOnline(false);
  for (const [{ page }, photo] of [
    [phone, GREY],
    [laptop, GREEN],
  ]) {
    await press(page, 'Edit');
    await choosePhoto(page, photo.file);
    await savePet(page);
    await draws(summary(page), photo);
  }
  await role(laptop.page, 'img', 'A photo of Kiwi').waitFor();
  await phone.setOnline(true);
  await press(phone.page, 'Back');
  await openTab(phone.page, 'Sync');
  const choice = (side: string) => phone.page.getByRole('radio').filter({ hasText: side });
  await draws(choice('Your version'), GREY);
  await draws(choice('Their version'), GREEN);
  await draws(summary(laptop.page), GREY);
  await choice('Their version').click();
  await press(phone.page, 'Keep these choices');
  await draws(summary(laptop.page), GREEN);
});
