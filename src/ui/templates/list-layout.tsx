import { memo, useCallback, useRef, useState, type ReactElement, type ReactNode } from 'react';
import { FlatList, View, type FlatListProps, type ListRenderItem } from 'react-native';
import { bareStyle, StyleSheet, useRestyle } from '../../theme/index.ts';
import { Loading } from '../atoms/loading.tsx';
import { useFreshList } from '../behaviour/use-fresh-list.ts';
import { useListGrowth } from '../behaviour/use-list-growth.ts';
import { useRowHeight } from '../behaviour/use-row-height.ts';
import { rowMark, useRowKeys } from '../behaviour/use-row-keys.ts';
import { TopNavBar, type TopNavBarProps } from '../organisms/top-nav-bar.tsx';
import { BareView } from '../parts/bare.ts';
import { Main, Screen } from '../parts/screen.tsx';
import { UniformCell } from '../parts/uniform-cell.tsx';
import { column } from '../styling/column.ts';

export interface ListLayoutProps<Item> extends TopNavBarProps {
  data: readonly Item[];
  /** While this function stays the same, a row renders again only when its item is a new object. */
  renderItem: (info: { item: Item }) => ReactNode;
  /** The item's `id` by default, or else its index. */
  keyExtractor?: (item: Item, index: number) => string;
  /** Stays above the rows, such as a SearchBar. */
  header?: ReactNode;
  /** Stays under the rows. */
  footer?: ReactNode;
  /** Shown when there are no items, usually an EmptyState. */
  empty?: ReactNode;
  /** Shows a spinner while there are no items. */
  loading?: boolean;
  /** Says that the rows are all of one height, which lets End and the scroll bar jump straight to any of them. */
  uniformRows?: boolean;
  /** The list goes back to its top when this changes. Give it the search text. */
  scrollKey?: string;
  /** Passed to the FlatList, for `onEndReached`, `onRefresh` and the like. */
  listProps?: Partial<Omit<FlatListProps<Item>, 'data' | 'renderItem' | 'keyExtractor'>>;
}

/** A screen for a list of any length. Only the rows near the viewport are mounted. */
export function ListLayout<Item>(props: ListLayoutProps<Item>): ReactElement {
  useRestyle();
  const { data, renderItem, keyExtractor, header, footer, empty, loading, listProps, ...others } = props;
  const { uniformRows, scrollKey, style, testID, ...bar } = others;
  const list = useRef<FlatList<Item>>(null);
  const { onLayout, getItemLayout } = useRowHeight();
  useRowKeys(() => list.current?.getScrollableNode() as HTMLElement | undefined, data.length);
  useListGrowth();
  const { fresh, onScroll } = useFreshList(list, scrollKey);
  const [height, setHeight] = useState(0);
  // While a search is typed, only the rows in sight are worth mounting.
  const rowHeight = fresh && uniformRows && height > 0 ? getItemLayout?.(data, 0).length : undefined;
  const inSight = rowHeight ? Math.ceil(height / rowHeight) : undefined;

  const last = data.length - 1;
  const renderRow = useCallback<ListRenderItem<Item>>(
    ({ item, index }) =>
      inSight && index >= inSight ? (
        // The FlatList narrows its window only later, and would first fill the old one with new rows.
        // eslint-disable-next-line haversack/no-inline-styles -- a class that comes and goes restyles the whole page
        <BareView style={{ height: rowHeight }} />
      ) : (
        // The first row is taller by its top edge.
        <BareView
          {...rowMark(index)}
          onLayout={uniformRows && index === 1 ? onLayout : undefined}
          style={bareStyle(styles.column)}
        >
          <BareView
            style={bareStyle([styles.row, index === 0 && styles.first, index === last && styles.last])}
          >
            <Row item={item} renderItem={renderItem as RowProps['renderItem']} />
          </BareView>
        </BareView>
      ),
    [renderItem, last, uniformRows, onLayout, inSight, rowHeight],
  );
  return (
    <Screen title={bar.title} style={style} testID={testID}>
      <Bar {...bar} />
      <Main footer={footer}>
        {header ? <View style={[styles.column, styles.header]}>{header}</View> : null}
        <FlatList
          ref={list}
          getItemLayout={uniformRows ? getItemLayout : undefined}
          CellRendererComponent={uniformRows ? UniformCell : undefined}
          initialNumToRender={inSight ?? 16}
          windowSize={fresh ? 1 : 7}
          keyboardShouldPersistTaps="handled"
          contentContainerStyle={styles.content}
          ListEmptyComponent={<View style={styles.empty}>{loading ? <Loading size="lg" /> : empty}</View>}
          ListFooterComponent={<View style={styles.end} />}
          {...listProps}
          onLayout={(event) => {
            setHeight(event.nativeEvent.layout.height);
            listProps?.onLayout?.(event);
          }}
          onScroll={(event) => {
            onScroll(event);
            listProps?.onScroll?.(event);
          }}
          data={data}
          renderItem={renderRow}
          keyExtractor={keyExtractor}
        />
      </Main>
    </Screen>
  );
}

// Each answer to a search renders the layout again.
const Bar = memo(TopNavBar);

interface RowProps {
  item: unknown;
  renderItem: (info: { item: unknown }) => ReactNode;
}

// It is not told its index, so inserting one item does not re-render every row after it.
const Row = memo(function Row({ item, renderItem }: RowProps): ReactNode {
  return renderItem({ item });
});

const styles = StyleSheet.create((theme, rt) => {
  const { spacing, borderRadius } = theme.metrics;
  return {
    column: { ...column(theme) },
    header: { gap: spacing.p8, paddingTop: spacing.p4, paddingBottom: spacing.p12 },
    content: { flexGrow: 1 },
    row: {
      overflow: 'hidden',
      borderWidth: theme.border.thin,
      borderTopWidth: 0,
      borderColor: theme.colors.border.subtle,
      backgroundColor: theme.colors.background.surface,
      boxShadow: theme.shadow[theme.effects.inked ? 'sm' : 'none'],
    },
    first: {
      borderTopWidth: theme.border.thin,
      borderTopLeftRadius: borderRadius.xl,
      borderTopRightRadius: borderRadius.xl,
    },
    last: { borderBottomLeftRadius: borderRadius.xl, borderBottomRightRadius: borderRadius.xl },
    empty: { flexGrow: 1, justifyContent: 'center' },
    end: { height: rt.insets.bottom + spacing.p24 },
  };
});
