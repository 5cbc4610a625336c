import { useLayoutEffect, useRef, type ReactElement, type ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import { elementOf } from '../behaviour/dom.ts';
import { DetailPaneContext } from '../behaviour/pane.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { useWindowUnder } from '../behaviour/window-size.ts';
import { TabBar, type TabBarProps } from '../organisms/tab-bar.tsx';
import { Screen } from '../parts/screen.tsx';

export interface AppLayoutProps<Value extends string = string> extends Omit<
  TabBarProps<Value>,
  'orientation'
> {
  /** The current section's screen, or a navigator. With `null`, `detail` has the whole width. */
  children: ReactNode;
  /** The screen of the item that is open. From 1,024 points of width it stands beside `children`, and under that it replaces them. */
  detail?: ReactNode;
  /** Stands beside `children` in a wide window while there is no `detail`, usually an EmptyState. */
  emptyDetail?: ReactNode;
}

/** The frame of a whole app: a tab bar on a phone, and from 768 points of width a rail at the side. */
export function AppLayout<Value extends string = string>(props: AppLayoutProps<Value>): ReactElement {
  useRestyle();
  const { children, detail, emptyDetail, style, testID, defaultValue, onValueChange, ...tabs } = props;
  const strings = useStrings();
  const first = tabs.items.find((item) => !item.disabled)?.value;
  const [value, setValue] = useControllableState(tabs.value, (defaultValue ?? first) as Value, onValueChange);
  const rail = !useWindowUnder('width', 768);
  const split = !useWindowUnder('width', 1024) && Boolean(children) && Boolean(detail || emptyDetail);
  const bar = (
    <TabBar {...tabs} value={value} onValueChange={setValue} orientation={rail ? 'vertical' : 'horizontal'} />
  );
  const pane = useRef<View>(null);
  // Not as a prop, for which React Native Web would change the element, and so mount the screen afresh.
  useLayoutEffect(() => elementOf(pane.current)?.setAttribute('role', split ? 'region' : 'main'));

  // Each part keeps its place in the tree at every width, so that no screen loses its state.
  return (
    <View testID={testID} style={[styles.app(rail), style]}>
      {rail ? bar : null}
      <View style={split ? styles.list : detail ? styles.hidden : styles.fill}>{children}</View>
      {detail || split ? (
        <View ref={pane} aria-label={split ? strings.details : undefined} style={styles.fill}>
          <DetailPaneContext value={split ? 'beside' : 'alone'}>
            {detail || (
              <Screen>
                <View style={styles.centre}>{emptyDetail}</View>
              </Screen>
            )}
          </DetailPaneContext>
        </View>
      ) : null}
      {rail || detail ? null : bar}
    </View>
  );
}

const styles = StyleSheet.create(({ metrics, colors, border }) => ({
  app: (rail: boolean) => ({ flex: 1, flexDirection: rail ? 'row' : 'column' }),
  fill: { flex: 1 },
  hidden: { display: 'none' },
  list: {
    width: metrics.fontSize.md * 28,
    maxWidth: '45%',
    borderEndWidth: border.thin,
    borderColor: colors.border.subtle,
  },
  centre: { flex: 1, justifyContent: 'center' },
}));
