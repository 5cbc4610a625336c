import { useLayoutEffect, useState, type ReactElement, type ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import { MotionView } from '../behaviour/motion.ts';
import { swallowClick } from '../behaviour/swallow-click.ts';
import { useDraggedRow, useDragOrder, type DragOrder } from '../behaviour/use-drag-order.ts';
import { DragHandle } from '../parts/drag-handle.tsx';
import { SpokenText } from '../parts/spoken-text.tsx';
import type { CommonProps } from '../props/vocabulary.ts';
import { floatingBox } from '../styling/floating-box.ts';

export interface SortableListProps<Item> extends CommonProps {
  items: readonly Item[];
  /** What stands beside an item's handle. */
  renderItem: (info: { item: Item; index: number }) => ReactNode;
  /** A key that stays with the item as it moves. */
  keyExtractor: (item: Item, index: number) => string;
  /** The item's name for screen readers. */
  labelExtractor: (item: Item, index: number) => string;
  /** Given the items in their new order. */
  onReorder: (items: Item[], move: { from: number; to: number }) => void;
  disabled?: boolean;
  accessibilityLabel?: string;
}

const GAP = 8;

/** A short list that the user puts in order. */
export function SortableList<Item>(props: SortableListProps<Item>): ReactElement {
  const { items, renderItem, keyExtractor, labelExtractor, onReorder, disabled = false } = props;
  const strings = useStrings();
  const order = useDragOrder();
  const [news, setNews] = useState<{ text?: string }>({});
  // With the render that shows the new order, so that no row jumps back in between.
  useLayoutEffect(() => order.held.set(null), [order.held, news]);

  const move = (from: number, to: number): void => {
    if (from === to) return setNews({ ...news });
    const next = [...items];
    next.splice(to, 0, ...next.splice(from, 1));
    setNews({ text: strings.moved(labelExtractor(items[from]!, from), to + 1, items.length) });
    onReorder(next, { from, to });
  };
  const keys = items.map(keyExtractor);
  return (
    <View testID={props.testID} style={props.style}>
      {items.length > 0 ? (
        <View role="list" aria-label={props.accessibilityLabel} style={styles.list}>
          {items.map((item, index) => (
            <Row
              key={keys[index]}
              {...{ order, keys, index }}
              label={labelExtractor(item, index)}
              disabled={disabled || items.length < 2}
              onMove={(to) => move(index, to)}
            >
              {renderItem({ item, index })}
            </Row>
          ))}
        </View>
      ) : null}
      <SpokenText>{news.text}</SpokenText>
    </View>
  );
}

interface RowProps {
  order: DragOrder;
  keys: readonly string[];
  index: number;
  label: string;
  disabled: boolean;
  onMove(to: number): void;
  children: ReactNode;
}

function Row({ order, keys, index, label, disabled, onMove, children }: RowProps): ReactElement {
  useRestyle();
  const [lifted, setLifted] = useState(false);
  const { drag, shift } = useDraggedRow(order, {
    ...{ index, keys, disabled, gap: GAP },
    onLift: () => setLifted(true),
    onDrop(to) {
      swallowClick();
      setLifted(false);
      onMove(to);
    },
  });
  return (
    <MotionView
      role="listitem"
      onLayout={({ nativeEvent }) => order.noteHeight(keys[index]!, nativeEvent.layout.height)}
      style={[styles.row, lifted && styles.lifted, shift]}
    >
      <DragHandle {...{ label, index, disabled, drag, onMove }} count={keys.length} />
      <View style={styles.content}>{children}</View>
    </MotionView>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius } = theme.metrics;
  return {
    list: { gap: GAP },
    row: {
      flexDirection: 'row',
      alignItems: 'center',
      gap: spacing.p4,
      padding: spacing.p4,
      borderRadius: borderRadius.lg,
      borderWidth: theme.border.thin,
      borderColor: theme.colors.border.subtle,
      backgroundColor: theme.colors.background.surface,
    },
    lifted: { ...floatingBox(theme), boxShadow: theme.shadow.md },
    content: { flex: 1 },
  };
});
