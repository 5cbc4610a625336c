// Mounts 1,000 ListItems in Chromium, against the same rows written with React Native's own StyleSheet.
// The page is Storybook's production build. The last line printed is JSON, for pressable rows.
import { tsImport } from 'tsx/esm/api';

const { openStorybook } = await tsImport('../../test/ui/storybook.ts', import.meta.url);

/** Runs in the page. Gives the median milliseconds from the start of the render to the end of layout. */
async function measure({ count, rounds, pressable }) {
  const { kit, mount } = window;
  const { h, ListItem, ThemeProvider } = kit;
  const { Pressable, StyleSheet, Text, View } = kit.plain;

  mount(h(ListItem, { title: 'Probe', testID: 'probe' }));
  const { fontFamily } = getComputedStyle(document.querySelector('[data-testid=probe] [dir]'));
  const styles = StyleSheet.create({
    row: {
      flexDirection: 'row',
      alignItems: 'center',
      gap: 12,
      minHeight: 56,
      paddingHorizontal: 16,
      paddingVertical: 12,
    },
    text: { flex: 1 },
    title: { fontFamily, fontSize: 15, lineHeight: 21, fontWeight: '500', color: '#111113' },
    description: { fontFamily, fontSize: 13, lineHeight: 18, color: '#4B4B53' },
    chevron: {
      width: 8,
      height: 8,
      marginEnd: 4,
      borderTopWidth: 2,
      borderEndWidth: 2,
      borderColor: '#888891',
      transform: 'rotate(45deg)',
    },
  });
  const PlainItem = ({ title, description, onPress }) =>
    h(
      onPress ? Pressable : View,
      { style: styles.row, ...(onPress && { role: 'button', onPress }) },
      h(
        View,
        { style: styles.text },
        h(Text, { style: styles.title }, title),
        h(Text, { style: styles.description }, description),
      ),
      onPress && h(View, { style: styles.chevron }),
    );

  const onPress = pressable ? () => {} : undefined;
  const times = { plain: [], kit: [] };
  const shapes = new Set();
  for (let round = -3; round < rounds; round++) {
    for (const name of round % 2 ? ['plain', 'kit'] : ['kit', 'plain']) {
      mount(h(ThemeProvider));
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 50)));
      const Item = name === 'kit' ? ListItem : PlainItem;
      const rows = Array.from({ length: count }, (_, key) =>
        h(Item, { key, title: `Pet ${key}`, description: 'Beagle', onPress }),
      );
      const start = performance.now();
      mount(h(ThemeProvider, null, h(View, { id: 'rows' }, rows)));
      const list = document.getElementById('rows');
      const height = list.offsetHeight;
      if (round >= 0) times[name].push(performance.now() - start);
      if (list.children.length !== count)
        throw new Error(`${name} mounted ${list.children.length} rows, not ${count}.`);
      shapes.add(`${list.querySelectorAll('*').length} elements, ${height} px`);
    }
  }
  if (shapes.size > 1) throw new Error(`The two lists differ: ${[...shapes].join(' against ')}.`);
  const median = (values) => Number(values.sort((a, b) => a - b)[values.length >> 1].toFixed(1));
  return { plain: median(times.plain), kit: median(times.kit) };
}

const storybook = await openStorybook();
try {
  const page = await storybook.open('harness--mount');
  await page.waitForFunction('window.kit');
  let result;
  for (const pressable of [false, true]) {
    result = await page.evaluate(measure, { count: 1000, rounds: 21, pressable });
    const ratio = (result.kit / result.plain).toFixed(2);
    console.log(
      `${pressable ? 'Pressable' : 'Static'} rows: ListItem ${result.kit} ms, plain ${result.plain} ms, ratio ${ratio}`,
    );
  }
  console.log(JSON.stringify(result));
} finally {
  await storybook.close();
}
