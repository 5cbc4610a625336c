import { describe, expect, test } from 'vitest';
import { centre, css, eventually, motion, sharePage, type Kit } from './harness.ts';

// After some keys Chromium withholds idle callbacks, so nothing may wait for one.
const ui = sharePage(undefined, () => void (window.requestIdleCallback = () => 1));
const { mount, keys, calls, focused } = ui;
const role = (name: Kit, label?: string) => ui.page.getByRole(name, { name: label, exact: true });

describe('keyboard', () => {
  test.each(['Button', 'Card', 'Chip', 'ListItem', 'SettingsRow', 'IconButton'])(
    '%s is pressed by Enter and by Space',
    async (name) => {
      await mount(
        (k, name) =>
          k.h(
            k[name],
            {
              onPress: k.log('press'),
              title: 'Go',
              label: 'Go',
              icon: k.HeartIcon,
              accessibilityLabel: 'Go',
            },
            'Go',
          ),
        { data: name },
      );
      await keys('Tab', 'Enter', 'Space');
      expect(await calls()).toEqual([['press'], ['press']]);
    },
  );

  test.each([
    ['Checkbox', 'checkbox'],
    ['CheckboxCard', 'checkbox'],
    ['RadioCard', 'radio'],
    ['Switch', 'switch'],
    ['ToggleRow', 'switch'],
    ['SettingsRow', 'switch'],
  ])('%s is one tab stop, has aria-checked, and toggles on Space', async (name, expected) => {
    await mount(
      (k, name) => [
        k.h(k[name], {
          key: 1,
          label: 'Fed',
          title: 'Fed',
          ...(name !== 'RadioCard' && { defaultChecked: false }),
        }),
        k.h(k.Button, { key: 2 }, 'Next'),
      ],
      { data: name },
    );
    const state = () => role(expected, 'Fed').getAttribute('aria-checked');
    expect(await state()).toBe('false');
    await keys('Tab', 'Space');
    expect(await state()).toBe('true');
    await keys('Enter');
    expect(await state()).toBe(expected === 'switch' ? 'false' : 'true');
    await keys('Tab');
    expect(await focused()).toBe('Next');
  });

  test('a radio has aria-checked, and a partly checked checkbox says mixed', async () => {
    await mount((k) => [
      k.h(k.Radio, { key: 1, label: 'Dog' }),
      k.h(k.Checkbox, { key: 2, label: 'All', indeterminate: true }),
    ]);
    expect(await role('radio').getAttribute('aria-checked')).toBe('false');
    await keys('Tab', 'Space', 'Space');
    expect(await role('radio').getAttribute('aria-checked')).toBe('true');
    expect(await role('checkbox').getAttribute('aria-checked')).toBe('mixed');
  });

  const groups = [
    ['RadioGroup', 'Radio'],
    ['RadioCardGroup', 'RadioCard'],
  ];
  test.each(
    groups.flatMap(
      (names) =>
        [
          [names[0], 'ltr', names],
          [names[0], 'rtl', names],
        ] as const,
    ),
  )(
    '%s is one tab stop whose arrows select, wrap and skip the disabled, in %s',
    async (_, direction, names) => {
      await mount(
        (k, [Group, Item]) => [
          k.h(
            k[Group],
            { key: 1, name: 'Kind', defaultValue: 'b', onValueChange: k.log('to'), onBlur: k.log('blur') },
            ...['a', 'b', 'c', 'd'].map((value) =>
              k.h(k[Item], { value, label: value, title: value, disabled: value === 'c' }),
            ),
          ),
          k.h(k.Button, { key: 2 }, 'Next'),
        ],
        { data: names, direction },
      );
      const [forward, back] = direction === 'rtl' ? ['ArrowLeft', 'ArrowRight'] : ['ArrowRight', 'ArrowLeft'];
      await keys('Tab');
      expect(await focused()).toBe('b');
      await keys(forward!, 'ArrowDown', back!, 'ArrowUp', 'Tab');
      expect(await calls()).toEqual([['to', 'd'], ['to', 'a'], ['to', 'd'], ['to', 'b'], ['blur']]);
      expect(await focused()).toBe('Next');
    },
  );

  test('Tab enters a radio group with no selection at its first enabled radio', async () => {
    await mount((k) =>
      k.h(k.RadioGroup, {
        name: 'Kind',
        value: 'gone',
        options: [
          { value: 'a', label: 'a', disabled: true },
          { value: 'b', label: 'b' },
        ],
      }),
    );
    await keys('Tab');
    expect(await focused()).toBe('b');
  });

  test.each(['ltr', 'rtl'])(
    'a tab bar’s arrows and indicator follow the direction, in %s',
    async (direction) => {
      await mount(
        (k) =>
          k.h(k.TabBar, {
            onValueChange: k.log('to'),
            items: ['a', 'b', 'c'].map((value) => ({ value, label: value })),
          }),
        { direction },
      );
      await keys(
        'Tab',
        'End',
        'Home',
        direction === 'rtl' ? 'ArrowLeft' : 'ArrowRight',
        direction === 'rtl' ? 'ArrowLeft' : 'ArrowRight',
      );
      expect(await calls()).toEqual([
        ['to', 'c'],
        ['to', 'a'],
        ['to', 'b'],
        ['to', 'c'],
      ]);
      const indicator = ui.page.getByRole('tab', { selected: true }).getByTestId('tab-indicator');
      await eventually(() => motion(indicator)).toEqual({ scale: 1, opacity: 1 });
      expect((await centre(indicator)).x < 195).toBe(direction === 'rtl');
    },
  );

  test('a select opens on its value, moves by arrows and letters, and returns the focus', async () => {
    await mount((k) =>
      k.h(
        k.Field,
        { label: 'Kind' },
        k.h(k.Select, {
          defaultValue: 'Cat',
          onValueChange: k.log('to'),
          onBlur: k.log('blur'),
          options: ['Dog', 'Cat', 'Dragon', 'Rabbit', 'Rat'].map((value) => ({
            value,
            label: value,
            disabled: value === 'Dragon',
          })),
        }),
      ),
    );
    await keys('Tab', 'ArrowDown');
    await eventually(focused).toBe('Cat');
    await keys('ArrowDown');
    expect(await focused()).toBe('Rabbit');
    await keys('Home', 'r', 'Enter');
    await eventually(() =>
      role('combobox', 'Kind').evaluate((element) => [
        element === document.activeElement,
        element.textContent,
      ]),
    ).toEqual([true, 'Rabbit']);
    await keys('Space');
    await role('listbox', 'Kind').waitFor();
    await keys('End', 'Space', 'Enter');
    await role('listbox').waitFor();
    await keys('Home', 'Escape');
    await role('listbox').waitFor({ state: 'detached' });
    expect(await calls()).toEqual([
      ['to', 'Rabbit'],
      ['to', 'Rat'],
    ]);
  });

  test('tags are added and removed without a pointer, and the focus is never lost', async () => {
    await mount((k) => k.h(k.TagInput, { accessibilityLabel: 'Tags', onValueChange: k.log('to') }));
    await keys('Tab', 'a', 'Enter', 'b', ',', 'c', 'Enter', 'Backspace', 'Tab', 'Enter');
    expect((await calls()).map(([, tags]) => String(tags))).toEqual(['a', 'a,b', 'a,b,c', 'a,b', 'b']);
    expect(await focused()).toBe('Tags');
  });

  test('a search bar submits on Enter and clears on Escape', async () => {
    await mount((k) => k.h(k.SearchBar, { onValueChange: k.log('to'), onSubmit: k.log('submit') }));
    await keys('Tab', 'a', 'Escape', 'b', 'Enter');
    expect(await calls()).toEqual([
      ['to', 'a'],
      ['to', ''],
      ['to', 'b'],
      ['submit', 'b'],
    ]);
  });

  test('the auth form moves on with Enter, and focuses its first error', async () => {
    await mount((k) => k.h(k.AuthForm, { onSubmit: k.log('submit') }));
    await keys('Tab', 'Enter', 'x', 'Enter');
    await ui.page.keyboard.type('a@b.co');
    await keys('Enter', 'Enter');
    expect(await calls()).toEqual([['submit', { mode: 'sign-in', email: 'a@b.co', password: 'x' }]]);
  });
});

describe('Dialog', () => {
  const opener = (k: Kit, autoFocus: boolean) => {
    const [open, setOpen] = k.React.useState(false);
    return [
      k.h(k.Button, { key: 1, onPress: () => setOpen(true) }, 'Open'),
      k.h(
        k.Dialog,
        { key: 2, open, onOpenChange: setOpen, title: 'Join', actions: k.h(k.Button, null, 'Send') },
        k.h(k.View, { style: { height: 300 } }),
        k.h(k.Input, { accessibilityLabel: 'Code', autoFocus }),
      ),
      k.h(k.Button, { key: 3 }, 'Behind'),
    ];
  };

  test.each([false, true])(
    'takes the focus, holds it both ways, and returns it (autoFocus: %s)',
    async (autoFocus) => {
      await mount(opener, { data: autoFocus });
      await keys('Tab', 'Enter');
      await role('dialog', 'Join').waitFor();
      await eventually(focused).toBe('Code');
      const visited = [];
      for (const key of ['Tab', 'Tab', 'Tab', 'Shift+Tab', 'Shift+Tab']) {
        await keys(key);
        visited.push(await focused());
      }
      expect(visited).toEqual(['Send', 'Close', 'Code', 'Close', 'Send']);
      await keys('Escape');
      await eventually(focused).toBe('Open');
    },
  );

  test('closes on a click outside, but not inside', async () => {
    await mount(opener, { data: false });
    await role('button', 'Open').click();
    await role('heading', 'Join').click();
    expect(await role('dialog').count()).toBe(1);
    await ui.page.mouse.click(10, 10);
    await role('dialog').waitFor({ state: 'detached' });
  });

  test('keeps the focused field visible when a keyboard shrinks the window', async () => {
    await mount(opener, { data: false });
    await role('button', 'Open').click();
    await eventually(focused).toBe('Code');
    await ui.page.setViewportSize({ width: 390, height: 300 });
    const onTop = () =>
      role('textbox').evaluate((input) => {
        const { x, bottom } = input.getBoundingClientRect();
        return document.elementFromPoint(x + 20, bottom - 4) === input;
      });
    try {
      await eventually(onTop).toBe(true);
    } finally {
      await ui.page.setViewportSize({ width: 390, height: 844 });
    }
  });
});

describe('Field', () => {
  const controls = {
    Input: 'textbox',
    TextArea: 'textbox',
    NumberInput: 'textbox',
    DateInput: 'textbox',
    TagInput: 'textbox',
    TimeInput: 'textbox',
    OtpInput: 'textbox',
    Stepper: 'spinbutton',
    DatePicker: 'combobox',
    DateRangePicker: 'combobox',
    Combobox: 'combobox',
    MultiCombobox: 'combobox',
    Select: 'combobox',
    Slider: 'slider',
    Checkbox: 'checkbox',
    Switch: 'switch',
    RadioGroup: 'radiogroup',
    RadioCardGroup: 'radiogroup',
    CheckboxCardGroup: 'group',
  };
  test.each(Object.entries(controls))(
    'labels, describes and marks a %s, which a ref or the label focuses',
    async (name, expected) => {
      await mount(
        (k, name) => {
          const child = {
            RadioGroup: k.Radio,
            RadioCardGroup: k.RadioCard,
            CheckboxCardGroup: k.CheckboxCard,
          }[name as string];
          const props = {
            ref: (control: Kit) => void (k.control = control),
            onBlur: k.log('blur'),
            ...(/Select|Combobox/.test(name) && { options: [] }),
          };
          return k.h(
            k.Field,
            { label: 'Kind', required: true, hint: 'A hint.', errorMessage: 'An error.' },
            k.h(k[name], props, child && k.h(child, { value: 'a', title: 'a', label: 'a' })),
          );
        },
        { data: name },
      );
      const control = role(expected, 'Kind');
      const described = await control.evaluate((element) =>
        element
          .getAttribute('aria-describedby')!
          .split(' ')
          .map((id) => document.getElementById(id)!.textContent),
      );
      expect(described).toEqual(['An error.', 'A hint.']);
      expect(await control.getAttribute('aria-invalid')).toBe('true');
      expect(await control.getAttribute('aria-required')).toBe(
        ['slider', 'group'].includes(expected) ? null : 'true',
      );

      const hasFocus = () => control.evaluate((element) => element.contains(document.activeElement));
      await ui.run((k) => k.control.focus());
      expect(await hasFocus()).toBe(true);
      await ui.page.getByText('A hint.').click();
      expect(await calls()).toEqual([['blur']]);
      await ui.page.getByText('Kind').click();
      expect(await hasFocus()).toBe(true);
    },
  );

  test('1,23 typed on a comma keypad is 1.23, and 1,234 gets a message', async () => {
    await mount((k) => k.h(k.NumberInput, { accessibilityLabel: 'Weight', onValueChange: k.log('to') }), {
      locale: 'en-US',
    });
    await role('textbox').pressSequentially('1,234');
    await role('textbox').blur();
    expect(await calls()).toEqual([
      ['to', 1],
      ['to', 1.2],
      ['to', 1.23],
      ['to', null, 'ambiguous'],
    ]);
    expect(await role('alert').textContent()).toContain('thousands or decimals');
  });

  test.each(['Pacific/Pago_Pago', 'Pacific/Tongatapu'])(
    'a date is the same day in %s',
    async (timezoneId) => {
      const on = await ui.open({ timezoneId });
      await mount(
        (k) =>
          k.h(k.DateInput, {
            accessibilityLabel: 'Born',
            defaultValue: '2020-03-01',
            onValueChange: k.log('to'),
          }),
        { on, locale: 'en-GB' },
      );
      expect(await on.getByRole('textbox').inputValue()).toBe('01/03/2020');
      await on.getByRole('textbox').fill('31/12/2021');
      expect(await on.evaluate('calls')).toEqual([['to', '2021-12-31']]);
      await on.context().close();
    },
  );
});

describe('looks', () => {
  test('text variants, sizes and headings have their type', async () => {
    await mount((k) => [
      ...[{}, { variant: 'caption' }, { variant: 'label' }, { size: 'lg', weight: 'bold' }].map(
        (props, key) => k.h(k.Text, { ...props, key, testID: 'text' }, 'Text'),
      ),
      ...[1, 2, 3, 4].map((level) => k.h(k.Heading, { level, key: `h${level}`, testID: 'text' }, 'Title')),
    ]);
    const type = await ui.page
      .getByTestId('text')
      .evaluateAll((all) =>
        all.map(
          (each) => `${each.tagName} ${getComputedStyle(each).fontSize} ${getComputedStyle(each).fontWeight}`,
        ),
      );
    expect(type).toEqual([
      'DIV 15px 400',
      'DIV 11px 400',
      'DIV 13px 500',
      'DIV 17px 700',
      'H1 30px 700',
      'H2 24px 700',
      'H3 20px 600',
      'H4 17px 600',
    ]);
  });

  test('a loading button keeps its width, name and focus, and ignores presses', async () => {
    await mount((k) => {
      const [loading, setLoading] = k.React.useState(false);
      return k.h(
        k.Button,
        { loading, loadingColor: 'red', onPress: () => (k.log('press')(), setLoading(true)) },
        'Save changes',
      );
    });
    const button = role('button', 'Save changes');
    const { width } = (await button.boundingBox())!;
    await keys('Tab', 'Enter', 'Enter');
    await button.click();
    expect([
      (await button.boundingBox())!.width,
      await button.getAttribute('aria-busy'),
      await calls(),
    ]).toEqual([width, 'true', [['press']]]);
    expect(await css(button.getByTestId('spinner').locator('div'), 'border-left-color')).toBe(
      'rgb(255, 0, 0)',
    );
  });

  test.each([
    ['left', 'ltr', -1, 0],
    ['right', 'ltr', 1, 0],
    ['top', 'ltr', 0, -1],
    ['bottom', 'ltr', 0, 1],
    ['left', 'rtl', 1, 0],
  ])('a button’s icon goes %s in %s', async (iconPosition, direction, x, y) => {
    await mount((k, iconPosition) => k.h(k.Button, { icon: k.HeartIcon, iconPosition }, 'Like'), {
      data: iconPosition,
      direction,
    });
    const [icon, text] = [
      await centre(role('button').locator('svg')),
      await centre(ui.page.getByText('Like', { exact: true })),
    ];
    const side = (offset: number) => (Math.abs(offset) < 2 ? 0 : Math.sign(offset));
    expect([side(icon.x - text.x), side(icon.y - text.y)]).toEqual([x, y]);
  });

  test('a button takes its shape, shadow, width and styles from its props', async () => {
    await mount((k) => [
      k.h(k.Button, { key: 1 }, 'Plain'),
      k.h(
        k.Button,
        { key: 2, shape: 'default', elevated: true, fullWidth: true, textStyle: { color: 'red' } },
        'Changed',
      ),
    ]);
    const look = (name: string) =>
      Promise.all([
        css(role('button', name), 'border-radius'),
        css(role('button', name), 'box-shadow'),
        css(role('button', name), 'width'),
        css(ui.page.getByText(name), 'color'),
      ]);
    expect(await look('Plain')).toEqual([
      '28px',
      'none',
      expect.stringMatching(/^\d\d\b/),
      'rgb(255, 255, 255)',
    ]);
    expect(await look('Changed')).toEqual([
      '8px',
      expect.stringContaining('16px'),
      '350px',
      'rgb(255, 0, 0)',
    ]);
  });

  test.each([
    ['Checkbox', { labelPosition: undefined }, -1],
    ['Checkbox', { labelPosition: 'left' }, 1],
    ['RadioCard', {}, 1],
    ['CheckboxCard', { indicatorPosition: 'start' }, -1],
  ])('the indicator of %s with %o is on its side, and swaps in right-to-left', async (name, props, side) => {
    for (const direction of ['ltr', 'rtl']) {
      await mount((k, [name, props]) => k.h(k[name], { label: 'Dog', title: 'Dog', ...props }), {
        data: [name, props],
        direction,
      });
      const offset =
        (await centre(ui.page.getByTestId('indicator'))).x - (await centre(ui.page.getByText('Dog'))).x;
      expect(Math.sign(offset)).toBe(direction === 'rtl' ? -side : side);
    }
  });

  test.each(['ltr', 'rtl'])('a card’s media may stand before its title, in %s', async (direction) => {
    await mount(
      (k) =>
        k.h(k.RadioCard, {
          title: 'Dog',
          mediaPosition: 'start',
          media: k.h(k.View, { testID: 'media', style: { flex: 1 } }),
        }),
      { direction },
    );
    const [media, title] = [
      await centre(ui.page.getByTestId('media')),
      await centre(ui.page.getByText('Dog')),
    ];
    expect([media.x < title.x, Math.abs(media.y - title.y) < 2]).toEqual([direction === 'ltr', true]);
  });

  test('a button’s image takes the size and colour of an icon', async () => {
    const uri = `data:image/svg+xml,${encodeURIComponent('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9"/></svg>')}`;
    await mount((k, uri) => k.h(k.Button, { icon: { uri } }, 'Feed'), { data: uri });
    await eventually(() => ui.page.locator('feFlood').getAttribute('flood-color')).toBe('#FFFFFF');
    expect(await role('button', 'Feed').locator('img').boundingBox()).toMatchObject({
      width: 20,
      height: 20,
    });
  });

  test('a selected card takes its selected scheme and variant', async () => {
    await mount((k) =>
      k.h(k.CheckboxCard, { title: 'Dog', selectedColorScheme: 'success', selectedVariant: 'filled' }),
    );
    const skin = ui.page.getByTestId('selected-skin');
    expect([await css(skin, 'opacity'), await css(ui.page.getByText('Dog'), 'color')]).toEqual([
      '0',
      'rgb(17, 17, 19)',
    ]);
    await role('checkbox').click();
    await eventually(() => css(skin, 'opacity')).toBe('1');
    expect([
      await css(skin.locator('div'), 'background-color'),
      await css(ui.page.getByText('Dog'), 'color'),
    ]).toEqual(['rgb(21, 115, 59)', 'rgb(255, 255, 255)']);
  });
});

describe('motion', () => {
  test('a swiper’s thumb grows while it is dragged', async () => {
    await mount((k) => k.h(k.Swiper));
    const thumb = ui.page.getByTestId('swiper-thumb');
    const { x, y } = await centre(thumb);
    await ui.page.mouse.move(x, y);
    await ui.page.mouse.down();
    await ui.page.mouse.move(x + 40, y, { steps: 4 });
    await eventually(() => motion(thumb)).toEqual({ scale: 1.1, opacity: 1 });
    await ui.page.mouse.up();
    await eventually(() => motion(thumb)).toEqual({ scale: 1, opacity: 1 });
  });

  test.each([
    ['Checkbox', { scale: 0.7, opacity: 1 }],
    ['Radio', { scale: 0.7, opacity: 1 }],
    ['RadioCard', { scale: 0.98, opacity: 0.8 }],
    ['CheckboxCard', { scale: 0.96, opacity: 0.7 }],
  ])('%s springs to %o while pressed, and its mark then grows and fades in', async (name, pressed) => {
    await mount((k, name) => k.h(k[name], { label: 'Dog', title: 'Dog', testID: 'control' }), { data: name });
    const control = ui.page.getByTestId('control');
    const moving = name.endsWith('Card') ? control : control.getByTestId('indicator').locator('..');
    expect(await motion(control.getByTestId('indicator-mark'))).toEqual({ scale: 0.3, opacity: 0 });
    await control.hover();
    await ui.page.mouse.down();
    await eventually(() => motion(moving)).toEqual(pressed);
    await ui.page.mouse.up();
    await eventually(() => motion(moving)).toEqual({ scale: 1, opacity: 1 });
    await eventually(() => motion(control.getByTestId('indicator-mark'))).toEqual({ scale: 1, opacity: 1 });
  });

  test('with reduced motion, nothing passes through a state in between', async () => {
    const on = await ui.open({ reducedMotion: 'reduce' });
    await mount(
      (k) => [
        k.h(k.Checkbox, { key: 1, label: 'Fed' }),
        k.h(k.Switch, { key: 2, label: 'On' }),
        k.h(k.Loading, { key: 3 }),
      ],
      { on },
    );
    await on.evaluate(`window.seen = new Set();
      new MutationObserver((changes) => changes.forEach(({ target }) => seen.add(target.style.transform))).observe(document.body, { subtree: true, attributeFilter: ['style'] })`);
    await on.getByRole('checkbox').click({ delay: 100 });
    await on.getByRole('switch').click();
    await eventually(() => on.evaluate('[...seen]')).toContain('translateX(20px)');
    const seen: string[] = await on.evaluate('[...seen]');
    expect(seen.filter((transform) => !['scale(1)', 'translateX(20px)'].includes(transform))).toEqual([]);
    await on.context().close();
  });
});

test('a toast appears in a live region, lets clicks through beside it, and its action works by keyboard', async () => {
  await mount((k) => {
    const Show = () => {
      const toast = k.useToast();
      return k.h(
        k.Button,
        { onPress: () => toast.show({ title: 'Saved', action: { label: 'Undo', onPress: k.log('undo') } }) },
        'Save',
      );
    };
    return k.h(k.ToastProvider, { position: 'bottom' }, k.h(Show));
  });
  await role('button', 'Save').click();
  expect(await ui.page.locator('[aria-live=polite]').getByRole('status').textContent()).toContain('Saved');
  const { y } = await centre(role('status'));
  expect(
    await ui.page.evaluate((top) => document.elementFromPoint(8, top)!.closest('[aria-live]') === null, y),
  ).toBe(true);
  await keys('Tab', 'Enter');
  await role('status').waitFor({ state: 'detached' });
  expect(await calls()).toEqual([['undo']]);
});

test('a list of 5,000 mounts few rows, scrolls on, and re-renders only a changed or added one', async () => {
  await mount((k) => {
    const [data, setData] = k.React.useState(() =>
      Array.from({ length: 5000 }, (_, id) => ({ id: String(id), name: `Pet ${id}` })),
    );
    k.setData = setData;
    const renderItem = k.React.useCallback(
      ({ item }: Kit) => (k.log(item.name)(), k.h(k.ListItem, { title: item.name, onPress() {} })),
      [k],
    );
    return k.h(k.ListLayout, { title: 'Pets', data, renderItem });
  });
  // The last mounted row is pushed out by the insert, and may be mounted again as the window grows.
  await ui.page.getByText('Pet 25', { exact: true }).waitFor();
  await ui.run((k) =>
    k.setData((pets: Kit[]) => [
      { id: 'new', name: 'Added' },
      ...pets.map((pet) => (pet.id === '3' ? { ...pet, name: 'Edited' } : pet)),
    ]),
  );
  await ui.page.getByText('Edited').waitFor();
  const rendered = (await calls()).flat().filter((name) => !(Number(String(name).slice(4)) >= 25));
  expect(rendered).toEqual([...new Set(rendered)]);
  expect(rendered).toContain('Added');
  await ui.page.getByText('Edited').hover();
  await eventually(
    async () => (await ui.page.mouse.wheel(0, 600), ui.page.getByText('Pet 150', { exact: true }).count()),
  ).toBe(1);
  expect(await role('button').count()).toBeLessThan(150);
});
