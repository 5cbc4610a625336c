// Mounts 1,000 ListItems in Chromium, against the same rows written with React Native's own StyleSheet.
// Run with: npx tsx bench/list-rows.ts
import { openStorybook } from '../test/ui/storybook.ts';

const ROWS = 1000;
const ROUNDS = 21;

const storybook = await openStorybook();
const page = await storybook.open('harness--mount');
await page.waitForFunction('window.kit');

const medians: Record<string, Record<'kit' | 'plain', number>> = await page.evaluate(`(async () => {
  const { h, ListItem, ThemeProvider, plain: { Pressable, StyleSheet, Text, View } } = kit;
  mount(h(ListItem, { title: 'Probe', testID: 'probe' }));
  const font = { fontFamily: getComputedStyle(document.querySelector('[data-testid=probe] [dir]')).fontFamily };
  const styles = StyleSheet.create({
    row: { flexDirection: 'row', alignItems: 'center', gap: 12, minHeight: 56, paddingHorizontal: 16, paddingVertical: 12 },
    text: { flex: 1 },
    title: { ...font, fontSize: 15, lineHeight: 21, fontWeight: '500', color: '#111113' },
    description: { ...font, fontSize: 13, lineHeight: 18, color: '#4B4B53' },
    chevron: { width: 8, height: 8, marginEnd: 4, borderTopWidth: 2, borderEndWidth: 2, borderColor: '#888891', transform: 'rotate(45deg)' },
  });
  const PlainItem = ({ title, description, onPress }) =>
    h(onPress ? Pressable : View, { style: styles.row, ...(onPress && { role: 'button', onPress }) },
      h(View, { style: styles.text }, h(Text, { style: styles.title }, title), h(Text, { style: styles.description }, description)),
      onPress && h(View, { style: styles.chevron }));

  const result = {};
  for (const [kind, onPress] of [['static', undefined], ['pressable', () => {}]]) {
    const times = {};
    for (let round = -3; round < ${ROUNDS}; round++) {
      for (const [name, Item] of [['kit', ListItem], ['plain', PlainItem]]) {
        mount(h(ThemeProvider));
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 50)));
        const rows = Array.from({ length: ${ROWS} }, (_, key) => h(Item, { key, title: 'Pet ' + key, description: 'Beagle', onPress }));
        const start = performance.now();
        mount(h(ThemeProvider, null, rows));
        const script = performance.now() - start;
        document.body.getBoundingClientRect();
        if (round < 0) continue;
        ((times[kind + ', script only'] ??= {})[name] ??= []).push(script);
        ((times[kind + ', with layout'] ??= {})[name] ??= []).push(performance.now() - start);
      }
    }
    const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
    for (const [row, { kit, plain }] of Object.entries(times)) result[row] = { kit: median(kit), plain: median(plain) };
  }
  return result;
})()`);
await storybook.close();

for (const [rows, { kit, plain }] of Object.entries(medians)) {
  console.log(
    `${rows}: ListItem ${kit.toFixed(1)} ms, plain ${plain.toFixed(1)} ms, ratio ${(kit / plain).toFixed(2)}`,
  );
}
