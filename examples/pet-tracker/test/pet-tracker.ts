import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { launchProfile } from '../../../test/support/chromium.ts';
import { startServer } from '../server/start-server.ts';

export const PHONE = { width: 390, height: 844 };
export const PASSWORD = 'correct horse';

/** A network of one's own, which can be cut under the page, its service worker and its sockets alike. */
async function openLine(port: number) {
  const sockets = new Set();
  let up = true;
  const server = createServer((near) => {
    if (!up) return near.destroy();
    const far = connect(port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => {}).on('close', () => sockets.delete(from) && to.destroy());
      from.pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const set = (connected: boolean) => {
    up = connected;
    if (!up) for (const socket of sockets) socket.destroy();
  };
  return { url: `http://127.0.0.1:${server.address().port}`, set, close: () => (set(false), server.close()) };
}

/** The built app on its real server. Each `device` is a Chromium profile of its own. */
export async function startPetTracker() {
  if (!existsSync(new URL('../dist/service-worker.js', import.meta.url))) {
    throw new Error('The Pet Tracker is not built. Run these tests with `npm test -- browser`.');
  }
  const directory = mkdtempSync(join(tmpdir(), 'pet-tracker-'));
  const server = await startServer({ port: 0, host: '127.0.0.1', dataDirectory: directory });
  const devices = [];

  async function device(options = {}, prepare?: (profile: string) => void) {
    const line = await openLine(Number(new URL(server.url).port));
    const profile = mkdtempSync(join(directory, 'profile-'));
    prepare?.(profile);
    const context = await launchProfile(profile, {
      viewport: PHONE,
      locale: 'en-US',
      reducedMotion: 'reduce',
      baseURL: line.url,
      ...options,
    });
    context.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 45_000));
    const crashes = [];
    context.on('weberror', (event) => crashes.push(event.error().message));
    devices.push({ context, line, crashes });
    const [page] = context.pages();
    await page.goto('/');
    return {
      page,
      context,
      async setOnline(online: boolean) {
        line.set(online);
        await context.setOffline(!online);
      },
    };
  }

  /** Gives the uncaught errors of their pages. */
  async function closeDevices() {
    const closing = devices.splice(0);
    await Promise.all(closing.map(({ context, line }) => context.close().finally(line.close)));
    return closing.flatMap(({ crashes }) => crashes);
  }

  return {
    url: server.url,
    device,
    closeDevices,
    async close() {
      await closeDevices();
      await server.close();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}

export const role = (page: Page, kind, name: string | RegExp) => page.getByRole(kind, { name, exact: true });
export const press = (page: Page, name: string | RegExp) => role(page, 'button', name).click();
export const box = (page: Page, name: string) => role(page, 'textbox', name);
export const openTab = (page: Page, name: string) => page.getByRole('tab', { name }).click();
export const shown = (page: Page, text: string | RegExp) =>
  page.getByText(text, { exact: true }).filter({ visible: true }).first().waitFor();
export const petRow = (page: Page, name: string) =>
  page.getByTestId('pet-row').filter({ has: page.getByText(name, { exact: true }) });

export const emailOf = (name: string) => `${name.toLowerCase()}@example.com`;

export async function fillAccount(page: Page, name: string) {
  await box(page, 'Email').fill(emailOf(name));
  await box(page, 'Password').fill(PASSWORD);
}

export async function signUp(page: Page, name: string) {
  await press(page, 'Create an account');
  await box(page, 'Name').fill(name);
  await fillAccount(page, name);
  await press(page, 'Create account');
  await role(page, 'tab', 'Pets').waitFor();
}

export async function signIn(page: Page, name: string) {
  await fillAccount(page, name);
  await press(page, 'Sign in');
  await role(page, 'tab', 'Pets').waitFor();
}

export async function startAsGuest(page: Page) {
  await press(page, 'Try without an account');
  await role(page, 'tab', 'Pets').waitFor();
}

export async function fillPet(page: Page, fields: Record<string, string>) {
  for (const [label, text] of Object.entries(fields)) await box(page, label).fill(text);
}

/** In the pet's form, through the browser's own chooser. */
export async function choosePhoto(page: Page, file: { name: string; mimeType: string; buffer: Buffer }) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Choose a photo')]);
  await chooser.setFiles(file);
}

/** From the list to the new pet's screen. */
export async function addPet(page: Page, fields: Record<string, string>, type = 'Dog') {
  await press(page, 'Add a pet');
  await role(page, 'radio', type).click();
  await fillPet(page, fields);
  await savePet(page);
}

/** From a pet's screen, and back to it. */
export async function editPet(page: Page, fields: Record<string, string>) {
  await press(page, 'Edit');
  await fillPet(page, fields);
  await savePet(page);
}

export async function savePet(page: Page) {
  await press(page, 'Save');
  await role(page, 'button', 'Edit').waitFor();
}

export async function startHousehold(page: Page, name: string) {
  await openTab(page, 'Household');
  await press(page, 'Start a household');
  await box(page, 'Household name').fill(name);
  await press(page, 'Create');
  await role(page, 'heading', name).waitFor();
}

export async function invite(page: Page, as: 'Editor' | 'Viewer') {
  await press(page, 'Invite');
  await role(page, 'radio', as).click();
  await press(page, 'Make a code');
  const code = await page.getByTestId('invitation-code').innerText();
  await press(page, 'Done');
  return code;
}

export async function joinHousehold(page: Page, code: string) {
  await openTab(page, 'Household');
  await press(page, 'Join with a code');
  await box(page, 'Invitation code').fill(code);
  await press(page, 'Join');
}

/** From a pet's screen. */
export async function shareWith(page: Page, household: string) {
  await role(page, 'combobox', 'Shared with').click();
  await role(page, 'option', household).click();
  await page.getByRole('heading', { level: 1 }).locator('..').getByText(household).waitFor();
}

export const whenCachedForOffline = (page: Page) =>
  page.waitForFunction(() => navigator.serviceWorker.controller);
