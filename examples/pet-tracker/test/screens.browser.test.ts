// Walks through every screen and state, and has axe check each. SCREENSHOTS=<folder> also saves pictures of them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { catDrawing } from './cat-drawing.ts';
import {
  PHONE,
  addPet,
  box,
  choosePhoto,
  editPet,
  fillAccount,
  fillPet,
  invite,
  joinHousehold,
  openTab,
  petRow,
  press,
  role,
  savePet,
  shareWith,
  shown,
  signUp,
  startAsGuest,
  startHousehold,
  startPetTracker,
} from './pet-tracker.ts';

const DESKTOP = { width: 1280, height: 800 };
let app;

beforeAll(async () => void (app = await startPetTracker()));
afterEach(async () => expect(await app.closeDevices()).toEqual([]));
afterAll(() => app?.close());

async function check(page, name, size = PHONE) {
  // axe passes over what is scrolled out of sight.
  await page.setViewportSize({ ...size, height: 1500 });
  await page.evaluate(`globalThis.axe || (() => { ${axe.source} })()`);
  const violations = () =>
    page.evaluate(async () =>
      (await globalThis.axe.run()).violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`),
      ),
    );
  // A second look, since text that is still fading in lacks contrast.
  const found = (await violations()).length > 0 ? await violations() : [];
  expect.soft(found, name).toEqual([]);

  if (!process.env.SCREENSHOTS) return;
  for (const [size, viewport] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
    await page.setViewportSize(viewport);
    await page.screenshot();
    await page.screenshot({ path: join(process.env.SCREENSHOTS, size, `${name}.png`) });
  }
}

const dismissToasts = async (page) => {
  for (const button of (await role(page, 'button', 'Dismiss').all()).reverse())
    await button.click({ timeout: 2000 }).catch(() => {});
};

test('a guest’s screens are accessible: empty, filled, wrong and missing', async () => {
  const { page } = await app.device();
  await role(page, 'button', 'Sign in').waitFor();
  await check(page, 'sign-in');
  await fillAccount(page, 'Nobody');
  await press(page, 'Sign in');
  await shown(page, 'The email or the password is wrong.');
  await check(page, 'sign-in-refused');

  await startAsGuest(page);
  await shown(page, 'No pets yet');
  await check(page, 'pets-empty');
  for (const tab of ['Household', 'Sync', 'Settings']) {
    await openTab(page, tab);
    await role(page, 'heading', tab).waitFor();
    await check(page, `guest-${tab.toLowerCase()}`);
  }

  await openTab(page, 'Pets');
  await press(page, 'Add a pet');
  await press(page, 'Save');
  await shown(page, 'Give your pet a name.');
  await check(page, 'form-errors');
  await role(page, 'radio', 'Dog').click();
  await role(page, 'checkbox', 'Medication').click();
  await role(page, 'checkbox', 'Daily exercise').click();
  await fillPet(page, {
    Name: 'Biscuit',
    Breed: 'Beagle',
    'Birth date': '2021-04-12',
    Medicine: 'Half a joint tablet with breakfast',
    Tags: 'rescue, chipped,',
    Notes: 'Afraid of thunder. Will do anything for carrots.',
  });
  await check(page, 'form-filled');
  await press(page, /calendar/i);
  await page.getByRole('grid').waitFor();
  await check(page, 'form-calendar');
  await page.keyboard.press('Escape');
  await savePet(page);
  await check(page, 'pet-new');

  for (const [day, weight] of Object.entries({
    '2025-01-05': '11.2',
    '2025-03-20': '12.4',
    '2025-06-02': '12.9',
    '2025-09-14': '12.1',
  })) {
    await press(page, 'Add a weight');
    await fillPet(page, { Weight: weight, Date: day });
    if (weight === '11.2') await check(page, 'weight-dialog');
    await press(page, 'Save');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  }
  await press(page, 'Walked');
  await role(page, 'button', /^Remove: Walked/).waitFor();
  await role(page, 'img', 'Weight went from 11.2 kg on Jan 5, 2025 to 12.1 kg on Sep 14, 2025.').waitFor();
  await role(page, 'button', 'Slide to delete').scrollIntoViewIfNeeded();
  await check(page, 'pet-history');

  await press(page, 'Edit');
  await choosePhoto(page, await catDrawing(page.context()));
  await role(page, 'button', 'Remove miso.png').waitFor();
  await check(page, 'form-photo');
  await savePet(page);
  await role(page, 'img', 'A photo of Biscuit').waitFor();
  await check(page, 'pet-photo');

  await press(page, 'Back');
  await role(page, 'searchbox', 'Search pets').fill('zebra');
  await shown(page, 'No pet matches');
  await check(page, 'pets-no-match');
  await page.goto('/pets/no-such-pet');
  await shown(page, 'This pet is no longer here');
  await check(page, 'pet-missing');
  await page.goto('/no/such/page');
  await shown(page, 'There is no such page');
  await check(page, 'not-found');
});

test('a household’s screens are accessible: invitation, offline, conflict, rejection, and each look', async () => {
  const [owner, member] = [await app.device(), await app.device()];
  const { page } = member;
  await signUp(owner.page, 'Amira');
  await press(page, 'Create an account');
  await check(page, 'sign-up');
  await press(page, 'I already have an account');
  await signUp(page, 'Ben');

  await openTab(page, 'Household');
  await shown(page, 'Look after pets together');
  await check(page, 'household-empty');
  await joinHousehold(page, 'WRONG');
  await shown(page, 'This code is wrong, used or expired. Ask for a new one.');
  await check(page, 'household-wrong-code');
  await press(page, 'Cancel');
  await startHousehold(owner.page, 'Elm Street');
  await joinHousehold(page, await invite(owner.page, 'Editor'));
  await shown(owner.page, 'Ben');
  await check(owner.page, 'household');
  for (const [tab, row, name] of [
    ['Settings', 'Delete account', 'account-delete'],
    ['Household', 'Rename this household', 'household-rename'],
    ['Household', 'Delete this household', 'household-delete'],
  ]) {
    await openTab(owner.page, tab);
    await press(owner.page, row);
    await check(owner.page, name);
    await press(owner.page, 'Cancel');
  }
  await press(owner.page, 'Invite');
  await check(owner.page, 'invite');
  await press(owner.page, 'Make a code');
  await owner.page.getByTestId('invitation-code').waitFor();
  await check(owner.page, 'invite-code');
  await press(owner.page, 'Done');

  await openTab(page, 'Pets');
  await addPet(
    page,
    { Name: 'Clover', Breed: 'Holland Lop', Weight: '1.6', 'Birth date': '2023-02-01' },
    'Rabbit',
  );
  await press(page, 'Back');
  await openTab(owner.page, 'Pets');
  await addPet(
    owner.page,
    { Name: 'Miso', Breed: 'Siamese', Weight: '4.2', 'Birth date': '2019-08-30' },
    'Cat',
  );
  await shareWith(owner.page, 'Elm Street');
  await petRow(page, 'Miso').waitFor();
  await shown(page, 'Up to date');
  await check(page, 'pets');
  await petRow(page, 'Miso').click({ button: 'right' });
  await role(page, 'menu', 'Miso').waitFor();
  await check(page, 'pets-menu');
  await page.keyboard.press('Escape');
  await page.setViewportSize(DESKTOP);
  await petRow(page, 'Miso').click();
  await role(page, 'button', 'Edit').waitFor();
  await check(page, 'pets-with-detail', DESKTOP);
  await press(page, /^(Back|Close)$/);
  await page.setViewportSize(PHONE);
  await openTab(page, 'Sync');
  await check(page, 'sync-clear');

  await member.setOnline(false);
  await openTab(page, 'Pets');
  await petRow(page, 'Miso').click();
  await editPet(page, { Breed: 'Balinese', Name: 'Miso Soup' });
  await editPet(owner.page, { Breed: 'Tonkinese' });
  await press(page, 'Back');
  await shown(page, 'Offline · 1 unsent');
  await check(page, 'pets-offline');
  await openTab(page, 'Sync');
  await check(page, 'sync-offline');
  await press(owner.page, 'Back');
  await shown(owner.page, 'Up to date');
  await member.setOnline(true);
  await page.getByTestId('conflict').waitFor();
  await check(page, 'sync-conflict');
  await press(page, 'Keep these choices');
  await shown(page, 'Up to date');

  await member.setOnline(false);
  await openTab(page, 'Pets');
  await petRow(page, 'Miso Soup').click();
  await editPet(page, { Notes: 'Written after being removed' });
  await press(page, 'Back');
  await openTab(owner.page, 'Household');
  await press(owner.page, 'Remove Ben');
  await press(owner.page, 'Remove');
  await owner.page.getByRole('dialog').waitFor({ state: 'detached' });
  await member.setOnline(true);
  await openTab(page, 'Sync');
  await page.getByTestId('rejection').waitFor();
  await dismissToasts(page);
  await check(page, 'sync-rejection');
  await press(page, 'Keep a copy');
  await shown(page, 'Nothing needs your attention');

  await openTab(page, 'Settings');
  await check(page, 'settings');
  await role(page, 'radio', 'Obsidian').click();
  await role(page, 'switch', 'High contrast').click();
  await check(page, 'settings-obsidian');
  await role(page, 'switch', 'High contrast').click();
  await role(page, 'radio', 'Quartz').click();
  await role(page, 'radio', 'Dark').click();
  await role(page, 'radio', 'العربية').click();
  await check(page, 'settings-arabic');
  await openTab(page, 'الحيوانات');
  await check(page, 'pets-arabic');
  await petRow(page, 'Miso Soup').click();
  await shown(page, 'Written after being removed');
  await check(page, 'pet-arabic');
  await press(page, 'تعديل');
  await box(page, 'الاسم').waitFor();
  await check(page, 'form-arabic');

  await page.goto('/settings');
  await role(page, 'radio', '中文').click();
  await role(page, 'radio', '石板').click();
  await openTab(page, '宠物');
  await petRow(page, 'Clover').waitFor();
  await check(page, 'pets-chinese');
}, 400_000);

test('where the browser blocks site data, the app says so', async () => {
  const { page } = await app.device({}, (profile) => {
    mkdirSync(join(profile, 'Default'));
    writeFileSync(
      join(profile, 'Default/Preferences'),
      JSON.stringify({ profile: { default_content_setting_values: { cookies: 2 } } }),
    );
  });
  await shown(page, /not allowed to store data here/);
  await check(page, 'storage-denied');
});

test('while the database opens, and when it cannot, the app says so and can try again', async () => {
  const { page, context } = await app.device({ serviceWorkers: 'block' });
  const request = new Promise((resolve) => context.route('**/worker-source-*.js', resolve, { times: 1 }));
  await press(page, 'Try without an account');
  const held = await request;
  await role(page, 'progressbar', 'Loading').waitFor();
  await check(page, 'opening');
  await held.abort();
  await shown(page, 'Your pets cannot be opened');
  await check(page, 'cannot-open');
  await press(page, 'Try again');
  await shown(page, 'No pets yet');
});
