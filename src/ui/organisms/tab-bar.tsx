import type { ReactElement } from 'react';
import { Pressable, View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Badge } from '../atoms/badge.tsx';
import { Icon } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { MotionView, useReveal } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { useTabList } from '../behaviour/use-tab-list.ts';
import { useShortWindow } from '../behaviour/window-size.ts';
import { useBar } from '../overlay/use-bar.ts';
import { backdropFilter, Blur } from '../parts/blur.tsx';
import type { TabItem } from '../props/tab-item.ts';
import { column } from '../styling/column.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { shapeRadius } from '../styling/shape-radius.ts';
import type { CommonProps } from '../props/vocabulary.ts';

export type { TabItem };

export interface TabBarProps<Value extends string = string> extends CommonProps {
  items: readonly TabItem<Value>[];
  value?: Value;
  /** The first item by default. */
  defaultValue?: Value;
  onValueChange?: (value: Value) => void;
  /** `vertical` makes it a rail, for the side of a wide window. @default 'horizontal' */
  orientation?: 'horizontal' | 'vertical';
  accessibilityLabel?: string;
}

/** The app's main sections, along the bottom of the screen. It is one tab stop, and the arrow keys switch tabs. */
export function TabBar<Value extends string = string>({
  items,
  accessibilityLabel,
  style,
  testID,
  ...state
}: TabBarProps<Value>): ReactElement {
  useRestyle();
  const rail = state.orientation === 'vertical';
  const { value, list, tab } = useTabList({ items, ...state }, rail);
  const short = useShortWindow() && !rail;
  const bar = useBar('bottom');
  return (
    <View
      ref={rail ? undefined : bar}
      {...onWeb({ role: 'navigation', 'aria-label': accessibilityLabel })}
      testID={testID}
      style={[styles.surface, rail ? styles.rail : styles.bar, style]}
    >
      <Blur radius="none" />
      <View
        {...list}
        aria-label={accessibilityLabel}
        style={rail ? styles.railTabs : [styles.tabs, short && styles.flush]}
      >
        {items.map((item) => (
          <Tab
            key={item.value}
            item={item}
            selected={item.value === value}
            short={short}
            rail={rail}
            pressable={tab(item)}
          />
        ))}
      </View>
    </View>
  );
}

interface TabProps {
  item: TabItem;
  selected: boolean;
  /** The label goes beside the icon, to leave a short window its height. */
  short: boolean;
  rail: boolean;
  pressable: object;
}

function Tab({
  item: { label, icon, badge, disabled },
  selected,
  short,
  rail,
  pressable,
}: TabProps): ReactElement {
  useRestyle();
  const reveal = useReveal(selected, 0.6);
  const text = (
    <Text
      size={icon ? 'xs' : 'sm'}
      weight={selected ? 'bold' : 'medium'}
      color={selected ? 'accent' : 'secondary'}
      align="center"
      style={styles.label}
    >
      {label}
    </Text>
  );
  return (
    <Pressable
      {...pressable}
      style={[styles.tab, short && styles.shortTab, rail && styles.railTab, disabled && styles.disabled]}
    >
      <View style={[styles.holder, short && styles.shortHolder]}>
        <MotionView {...forcedColors('edge')} testID="tab-indicator" style={[styles.indicator, reveal]} />
        {icon ? (
          <Icon
            icon={icon}
            size="lg"
            color={selected ? 'accent' : 'secondary'}
            weight={selected ? 'fill' : undefined}
          />
        ) : (
          text
        )}
      </View>
      {icon ? text : null}
      {badge === undefined ? null : (
        <Badge
          size="sm"
          variant="filled"
          colorScheme="error"
          style={short ? styles.shortBadge : styles.badge}
        >
          {badge}
        </Badge>
      )}
    </Pressable>
  );
}

const styles = StyleSheet.create((theme, rt) => {
  const { spacing, touchTarget, borderRadius, fontSize } = theme.metrics;
  return {
    bar: { paddingBottom: rt.insets.bottom, borderTopWidth: theme.border.thin },
    rail: {
      paddingTop: rt.insets.top,
      paddingStart: rt.rtl ? rt.insets.right : rt.insets.left,
      borderEndWidth: theme.border.thin,
    },
    railTabs: {
      width: fontSize.xs * 8,
      flexShrink: 1,
      gap: spacing.p8,
      paddingHorizontal: spacing.p4,
      paddingVertical: spacing.p16,
      _web: { overflowY: 'auto' },
    },
    railTab: { flexGrow: 0, flexBasis: 'auto' },
    surface: {
      borderColor: theme.colors.border.subtle,
      backgroundColor: theme.colors.background.surface,
      _web: backdropFilter(theme),
    },
    tabs: {
      ...column(theme),
      flexDirection: 'row',
      flexWrap: 'wrap',
      paddingHorizontal: spacing.p4,
      paddingVertical: spacing.p4,
    },
    tab: {
      flexGrow: 1,
      flexBasis: fontSize.xs * 5,
      alignItems: 'center',
      justifyContent: 'center',
      gap: spacing.p4,
      minHeight: touchTarget,
      paddingVertical: spacing.p4,
      borderRadius: borderRadius.lg,
      _web: { '_focus-visible': focusRing(theme, 'inside') },
    },
    flush: { paddingVertical: 0 },
    shortTab: { flexDirection: 'row' },
    shortHolder: { paddingHorizontal: spacing.p8 },
    disabled: { opacity: 0.45 },
    holder: {
      maxWidth: '100%',
      justifyContent: 'center',
      minHeight: spacing.p32,
      paddingHorizontal: spacing.p16,
    },
    indicator: {
      position: 'absolute',
      inset: 0,
      borderRadius: shapeRadius(theme),
      borderWidth: theme.effects.inked ? theme.border.thin : 0,
      borderColor: theme.colors.border.strong,
      backgroundColor: theme.colors.brand.subtle,
    },
    label: { flexShrink: 1, maxWidth: '100%' },
    shortBadge: { alignSelf: 'center' },
    badge: { position: 'absolute', top: 0, start: '50%', marginStart: spacing.p8 },
  };
});
