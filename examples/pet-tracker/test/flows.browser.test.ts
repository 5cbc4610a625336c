import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import {
  addPet,
  box,
  editPet,
  fillAccount,
  fillPet,
  invite,
  joinHousehold,
  openTab,
  PASSWORD,
  petRow,
  press,
  role,
  savePet,
  shareWith,
  shown,
  signIn,
  signUp,
  startAsGuest,
  startHousehold,
  startPetTracker,
  whenCachedForOffline,
} from './pet-tracker.ts';

let app;
beforeAll(async () => void (app = await startPetTracker()));
afterEach(async () => expect(await app.closeDevices()).toEqual([]));
afterAll(() => app?.close());

const eventually = (read) => expect.poll(read, { timeout: 45_000 });
const isFocused = (locator) => locator.evaluate((element) => element === document.activeElement);
const namesListed = async (page) =>
  (await page.getByTestId('pet-row').allInnerTexts()).map((text) => text.split('\n')[0]);
const summary = (page) => page.getByTestId('pet-summary').innerText();

async function guest(options?) {
  const device = await app.device(options);
  await startAsGuest(device.page);
  return device;
}

/** Reads the stored records back through the app's own export. */
async function exported(page) {
  await page.goto('/settings');
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, /^Export/)]);
  const text = readFileSync(await download.path(), 'utf8');
  const lines = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return { text, pets: lines.filter(({ collection }) => collection === 'pets').map(({ data }) => data) };
}

async function signOut(page) {
  await openTab(page, 'Settings');
  await press(page, 'Sign out');
}

describe('accounts', () => {
  test('a guest’s pets move into the account on sign-up, and reach another device', async () => {
    const { page } = await guest();
    await addPet(page, { Name: 'Fig', Weight: '3' });
    await press(page, 'Back');
    await openTab(page, 'Settings');
    await press(page, /^Create an account/);
    await press(page, 'I already have an account');
    await signUp(page, 'Carla');
    await openTab(page, 'Pets');
    await petRow(page, 'Fig').waitFor();

    const other = await app.device();
    await signIn(other.page, 'Carla');
    await petRow(other.page, 'Fig').waitFor();

    await shown(page, 'Up to date');
    await signOut(page);
    await startAsGuest(page);
    await shown(page, 'No pets yet');
  });

  test('unsent pets are marked, and removing an account’s data asks before it loses them', async () => {
    const { page, setOnline } = await app.device();
    await page.evaluate(() => (navigator.storage.persist = async () => Boolean((window.askedToKeep = true))));
    await signUp(page, 'Wanda');
    expect(await page.evaluate(() => window.askedToKeep)).toBeUndefined();
    await addPet(page, { Name: 'Sent' });
    expect(await page.evaluate(() => window.askedToKeep)).toBe(true);
    await press(page, 'Back');
    await shown(page, 'Up to date');
    await setOnline(false);
    await addPet(page, { Name: 'Waiting' });
    await press(page, 'Back');
    const mark = (name) => petRow(page, name).getByRole('img', { name: 'Not sent yet' });
    await mark('Waiting').waitFor();
    expect(await mark('Sent').count()).toBe(0);

    await openTab(page, 'Settings');
    await press(page, 'Sign out and remove data');
    await press(page, 'Remove');
    await shown(page, 'Some changes are not sent yet');
    expect(await role(page, 'button', 'Remove').isDisabled()).toBe(true);
    await role(page, 'checkbox', 'Lose these changes').click();
    await press(page, 'Remove');
    await role(page, 'button', 'Sign in').waitFor();

    await setOnline(true);
    await signIn(page, 'Wanda');
    await petRow(page, 'Sent').waitFor();
    await shown(page, 'Up to date');
    expect(await petRow(page, 'Waiting').count()).toBe(0);
    const kept = () => page.evaluate(() => JSON.stringify({ ...localStorage }));
    await press(page, 'Add a pet');
    await fillPet(page, { Name: 'Unsaved' });
    await page.goBack();
    expect(await kept()).toContain('Unsaved');
    await openTab(page, 'Settings');
    await press(page, 'Sign out and remove data');
    await press(page, 'Remove');
    await role(page, 'button', 'Sign in').waitFor();
    expect(await kept()).not.toContain('Unsaved');
  });

  test('after sign-out the next user sees nothing, and the first one’s unsent work survives', async () => {
    const { page, setOnline } = await app.device();
    await signUp(page, 'Dara');
    await setOnline(false);
    await addPet(page, { Name: 'Secret' });
    const address = page.url();
    await press(page, 'Back');
    await signOut(page);
    await page.getByRole('dialog').getByRole('button', { name: 'Sign out' }).click();
    await setOnline(true);

    await signUp(page, 'Emil');
    await shown(page, 'Up to date');
    await shown(page, 'No pets yet');
    await page.goto(address);
    await shown(page, 'This pet is no longer here');
    await press(page, 'Go to your pets');
    await signOut(page);

    await signIn(page, 'Dara');
    await petRow(page, 'Secret').waitFor();
    await shown(page, 'Up to date');
  });
});

describe('the pet form', () => {
  test('shows errors in English and in Arabic, with focus on the first', async () => {
    const { page, context } = await guest();
    await press(page, 'Add a pet');
    await fillPet(page, { Weight: '0' });
    await press(page, 'Save');
    const errors = () => page.getByRole('main').getByRole('alert').allInnerTexts();
    await eventually(errors).toEqual([
      'Give your pet a name.',
      'Choose what kind of animal it is.',
      'Enter more than 0.',
    ]);
    await eventually(() => isFocused(box(page, 'Name'))).toBe(true);
    expect(await box(page, 'Name').getAttribute('aria-invalid')).toBe('true');

    const settings = await context.newPage();
    await settings.goto('/settings');
    await role(settings, 'radio', 'العربية').click();
    await settings.close();
    await eventually(errors).toEqual([
      'أدخل اسم حيوانك.',
      'اختر نوع الحيوان.',
      expect.stringMatching(/^أدخل قيمة أكبر من [0٠]\.$/),
    ]);
    expect(await page.locator('html').getAttribute('dir')).toBe('rtl');
    await box(page, 'الاسم').fill('سمسم');
    await press(page, 'حفظ');
    await eventually(() => isFocused(role(page, 'radio', 'كلب'))).toBe(true);
  });

  test('holds to a rule across two fields, and a double press saves once', async () => {
    const { page } = await guest();
    await press(page, 'Add a pet');
    await fillPet(page, { Name: 'Nala' });
    await role(page, 'radio', 'Cat').click();
    await role(page, 'checkbox', 'Medication').click();
    await press(page, 'Save');
    await shown(page, 'Say which medicine this pet needs.');
    await eventually(() => isFocused(box(page, 'Medicine'))).toBe(true);

    await press(page, 'Back');
    await role(page, 'dialog', 'Discard your changes?').waitFor();
    await press(page, 'Cancel');

    await fillPet(page, { Medicine: 'Insulin' });
    await role(page, 'button', 'Save').evaluate((button) => [1, 2].forEach(() => button.click()));
    await role(page, 'heading', 'Nala').waitFor();
    expect((await exported(page)).pets).toMatchObject([
      { name: 'Nala', careNeeds: ['medication'], medicine: 'Insulin' },
    ]);
  });

  test('reads 1,5 in three scripts as 1.5, asks about 1,500, and clears a weight', async () => {
    const { page } = await guest();
    for (const Weight of ['1,5', '١٫٥', '１.５']) {
      await addPet(page, { Name: 'Typed', Weight });
      await press(page, 'Back');
    }
    await addPet(page, { Name: 'Unsure', Weight: '2' });
    await press(page, 'Edit');
    await fillPet(page, { Weight: '1,500' });
    await press(page, 'Save');
    await shown(page, /could be thousands or decimals/);
    await fillPet(page, { Weight: '' });
    await savePet(page);
    expect((await exported(page)).pets.map(({ weight }) => weight).sort()).toEqual([
      1.5,
      1.5,
      1.5,
      undefined,
    ]);
  });

  test('keeps a birth date on its day in UTC-11 and UTC+13, and a name exactly as typed', async () => {
    const west = await app.device({ timezoneId: 'Pacific/Pago_Pago' });
    const east = await app.device({ timezoneId: 'Pacific/Tongatapu' });
    const name = `<img src=x onerror=alert(1)> "O'Malley" &amp; {{name}} $t(app.name) 🐈‍⬛`;
    await signUp(west.page, 'Fatu');
    await addPet(west.page, { Name: name, 'Birth date': '1/1/2020' });
    await signIn(east.page, 'Fatu');
    await petRow(east.page, name).click();
    for (const { page } of [west, east]) {
      await role(page, 'heading', name).waitFor();
      expect(await summary(page)).toContain('Jan 1, 2020');
    }
    await editPet(east.page, { 'Birth date': '12/31/2019' });
    for (const { page } of [west, east]) await eventually(() => summary(page)).toContain('Dec 31, 2019');

    const slider = await role(east.page, 'button', 'Slide to delete');
    await slider.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await slider.boundingBox();
    await east.page.mouse.move(x + height / 2, y + height / 2);
    await east.page.mouse.down();
    await east.page.mouse.move(x + width - 5, y + height / 2, { steps: 10 });
    await east.page.mouse.up();
    await shown(east.page, `${name} was deleted`);
    await shown(west.page, 'This pet is no longer here');
    await press(east.page, 'Undo');
    await role(west.page, 'heading', name).waitFor();
  });
});

describe('the interface', () => {
  test('typing survives Back, a reload and a killed tab, until it is discarded', async () => {
    const { page, context } = await guest();
    await press(page, 'Add a pet');
    await fillPet(page, { Name: 'Half' });
    await page.goBack();
    await press(page, 'Add a pet');
    await shown(page, 'Your unsaved changes are back');
    await fillPet(page, { Breed: 'Pug', Weight: '12 kg', 'Birth date': '03042020' });
    await page.reload();
    await fillPet(page, { Notes: 'Last words', Tags: 'unfinish' });

    const next = await context.newPage();
    await next.goto('/settings');
    // Read from the other tab, the last words are the browser's and no longer this tab's alone.
    await next.waitForFunction(() => JSON.stringify({ ...localStorage }).includes('unfinish'));
    // The tab's process ends with no event of any kind.
    const devtools = await context.newCDPSession(page);
    await Promise.all([page.waitForEvent('crash'), void devtools.send('Page.crash').catch(() => {})]);
    await next.goto('/pets/new');
    const texts = () =>
      Promise.all(
        ['Name', 'Breed', 'Weight', 'Birth date', 'Notes', 'Tags'].map((name) =>
          box(next, name).inputValue(),
        ),
      );
    await eventually(texts).toEqual(['Half', 'Pug', '12', '03/04/2020', 'Last words', 'unfinish']);
    await press(next, 'Discard');
    await next.reload();
    expect(await texts()).toEqual(['', '', '', '', '', '']);
  });

  test('two tabs with the same form each keep their own typing', async () => {
    const { page, context } = await guest();
    await press(page, 'Add a pet');
    await fillPet(page, { Name: 'First' });
    const other = await context.newPage();
    await other.goto('/pets/new');
    await shown(other, 'Your unsaved changes are back');
    await fillPet(other, { Name: 'Second' });
    await other.waitForFunction(() => JSON.stringify({ ...localStorage }).includes('First'));
    await fillPet(other, { Breed: 'Latest' });
    await page.waitForFunction(() => JSON.stringify({ ...localStorage }).includes('Latest'));
    await page.reload();
    await eventually(() => box(page, 'Name').inputValue()).toBe('First');
  });

  test('a link survives signing in, each screen names the page and takes the focus, and there is no sitemap', async () => {
    const { page } = await app.device();
    await page.goto('/settings');
    await startAsGuest(page);
    await eventually(() => page.title()).toBe('Settings · Pet Tracker');
    await openTab(page, 'Pets');
    await eventually(() => page.title()).toBe('Pets · Pet Tracker');
    await addPet(page, { Name: 'Fig' });
    await eventually(() => isFocused(role(page, 'heading', 'Fig'))).toBe(true);
    await eventually(() => page.title()).toBe('Fig · Pet Tracker');
    await role(page, 'button', 'Fed').dblclick({ delay: 80 });
    await press(page, 'Walked');
    await role(page, 'button', /^Remove: Walked/).waitFor();
    expect(await role(page, 'button', /^Remove: Fed/).count()).toBe(1);

    await page.goto('/_sitemap');
    await page.evaluate(() => (globalThis.sameDocument = true));
    await role(page, 'link', 'Go to your pets').press('Enter');
    await petRow(page, 'Fig').waitFor();
    expect(await page.evaluate('globalThis.sameDocument')).toBe(true);
  });

  test('in a wide window a pet opens beside the list, a search finds a type, and a row has a menu', async () => {
    const { page } = await guest({ viewport: { width: 1280, height: 800 } });
    await addPet(page, { Name: 'Miso' }, 'Cat');
    await addPet(page, { Name: 'Rex' });
    await petRow(page, 'Miso').click();
    const details = role(page, 'region', 'Details');
    await details.getByRole('heading', { name: 'Miso' }).waitFor();
    await editPet(page, { Breed: 'Siamese' });
    await details.getByText('Siamese').waitFor();
    expect(await petRow(page, 'Miso').getAttribute('aria-current')).toBe('true');

    await role(page, 'searchbox', 'Search pets').fill('cat');
    await eventually(() => namesListed(page)).toEqual(['Miso']);
    await role(page, 'searchbox', 'Search pets').fill('');
    await eventually(() => namesListed(page)).toEqual(['Miso', 'Rex']);
    await petRow(page, 'Miso').click({ button: 'right' });
    await role(page, 'menuitem', 'Fed').click();
    await role(page, 'button', /^Remove: Fed/).waitFor();
    await petRow(page, 'Rex').press('ArrowRight');
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Enter');
    await role(page, 'dialog', 'Delete Rex?').getByRole('button', { name: 'Delete' }).click();
    await eventually(() => namesListed(page)).toEqual(['Miso']);
    await eventually(() => page.evaluate(() => document.activeElement.closest('[data-row]') !== null)).toBe(
      true,
    );
    await press(page, 'Undo');
    await eventually(() => namesListed(page)).toEqual(['Miso', 'Rex']);

    const id = new URL(page.url()).searchParams.get('pet');
    await press(page, 'Edit');
    await fillPet(page, { Notes: 'Left by the rail' });
    await openTab(page, 'Settings');
    await role(page, 'heading', 'Settings').waitFor();
    await page.goto(`/pets/${id}`);
    await details.getByRole('button', { name: 'Edit' }).click();
    await eventually(() => box(page, 'Notes').inputValue()).toBe('Left by the rail');
  });
});

describe('sync', () => {
  async function twoDevices(user, pet) {
    const [a, b] = [await app.device(), await app.device()];
    await signUp(a.page, user);
    await addPet(a.page, pet);
    await signIn(b.page, user);
    await petRow(b.page, pet.Name).click();
    return [a, b];
  }

  test('two profiles edit offline, one reloads offline, and both end with both edits', async () => {
    const [a, b] = await twoDevices('Gus', { Name: 'Buddy', Weight: '30' });
    await whenCachedForOffline(a.page);
    await Promise.all([a.setOnline(false), b.setOnline(false)]);
    await editPet(a.page, { Name: 'Rocket' });
    await editPet(b.page, { Weight: '32' });
    await a.page.reload();
    await role(a.page, 'heading', 'Rocket').waitFor();
    expect(await summary(a.page)).toContain('30 kg');

    await Promise.all([a.setOnline(true), b.setOnline(true)]);
    for (const { page } of [a, b]) {
      await role(page, 'heading', 'Rocket').waitFor();
      await eventually(() => summary(page)).toContain('32 kg');
    }
  });

  test('a change that arrives while the form is open fills untouched fields and leaves typing alone', async () => {
    const [a, b] = await twoDevices('Hana', { Name: 'Bao', Breed: 'Pug', Weight: '8' });
    await press(a.page, 'Edit');
    await fillPet(a.page, { Name: 'Bao Bao' });
    await editPet(b.page, { Name: 'Dumpling', Breed: 'Pekingese', Weight: '' });
    await eventually(() => box(a.page, 'Breed').inputValue()).toBe('Pekingese');
    expect([await box(a.page, 'Name').inputValue(), await box(a.page, 'Weight').inputValue()]).toEqual([
      'Bao Bao',
      '',
    ]);
    await savePet(a.page);
    await role(b.page, 'heading', 'Bao Bao').waitFor();
    expect(await summary(b.page)).toContain('Pekingese');

    await press(a.page, 'Edit');
    await fillPet(a.page, { Notes: 'Not to be lost' });
    await role(b.page, 'button', 'Slide to delete').press('Enter');
    await role(b.page, 'button', /Press again to confirm/).press('Enter');
    await press(a.page, 'Save as a new pet');
    await eventually(() => summary(a.page)).toContain('Not to be lost');
  });

  test('two people in a household edit one pet offline and resolve the conflict on screen; a viewer only looks', async () => {
    const [ines, jon] = [await app.device(), await app.device()];
    await signUp(ines.page, 'Ines');
    await signUp(jon.page, 'Jon');
    await startHousehold(ines.page, 'Home');
    await joinHousehold(jon.page, await invite(ines.page, 'Editor'));
    await role(jon.page, 'heading', 'Home').waitFor();
    const viewerCode = await invite(ines.page, 'Viewer');
    await openTab(ines.page, 'Pets');
    await addPet(ines.page, { Name: 'Olive', Breed: 'Mixed' });
    await shareWith(ines.page, 'Home');
    await openTab(jon.page, 'Pets');
    await petRow(jon.page, 'Olive').click();

    await Promise.all([ines.setOnline(false), jon.setOnline(false)]);
    await editPet(ines.page, { Name: 'Olivia', Breed: 'Terrier' });
    await editPet(jon.page, { Name: 'Ollie', Breed: 'Spaniel' });
    await press(ines.page, 'Back');
    await ines.setOnline(true);
    await shown(ines.page, 'Up to date');
    await jon.setOnline(true);

    await press(jon.page, 'Back');
    await openTab(jon.page, 'Sync');
    const choices = role(jon.page, 'radiogroup', 'Name').getByRole('radio');
    await eventually(() => choices.allInnerTexts()).toEqual(['Ollie\nYour version', 'Olivia\nTheir version']);
    await role(jon.page, 'radio', 'Olivia').click();
    await press(jon.page, 'Keep these choices');
    await shown(jon.page, 'Nothing needs your attention');
    await eventually(() => petRow(ines.page, 'Olivia').allInnerTexts()).toEqual([
      expect.stringContaining('Spaniel'),
    ]);

    await shown(jon.page, 'Up to date');
    await signOut(jon.page);
    await signUp(jon.page, 'Kit');
    await joinHousehold(jon.page, viewerCode);
    await role(jon.page, 'heading', 'Home').waitFor();
    await openTab(jon.page, 'Pets');
    await petRow(jon.page, 'Olivia').click();
    await shown(jon.page, 'View only');
    // The toast about the resolved conflict has a button too, until it goes.
    const labels = (buttons) => buttons.map((button) => button.ariaLabel ?? button.innerText);
    await eventually(() => jon.page.getByRole('button').evaluateAll(labels)).toEqual(['Back']);
  });

  test('an owner renames a household and deletes it, and a member deletes their account', async () => {
    const [{ page }, { page: member }] = [await app.device(), await app.device()];
    await signUp(page, 'Olga');
    await signUp(member, 'Piet');
    await startHousehold(page, 'Barn');
    await joinHousehold(member, await invite(page, 'Editor'));
    await press(page, 'Rename this household');
    await box(page, 'Household name').fill('Farm');
    await press(page, 'Rename');
    await role(member, 'heading', 'Farm').waitFor();
    expect(await role(member, 'button', 'Delete this household').count()).toBe(0);
    await openTab(member, 'Pets');
    await addPet(member, { Name: 'Daisy' });
    await shareWith(member, 'Farm');
    await press(member, 'Back');
    await shown(member, 'Up to date');

    await openTab(member, 'Settings');
    await press(member, 'Delete account');
    await box(member, 'Password').fill('wrong horse');
    await press(member, 'Delete');
    await shown(member, 'The password is wrong.');
    await box(member, 'Password').fill(PASSWORD);
    await press(member, 'Delete');
    await role(member, 'button', 'Sign in').waitFor();
    await fillAccount(member, 'Piet');
    await press(member, 'Sign in');
    await shown(member, 'The email or the password is wrong.');
    await role(page, 'button', 'Remove Piet').waitFor({ state: 'detached' });
    await openTab(page, 'Pets');
    await petRow(page, 'Daisy').waitFor();

    await openTab(page, 'Household');
    await press(page, 'Delete this household');
    expect(await role(page, 'button', 'Delete').isDisabled()).toBe(true);
    await role(page, 'checkbox', 'Delete its pets for everyone').click();
    await press(page, 'Delete');
    await shown(page, 'Look after pets together');
    await eventually(() => page.evaluate(() => document.activeElement.tagName)).not.toBe('BODY');
    await openTab(page, 'Pets');
    await shown(page, 'No pets yet');
  });

  test('two people each add a tag offline and keep both; the one whose rename lost is told, and restores it', async () => {
    const [lea, max] = [await app.device(), await app.device()];
    await signUp(lea.page, 'Lea');
    await signUp(max.page, 'Max');
    await startHousehold(lea.page, 'Flat');
    await joinHousehold(max.page, await invite(lea.page, 'Editor'));
    await role(max.page, 'heading', 'Flat').waitFor();
    await openTab(lea.page, 'Pets');
    await addPet(lea.page, { Name: 'Pip' });
    await shareWith(lea.page, 'Flat');
    await openTab(max.page, 'Pets');
    await petRow(max.page, 'Pip').click();

    await Promise.all([lea.setOnline(false), max.setOnline(false)]);
    await editPet(lea.page, { Name: 'Pippa', Tags: 'shy,' });
    await editPet(max.page, { Name: 'Pippin', Tags: 'senior,' });
    await press(lea.page, 'Back');
    await lea.setOnline(true);
    await shown(lea.page, 'Up to date');
    await max.setOnline(true);

    await openTab(lea.page, 'Sync');
    const choices = lea.page.getByTestId('conflict').getByRole('radio');
    await eventually(() => choices.allInnerTexts()).toEqual(['Pippin\nTheir version', 'Pippa\nYour version']);
    await role(lea.page, 'radio', 'Pippa').click();
    await press(lea.page, 'Keep these choices');
    await shown(lea.page, 'Nothing needs your attention');
    await openTab(lea.page, 'Pets');
    await petRow(lea.page, 'Pippa').click();
    for (const { page } of [lea, max]) {
      await role(page, 'heading', 'Pippa').waitFor();
      expect(await summary(page)).toMatch(/shy\s+senior/);
    }
    await press(max.page, 'Back');
    await openTab(max.page, 'Sync');
    await shown(max.page, 'Nothing needs your attention');
  });

  test('two tabs see each other’s writes, and either carries on when the other closes', async () => {
    const { page: first, context } = await guest();
    const newTab = async () => {
      const tab = await context.newPage();
      await tab.goto('/');
      await role(tab, 'tab', 'Pets').waitFor();
      return tab;
    };
    const add = async (tab, Name) => {
      await addPet(tab, { Name });
      await press(tab, 'Back');
    };
    const second = await newTab();
    await add(first, 'A');
    await add(second, 'B');
    for (const tab of [first, second]) await eventually(() => namesListed(tab)).toEqual(['A', 'B']);
    await first.close();
    await add(second, 'C');
    await (await newTab()).close();
    await add(second, 'D');
    await eventually(() => namesListed(second)).toEqual(['A', 'B', 'C', 'D']);
  });
});

describe('data', () => {
  test('an export imports on another device, and a wrong file changes nothing', async () => {
    const { page } = await guest();
    await addPet(page, { Name: 'Maple' });
    const { text } = await exported(page);
    const { page: other } = await guest();
    await openTab(other, 'Settings');
    for (const [content, outcome] of [
      [text.slice(0, -12), 'Nothing was imported'],
      [text, 'The file was imported'],
    ]) {
      const [chooser] = await Promise.all([other.waitForEvent('filechooser'), press(other, /^Import/)]);
      await chooser.setFiles({ name: 'pets.jsonl', mimeType: 'text/plain', buffer: Buffer.from(content) });
      await shown(other, outcome);
    }
    await openTab(other, 'Pets');
    await eventually(() => namesListed(other)).toEqual(['Maple']);
  });

  test('with 5,000 pets the list is virtualised, and editing one pet re-renders one row', async () => {
    const { page, context } = await guest();
    await openTab(page, 'Settings');
    await press(page, /^Load 5,000/);
    await shown(page, '5,000');

    // React tells its developer tools of each commit, in production too. A row that rendered gave its child new props.
    await page.addInitScript(() => {
      const lastProps = new Map();
      globalThis.rendered = [];
      const visit = (fiber) => {
        for (; fiber; fiber = fiber.sibling) {
          const pet = fiber.memoizedProps?.pet;
          if (!pet) visit(fiber.child);
          else if (lastProps.get(pet.id) !== fiber.child.memoizedProps) {
            if (lastProps.has(pet.id)) rendered.push(pet.name);
            lastProps.set(pet.id, fiber.child.memoizedProps);
          }
        }
      };
      globalThis.__REACT_DEVTOOLS_GLOBAL_HOOK__ = {
        supportsFiber: true,
        inject: () => 1,
        onCommitFiberRoot: (_, root) => visit(root.current),
      };
    });
    await page.goto('/');
    await petRow(page, 'Bao 18').waitFor();

    const editor = await context.newPage();
    await editor.goto('/');
    await role(editor, 'searchbox', 'Search pets').fill('bao 18');
    await petRow(editor, 'Bao 18').click();
    await page.evaluate(() => (rendered.length = 0));
    await editPet(editor, { Breed: 'Edited' });
    await shown(page, /^Edited/);
    expect(await page.evaluate(() => rendered)).toEqual(['Bao 18']);
    expect(await page.getByTestId('pet-row').count()).toBeLessThan(100);

    await petRow(page, 'Bao 18').press('End');
    await page.locator('[data-row="4999"] :focus').waitFor();
    await role(page, 'searchbox', 'Search pets').fill('5000');
    await eventually(() => namesListed(page)).toEqual(['Biscuit 5000']);
  });
});
