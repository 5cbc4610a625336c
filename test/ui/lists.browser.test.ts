import type { Locator } from 'playwright-core';
import { afterEach, describe, expect, test } from 'vitest';
import { centre, eventually, sharePage, type Kit } from './harness.ts';

const ui = sharePage({ reducedMotion: 'reduce' });
const { mount, keys, calls, focused } = ui;
const role = (name: Kit, label?: string) => ui.page.getByRole(name, { name: label, exact: true });
const resize = (width: number) => ui.page.setViewportSize({ width, height: 844 });
afterEach(() => resize(390));

async function drag(from: Locator, x: number, y: number) {
  const start = await centre(from);
  await ui.page.mouse.move(start.x, start.y);
  await ui.page.mouse.down();
  await ui.page.mouse.move(start.x + x, start.y + y, { steps: 10 });
  await ui.page.mouse.up();
}

describe('a list of 5,000', () => {
  const list = (k: Kit, props: object) => {
    const [data] = k.React.useState(() => Array.from({ length: 5000 }, (_, id) => ({ id: String(id) })));
    const [search, setSearch] = k.React.useState('');
    const renderItem = k.React.useCallback(
      ({ item }: Kit) => {
        k.log(item.id)();
        const row = k.h(k.ListItem, { title: `Pet ${item.id}`, onPress() {} });
        return k.h(
          k.SwipeActions,
          { accessibilityLabel: item.id, actions: [{ label: 'Edit', onPress() {} }] },
          row,
        );
      },
      [k],
    );
    const header = k.h(k.Input, { accessibilityLabel: 'Search', onChangeText: setSearch });
    const footer = k.h(k.Button, null, 'After');
    return k.h(k.ListLayout, {
      title: 'Pets',
      data,
      renderItem,
      header,
      footer,
      scrollKey: search,
      ...props,
    });
  };

  test('is one tab stop, with arrows between rows and within one, and Tab comes back to where it left', async () => {
    await mount(list, { data: {} });
    await role('textbox').focus();
    const visited = [];
    for (const key of [
      'Tab',
      'ArrowDown',
      'ArrowDown',
      'ArrowRight',
      'ArrowLeft',
      'Tab',
      'Shift+Tab',
      'Shift+Tab',
      'Tab',
    ]) {
      await keys(key);
      visited.push(await focused());
    }
    expect(visited).toEqual([
      'Pet 0',
      'Pet 1',
      'Pet 2',
      'Edit: 2',
      'Pet 2',
      'After',
      'Pet 2',
      'Search',
      'Pet 2',
    ]);
  });

  test('End reaches the last row without mounting those between, and a new search goes back to the top', async () => {
    await mount(list, { data: { uniformRows: true } });
    await role('button', 'Pet 0').press('End');
    await eventually(focused).toBe('Pet 4999');
    expect((await role('button', 'Pet 4999').boundingBox())!.y).toBeLessThan(844);
    expect(new Set((await calls()).flat()).size).toBeLessThan(400);
    await keys('Home');
    await eventually(focused).toBe('Pet 0');
    await keys('End');
    await eventually(focused).toBe('Pet 4999');
    await role('textbox').fill('a');
    await eventually(async () => (await role('button', 'Pet 0').boundingBox())?.y).toBeGreaterThan(100);
  });

  test('a new search mounts only the rows in sight, and those beyond once the list is scrolled', async () => {
    await mount(list, { data: { uniformRows: true } });
    const mounted = () => ui.page.locator('[data-row]').count();
    await eventually(mounted).toBeGreaterThan(30);
    await role('textbox').fill('a');
    // At once, and not only when the list has narrowed its window.
    expect(await mounted()).toBeLessThan(20);
    await role('button', 'Pet 10').waitFor();
    await role('button', 'Pet 1').hover();
    await ui.page.mouse.wheel(0, 100);
    await eventually(mounted).toBeGreaterThan(30);
  });
});

test('a search box whose button comes and goes leaves the page’s styles alone', async () => {
  await mount((k) => k.h(k.SearchBar));
  const typeAndDelete = () => keys('a', 'Backspace');
  await role('searchbox').focus();
  await typeAndDelete();
  await ui.page.evaluate(`{
    window.rewrites = 0;
    new MutationObserver(() => rewrites++).observe(document.head, { subtree: true, childList: true, characterData: true });
  }`);
  await typeAndDelete();
  expect(await ui.page.evaluate('rewrites')).toBe(0);
});

test('truncated rows are of one height, however long their texts', async () => {
  await mount((k) =>
    ['Fig', 'Fig '.repeat(40)].map((text) =>
      k.h(k.ListItem, {
        key: text,
        truncate: true,
        title: text,
        description: text,
        value: text,
        onPress() {},
      }),
    ),
  );
  const sizes = await role('button').evaluateAll((rows) =>
    rows.map((row) => [row.scrollWidth, row.scrollHeight]),
  );
  expect(sizes[1]).toEqual(sizes[0]);
});

describe('SwipeActions', () => {
  const rows = (k: Kit) =>
    ['a', 'b'].map((name) =>
      k.h(
        k.SwipeActions,
        {
          key: name,
          accessibilityLabel: name,
          actions: [{ label: 'Delete', onPress: k.log(`delete ${name}`) }],
        },
        k.h(k.ListItem, { title: name, onPress: k.log(`open ${name}`) }),
      ),
    );
  const shift = async (name: string) => Math.round((await role('button', name).boundingBox())!.x - 20);

  test.each([
    ['ltr', -1],
    ['rtl', 1],
  ])(
    'a swipe shows the buttons of one row at a time, and presses nothing, in %s',
    async (direction, sign) => {
      await mount(rows, { direction });
      await drag(role('button', 'a'), sign * 120, 0);
      await eventually(() => shift('a')).toBe(sign * 72);
      await drag(role('button', 'b'), sign * 120, 0);
      await eventually(async () => [await shift('a'), await shift('b')]).toEqual([0, sign * 72]);
      await role('button', 'Delete: b').click();
      await eventually(() => shift('b')).toBe(0);
      expect(await calls()).toEqual([['delete b']]);
    },
  );

  test('a finger opens a row and a tap closes it, while a short, backward or upright drag does nothing', async () => {
    await mount(rows);
    const devtools = await ui.page.context().newCDPSession(ui.page);
    const start = await centre(role('button', 'a'));
    async function touch(x: number, y: number) {
      await devtools.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [start] });
      // It comes to rest, so that no speed carries it on.
      for (const share of [0.5, 0.99, 1]) {
        const touchPoints = [{ x: start.x + x * share, y: start.y + y * share }];
        if (x || y) await devtools.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints });
        await ui.page.evaluate(() => new Promise(requestAnimationFrame));
      }
      await devtools.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    }
    for (const [x, y] of [
      [-24, 0],
      [100, 0],
      [-60, 120],
    ] as const) {
      await touch(x, y);
      await eventually(() => shift('a')).toBe(0);
    }
    await touch(-100, 0);
    await eventually(() => shift('a')).toBe(-72);
    await touch(0, 0);
    await eventually(() => shift('a')).toBe(0);
    expect(await calls()).toEqual([]);
    await devtools.detach();
  });

  test('a right click reaches the Menu that the row is the trigger of', async () => {
    await mount((k) => {
      const actions = [{ label: 'Delete', onPress() {} }];
      const row = k.h(k.ListItem, { title: 'a', onPress() {} });
      const trigger = k.h(k.SwipeActions, { accessibilityLabel: 'a', actions }, row);
      return k.h(k.Menu, { title: 'Row', openOn: 'longPress', items: actions, trigger });
    });
    await role('button', 'a').click({ button: 'right' });
    await role('menuitem', 'Delete').waitFor();
  });

  test('the last row, once deleted, hands the focus to the row before and not to its Delete', async () => {
    await mount((k) => {
      const [data, setData] = k.React.useState([{ id: 'a' }, { id: 'b' }]);
      const actions = [{ label: 'Delete', onPress: () => setData(data.slice(0, -1)) }];
      const renderItem = ({ item: { id } }: Kit) =>
        k.h(
          k.SwipeActions,
          { accessibilityLabel: id, actions },
          k.h(k.ListItem, { title: id, onPress() {} }),
        );
      return k.h(k.ListLayout, { title: 'Pets', data, renderItem });
    });
    await role('button', 'Delete: b').press('Enter');
    await eventually(focused).toBe('a');
  });

  test('Tab shows the buttons while one has the focus', async () => {
    await mount(rows);
    await keys('Tab', 'Tab');
    await eventually(() => shift('a')).toBe(-72);
    await keys('Enter', 'Tab');
    await eventually(() => shift('a')).toBe(0);
    expect([await calls(), await focused()]).toEqual([[['delete a']], 'b']);
  });
});

describe('SortableList', () => {
  const sortable = (k: Kit) => {
    const [items, onReorder] = k.React.useState(['a', 'b', 'c']);
    const same = (item: string) => item;
    return k.h(k.SortableList, {
      items,
      onReorder,
      keyExtractor: same,
      labelExtractor: same,
      renderItem: ({ item }: Kit) => k.h(k.Text, null, item),
    });
  };
  const order = () =>
    role('listitem').evaluateAll((rows) =>
      rows
        .sort((a, b) => a.getBoundingClientRect().y - b.getBoundingClientRect().y)
        .map((row) => row.textContent)
        .join(''),
    );

  test('arrow keys move a row, which keeps the focus, and its new place is announced', async () => {
    await mount(sortable);
    await keys('Tab', 'ArrowDown', 'ArrowDown', 'ArrowDown');
    expect([await order(), await focused(), await role('status').textContent()]).toEqual([
      'bca',
      'Move a',
      'a is now 3 of 3.',
    ]);
    await keys('Home');
    expect(await order()).toBe('abc');
  });

  test('a drag moves a row and opens no menu, and a click offers the same moves', async () => {
    await mount(sortable);
    await drag(role('button', 'Move a'), 0, 200);
    await eventually(() => role('listitem').allTextContents()).toEqual(['b', 'c', 'a']);
    await eventually(order).toBe('bca');
    expect(await role('menu').count()).toBe(0);
    await role('button', 'Move c').click();
    await role('menuitem', 'Move up').click();
    await eventually(order).toBe('cba');
    await eventually(focused).toBe('Move c');
  });
});

test('a Table of 5,000 sorts by key, mounts few rows, reaches its end, and scrolls sideways at 320 px', async () => {
  await resize(320);
  await mount((k) => {
    const [data] = k.React.useState(() =>
      Array.from({ length: 5000 }, (_, id) => ({ id: String(id), name: id === 7 ? '' : `Pet ${id}` })),
    );
    const name = (pet: Kit) => pet.name;
    const columns = [
      { key: 'name', title: 'Name', render: name, sortBy: name },
      { key: 'notes', title: 'Notes', width: 30, render: (pet: Kit) => `About ${pet.id}` },
    ];
    return k.h(k.Table, { accessibilityLabel: 'Pets', data, columns });
  });
  await keys('Tab', 'Enter', 'Enter');
  expect(await role('columnheader', 'Name').getAttribute('aria-sort')).toBe('descending');
  expect(await role('rowheader').first().textContent()).toBe('Pet 4999');
  await keys('Tab', 'End');
  await eventually(() => ui.page.locator('[aria-rowindex="5001"]').allTextContents()).toEqual(['About 7']);
  expect(await role('row').count()).toBeLessThan(150);
  const widths = await role('table').evaluate((table) => [
    table.clientWidth > 320,
    document.documentElement.scrollWidth,
  ]);
  expect(widths).toEqual([true, 320]);
});

describe('AppLayout', () => {
  const app = (k: Kit) => {
    const [open, setOpen] = k.React.useState(false);
    const detail =
      open &&
      k.h(
        k.DetailLayout,
        { title: 'Biscuit', onBack: () => setOpen(false) },
        k.h(k.Input, { accessibilityLabel: 'Note' }),
      );
    return k.h(
      k.AppLayout,
      { items: ['a', 'b'].map((value) => ({ value, label: value })), onValueChange: k.log('to'), detail },
      k.h(k.DetailLayout, { title: 'Pets' }, k.h(k.Button, { onPress: () => setOpen(true) }, 'Open')),
    );
  };

  test('on a phone the detail replaces the list, and in a wide window it stands beside it with its typing', async () => {
    await mount(app);
    expect((await centre(role('tablist'))).y).toBeGreaterThan(700);
    await role('button', 'Open').click();
    await role('textbox').fill('Kept');
    expect([await role('heading').allTextContents(), await role('tablist').count()]).toEqual([
      ['Biscuit'],
      0,
    ]);
    await resize(1280);
    await eventually(() => role('heading').allTextContents()).toEqual(['Pets', 'Biscuit']);
    expect([
      await role('textbox').inputValue(),
      await role('main').count(),
      await role('banner').count(),
    ]).toEqual(['Kept', 1, 1]);
    await role('button', 'Close').click();
    await eventually(focused).toBe('Open');
  });

  test.each(['ltr', 'rtl'])(
    'its rail is where reading starts, and takes Up and Down, in %s',
    async (direction) => {
      await resize(1280);
      await mount(app, { direction });
      await role('tab', 'a').press('ArrowDown');
      expect([await calls(), await role('tablist').getAttribute('aria-orientation')]).toEqual([
        [['to', 'b']],
        'vertical',
      ]);
      expect((await centre(role('tablist'))).x < 640).toBe(direction === 'ltr');
    },
  );
});
