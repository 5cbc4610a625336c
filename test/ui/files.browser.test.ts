import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { drawnPicture } from '../support/drawn-picture.ts';
import { pngFile } from '../support/png.ts';
import { centre, css, eventually, sharePage, type Kit } from './harness.ts';

const ui = sharePage();
const { mount, keys, calls, focused } = ui;
const role = (name: Kit, label?: string) => ui.page.getByRole(name, { name: label, exact: true });

const RED = pngFile('red.png', 60, 45, [200, 30, 30]);
const DRAWN = { size: [60, 45], color: [200, 30, 30] };
const uri = `data:image/png;base64,${RED.buffer.toString('base64')}`;
const text = (name: string, size = 3) => ({ name, mimeType: 'text/plain', buffer: Buffer.alloc(size) });

describe.each(['Image', 'Avatar'])('%s', (name) => {
  const show = (props: object, provider = {}) =>
    mount((k, [name, props]) => k.h(k[name], { accessibilityLabel: 'Roof', ...props }), {
      data: [name, props],
      ...provider,
    });

  test('draws its picture, as one image to screen readers', async () => {
    await show({ uri });
    await eventually(() => drawnPicture(role('img', 'Roof'))).toEqual(DRAWN);
    expect(await role('img').count()).toBe(1);
  });

  test.each([
    [{ state: 'waiting' }, 'Waiting to download'],
    [{ state: 'downloading', progress: 0.4 }, 'Downloading 40%'],
    [{ state: 'unsent', uri }, 'Not sent yet'],
    [{ state: 'failed', uri }, 'Could not be sent'],
    [{ state: 'failed', errorMessage: 'Too large' }, 'Too large'],
    [{ uri: 'data:image/png;base64,AAAA' }, 'This picture cannot be shown'],
  ])('shows and says state %#', async (props, words) => {
    await show(props);
    const image = role('img', `Roof. ${words}`);
    await (name === 'Image' ? image.getByText(words) : image.getByTestId('avatar-mark')).waitFor();
  });

  test('recovers when a broken URI is replaced, and keeps its size throughout', async () => {
    await mount(
      (k, name) => {
        const [uri, setUri] = k.React.useState('data:image/png;base64,AAAA');
        k.setUri = setUri;
        return k.h(k[name], { uri, accessibilityLabel: 'Roof' });
      },
      { data: name },
    );
    const before = await role('img', 'Roof. This picture cannot be shown').boundingBox();
    await ui.run((k, uri) => k.setUri(uri), uri);
    await eventually(() => drawnPicture(role('img', 'Roof'))).toEqual(DRAWN);
    expect(await role('img').boundingBox()).toEqual(before);
  });

  test('has its mark on the other side in Arabic', async () => {
    const sides = [];
    for (const locale of ['en', 'ar']) {
      await show({ uri, state: 'unsent' }, { locale });
      await eventually(() => role('img').locator('svg').count()).toBe(1);
      const mark =
        name === 'Image' ? ui.page.getByText(/Not sent yet|لم يُرسَل بعد/) : role('img').locator('svg');
      sides.push(Math.sign((await centre(mark)).x - (await centre(role('img'))).x));
    }
    expect(sides).toEqual(name === 'Image' ? [-1, 1] : [1, -1]);
  });
});

test('an Image that is too small for words shows only an icon', async () => {
  await mount((k) => k.h(k.Image, { accessibilityLabel: null, state: 'waiting', style: { width: 64 } }));
  await role('img', 'Waiting to download').locator('svg').waitFor();
  expect(await role('img').innerText()).toBe('');
});

describe('FileInput', () => {
  // Playwright takes a moment to start catching choosers, and a key is quicker than that.
  beforeAll(() => void ui.page.on('filechooser', () => {}));

  const show = (props: object = {}, provider = {}) =>
    mount(
      (k, props) =>
        k.h(
          k.Field,
          { label: 'Scans' },
          k.h(k.FileInput, {
            ...props,
            onValueChange: (files: Kit[]) => k.log('to')(...files.map(({ name }) => name)),
          }),
        ),
      { data: props, ...provider },
    );
  async function choose(files: Kit, open = () => ui.page.getByRole('button', { name: /^Choose/ }).click()) {
    const [chooser] = await Promise.all([ui.page.waitForEvent('filechooser'), open()]);
    await chooser.setFiles(files);
  }
  const alerts = () => eventually(() => role('alert').allInnerTexts());

  test('is worked by keys alone, announces each step, and never drops the focus', async () => {
    await show({ multiple: true });
    await keys('Tab');
    await choose([RED, text('a.txt')], () => keys('Enter'));
    await eventually(() => role('status').textContent()).toBe('Chosen: red.png, a.txt.');
    await eventually(() => drawnPicture(role('group', 'Scans'))).toEqual(DRAWN);
    await choose(text('b.txt'), () => keys('Space'));
    await role('button', 'Remove b.txt').waitFor();
    await keys('Shift+Tab', 'Shift+Tab', 'Enter');
    expect([await focused(), await role('status').textContent()]).toEqual([
      'Choose files',
      'a.txt was removed.',
    ]);
    expect(await calls()).toEqual([
      ['to', 'red.png', 'a.txt'],
      ['to', 'red.png', 'a.txt', 'b.txt'],
      ['to', 'red.png', 'b.txt'],
    ]);
  });

  test('replaces a single file, and keeps it when the next is refused', async () => {
    await show({ types: ['text/plain', 'application/pdf'], maxBytes: 1500 });
    await choose(text('a.txt'));
    await choose(text('b.txt', 1500));
    await choose(text('c.txt', 1501));
    await alerts().toEqual(['c.txt was not added. It is larger than 1.5 KB.']);
    await choose(RED);
    await alerts().toEqual(['red.png was not added. Allowed types: TXT, PDF.']);
    expect(await calls()).toEqual([
      ['to', 'a.txt'],
      ['to', 'b.txt'],
    ]);
  });

  test('takes as many as there is room for, and says so', async () => {
    await show({ multiple: true, max: 2 });
    await choose(['a', 'b', 'c'].map((name) => text(name)));
    await alerts().toEqual(['There is room for only 2 files.']);
    await role('button', 'Remove a').click();
    await alerts().toEqual([]);
    expect(await calls()).toEqual([
      ['to', 'a', 'b'],
      ['to', 'b'],
    ]);
  });

  test('takes dropped files and no folder, lights up under them, and takes none while disabled', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'dropped-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const browser = await ui.page.context().newCDPSession(ui.page);
    const data = { items: [], files: [join(process.cwd(), 'LICENSE'), folder], dragOperationsMask: 1 };
    const drag = async (...types: Kit[]) => {
      for (const type of types)
        await browser.send('Input.dispatchDragEvent', { type, data, ...(await centre(role('group'))) });
    };
    const ground = () => css(role('group'), 'background-color');

    await show({ multiple: true });
    const resting = await ground();
    await drag('dragEnter', 'dragOver');
    await eventually(ground).not.toBe(resting);
    await drag('drop');
    await alerts().toEqual(['A folder cannot be added. Choose the files in it.']);
    expect([await calls(), await ground()]).toEqual([[['to', 'LICENSE']], resting]);

    await show({ multiple: true, disabled: true });
    await drag('dragEnter', 'dragOver', 'drop');
    expect([await calls(), ui.page.context().pages().length]).toEqual([[], 1]);
  });

  test('revokes a thumbnail’s URL with its row, and makes none for an SVG', async () => {
    await show({ multiple: true });
    const svg = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>');
    await choose([RED, RED, { name: 'a.svg', mimeType: 'image/svg+xml', buffer: svg }]);
    await eventually(() => ui.page.locator('img').count()).toBe(2);
    const urls = await ui.page
      .locator('img')
      .evaluateAll((images: HTMLImageElement[]) => images.map(({ src }) => src));
    const alive = () =>
      ui.page.evaluate((all) => Promise.all(all.map((url) => fetch(url).then(Boolean, () => false))), urls);
    expect(await alive()).toEqual([true, true]);
    await role('button', 'Remove red.png').first().click();
    await eventually(alive).toEqual([false, true]);
    await show();
    await eventually(alive).toEqual([false, false]);
  });

  test('shows a name as text, within its box', async () => {
    const name = `<img src=x onerror=alert(1)>${'W'.repeat(200)}.txt`;
    await show({ multiple: true, maxBytes: 5 });
    await choose([text(name), text(name, 9)]);
    await alerts().toEqual([`${name} was not added. It is larger than 5 B.`]);
    expect(await ui.page.locator('img').count()).toBe(0);
    for (const each of [role('listitem').getByText(name), role('alert')]) {
      const { x, width } = (await each.boundingBox())!;
      expect(x + width).toBeLessThanOrEqual(390);
    }
    expect(await role('alert').evaluate((element) => element.scrollWidth - element.clientWidth)).toBe(0);
  });

  test('gives a transfer a progress bar, and a failure an alert', async () => {
    const file = { type: 'text/plain', size: 2_450_000 };
    await show({
      value: [
        { ...file, id: '1', name: 'a', state: 'uploading', progress: 0.25 },
        { ...file, id: '2', name: 'b', state: 'failed', errorMessage: 'No room' },
      ],
    });
    expect(await role('progressbar', 'a: Uploading').getAttribute('aria-valuenow')).toBe('25');
    expect(await role('listitem').first().innerText()).toContain('2.4 MB · Uploading');
    await alerts().toEqual(['No room']);
  });

  test('mirrors and speaks Arabic', async () => {
    await show({ value: [{ id: '1', name: 'a.pdf', type: 'application/pdf' }] }, { locale: 'ar' });
    expect((await centre(role('button', 'إزالة a.pdf'))).x).toBeLessThan(80);
    expect((await centre(role('button', 'اختر ملفًا'))).x).toBeGreaterThan(250);
  });

  test('offers the camera on a touch screen, and dropping elsewhere', async () => {
    await show({ types: ['image/*'] });
    expect(await role('group').innerText()).toBe('Choose a photo\nor drop one here');
    const on = await ui.open({ hasTouch: true, isMobile: true });
    await show({ types: ['image/*'] }, { on });
    expect(await on.getByRole('group').innerText()).toBe('Choose a photo\nTake a photo');
    const [chooser] = await Promise.all([on.waitForEvent('filechooser'), on.getByText('Take a photo').tap()]);
    expect(await chooser.element().getAttribute('capture')).toBe('environment');
    await chooser.setFiles(RED);
    await eventually(() => on.evaluate('calls')).toEqual([['to', 'red.png']]);
    await on.context().close();
  });
});
