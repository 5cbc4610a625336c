import { ArrowDownIcon } from 'phosphor-react-native/src/icons/ArrowDown';
import { ArrowUpIcon } from 'phosphor-react-native/src/icons/ArrowUp';
import { ArrowsDownUpIcon } from 'phosphor-react-native/src/icons/ArrowsDownUp';
import { useEffect, useMemo, useRef, type ReactElement, type ReactNode } from 'react';
import { FlatList, Platform, Pressable, ScrollView, View } from 'react-native';
import { StyleSheet, useLocale, useRestyle, useStrings } from '../../theme/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { Surface } from '../atoms/surface.tsx';
import { Text } from '../atoms/text.tsx';
import { onWeb } from '../behaviour/on-web.ts';
import { sortedBy, type Comparable } from '../behaviour/sorted-by.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { useListGrowth } from '../behaviour/use-list-growth.ts';
import { useRowHeight } from '../behaviour/use-row-height.ts';
import type { CommonProps } from '../props/vocabulary.ts';
import { focusRing } from '../styling/focus-ring.ts';

export interface TableColumn<Item> {
  key: string;
  title: string;
  /** What the cell shows. Text is cut to one line. */
  render: (item: Item) => ReactNode;
  /** Makes the column sortable. Text sorts in the locale's order, and empty values go last. */
  sortBy?: (item: Item) => Comparable;
  /** `end` suits numbers. */
  align?: 'start' | 'end';
  /** The least width, in letters, and the column's share of any room to spare. 8 by default. */
  width?: number;
}

export interface TableSort {
  key: string;
  direction: 'asc' | 'desc';
}

export interface TableProps<Item> extends CommonProps {
  data: readonly Item[];
  columns: readonly TableColumn<Item>[];
  /** The table's name for screen readers. */
  accessibilityLabel: string;
  /** The item's `id` by default, or else its index. */
  keyExtractor?: (item: Item, index: number) => string;
  /** `null` for the order of `data`. */
  sort?: TableSort | null;
  defaultSort?: TableSort;
  onSortChange?: (sort: TableSort) => void;
  /** Shown when there are no items. */
  empty?: ReactNode;
}

/** Rows and sortable columns. It mounts only the rows in sight, and scrolls sideways when it is too narrow. */
export function Table<Item>(props: TableProps<Item>): ReactElement {
  useRestyle();
  const { data, columns, accessibilityLabel, keyExtractor, onSortChange } = props;
  const locale = useLocale();
  const [sort, setSort] = useControllableState<TableSort | null>(
    props.sort,
    props.defaultSort ?? null,
    (next) => onSortChange?.(next!),
  );
  const sortBy = columns.find(({ key }) => key === sort?.key)?.sortBy;
  const descending = sort?.direction === 'desc';
  const rows = useMemo(
    () => (sortBy ? sortedBy(data, sortBy, descending, locale) : data),
    [data, sortBy, descending, locale],
  );
  const { onLayout, getItemLayout } = useRowHeight();
  useListGrowth();
  const list = useRef<FlatList<Item>>(null);
  useEffect(() => list.current?.scrollToOffset({ offset: 0, animated: false }), [sort?.key, descending]);
  const letters = columns.reduce((sum, { width = 8 }) => sum + width, 0);

  const renderRow = ({ item, index }: { item: Item; index: number }): ReactElement => (
    <View
      {...onWeb({ role: 'row', 'aria-rowindex': index + 2 })}
      onLayout={index === 0 ? onLayout : undefined}
      style={styles.row}
    >
      {columns.map(({ key, title, render, align = 'start', width = 8 }, column) => {
        const content = render(item);
        const isText = typeof content === 'string' || typeof content === 'number';
        return (
          <View
            key={key}
            {...onWeb({ role: column === 0 ? 'rowheader' : 'cell' })}
            style={[styles.column(width), styles.cell(align)]}
          >
            {isText ? (
              // Devices have no tables, so each cell names its column.
              <Text
                numberOfLines={1}
                weight={column === 0 ? 'medium' : 'regular'}
                aria-label={Platform.OS === 'web' ? undefined : `${title}: ${content}`}
                style={styles.text}
              >
                {content}
              </Text>
            ) : (
              content
            )}
          </View>
        );
      })}
    </View>
  );

  return (
    <Surface radius="xl" padding="none" border testID={props.testID} style={[styles.frame, props.style]}>
      <ScrollView horizontal contentContainerStyle={styles.grow}>
        <View
          {...onWeb({ role: 'table', 'aria-label': accessibilityLabel, 'aria-rowcount': rows.length + 1 })}
          style={styles.table(letters, columns.length)}
        >
          <View {...onWeb({ role: 'row', 'aria-rowindex': 1 })} style={styles.header}>
            {columns.map((column) => (
              <Header
                key={column.key}
                column={column}
                direction={column.key === sort?.key ? sort.direction : undefined}
                onSort={(direction) => setSort({ key: column.key, direction })}
              />
            ))}
          </View>
          {rows.length > 0 ? (
            <FlatList
              ref={list}
              // A tab stop, so that keys can scroll it.
              {...onWeb({ role: 'rowgroup', tabIndex: 0 })}
              data={rows}
              renderItem={renderRow}
              keyExtractor={keyExtractor}
              getItemLayout={getItemLayout}
              initialNumToRender={16}
              windowSize={5}
              style={styles.body}
            />
          ) : null}
        </View>
      </ScrollView>
      {rows.length === 0 ? props.empty : null}
    </Surface>
  );
}

interface HeaderProps<Item> {
  column: TableColumn<Item>;
  direction: TableSort['direction'] | undefined;
  onSort(direction: TableSort['direction']): void;
}

function Header<Item>({
  column: { title, sortBy, align = 'start', width = 8 },
  direction,
  onSort,
}: HeaderProps<Item>): ReactElement {
  useRestyle();
  const strings = useStrings();
  const order = direction && ({ asc: 'ascending', desc: 'descending' } as const)[direction];
  const text = (
    <Text
      size="sm"
      weight="semibold"
      color={direction ? 'primary' : 'secondary'}
      align={align}
      style={styles.title}
    >
      {title}
    </Text>
  );
  return (
    <View {...onWeb({ role: 'columnheader', 'aria-sort': order })} style={styles.column(width)}>
      {sortBy ? (
        <Pressable
          role="button"
          aria-valuetext={Platform.OS !== 'web' && order ? strings[order] : undefined}
          onPress={() => onSort(direction === 'asc' ? 'desc' : 'asc')}
          style={[styles.cell(align), styles.sorter]}
        >
          {text}
          <Icon
            icon={direction ? { asc: ArrowUpIcon, desc: ArrowDownIcon }[direction] : ArrowsDownUpIcon}
            size="xs"
            weight="bold"
            color={direction ? 'accent' : 'muted'}
          />
        </Pressable>
      ) : (
        <View style={styles.cell(align)}>{text}</View>
      )}
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, fontSize, touchTarget } = theme.metrics;
  const letter = fontSize.md * 0.6;
  return {
    frame: { flexShrink: 1, overflow: 'hidden' },
    grow: { flexGrow: 1 },
    table: (letters: number, count: number) => ({
      flexGrow: 1,
      width: letters * letter + count * 2 * spacing.p12,
    }),
    header: { flexDirection: 'row', backgroundColor: theme.colors.background.surfaceAlt },
    body: { _web: { '_focus-visible': focusRing(theme, 'inside') } },
    row: { flexDirection: 'row', borderTopWidth: theme.border.thin, borderColor: theme.colors.border.subtle },
    column: (width: number) => ({
      flexGrow: width,
      flexShrink: 1,
      flexBasis: width * letter + 2 * spacing.p12,
    }),
    cell: (align: 'start' | 'end') => ({
      flexDirection: 'row',
      alignItems: 'center',
      justifyContent: align === 'end' ? 'flex-end' : 'flex-start',
      gap: spacing.p4,
      minHeight: touchTarget,
      paddingHorizontal: spacing.p12,
      paddingVertical: spacing.p8,
    }),
    sorter: { flexGrow: 1, _web: { '_focus-visible': focusRing(theme, 'inside') } },
    title: { flexShrink: 1 },
    text: { flexShrink: 1, fontVariant: ['tabular-nums'] },
  };
});
