import { useId, type ReactElement, type ReactNode } from 'react';
import { Pressable, View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Badge } from '../atoms/badge.tsx';
import { Icon } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { MotionView, useReveal } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { useTabList } from '../behaviour/use-tab-list.ts';
import type { TabItem } from '../props/tab-item.ts';
import type { CommonProps } from '../props/vocabulary.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { forcedColors } from '../styling/forced-colors.ts';

export interface TabsProps<Value extends string = string> extends CommonProps {
  /** Only the selected item's `content` is mounted. */
  items: readonly (TabItem<Value> & { content: ReactNode })[];
  value?: Value;
  /** The first item by default. */
  defaultValue?: Value;
  onValueChange?: (value: Value) => void;
  accessibilityLabel?: string;
}

/** Panels within a screen, of which one shows. For the app's main sections, use TabBar. */
export function Tabs<Value extends string = string>(props: TabsProps<Value>): ReactElement {
  useRestyle();
  const { items, accessibilityLabel, style, testID } = props;
  const id = useId();
  const { value, list, tab } = useTabList(props);
  const selected = items.findIndex((item) => item.value === value);
  return (
    <View testID={testID} style={[styles.root, style]}>
      <View {...list} aria-label={accessibilityLabel} style={styles.list}>
        {items.map((item, index) => (
          <Pressable
            key={item.value}
            id={`${id}${index}`}
            {...tab(item)}
            {...onWeb({ 'aria-controls': index === selected ? `${id}panel` : undefined })}
            style={[styles.tab, item.disabled && styles.disabled]}
          >
            <TabFace item={item} selected={index === selected} />
          </Pressable>
        ))}
      </View>
      {selected >= 0 ? (
        <View
          key={value}
          id={`${id}panel`}
          {...onWeb({ role: 'tabpanel', tabIndex: 0, 'aria-labelledby': `${id}${selected}` })}
          style={styles.panel}
        >
          {items[selected]!.content}
        </View>
      ) : null}
    </View>
  );
}

function TabFace({
  item: { label, icon, badge },
  selected,
}: {
  item: TabItem;
  selected: boolean;
}): ReactElement {
  const reveal = useReveal(selected, 0.6);
  const color = selected ? 'accent' : 'secondary';
  return (
    <>
      {icon ? <Icon icon={icon} color={color} /> : null}
      <Text weight="semibold" color={color} style={styles.label}>
        {label}
      </Text>
      {badge === undefined ? null : (
        <Badge size="sm" style={styles.badge}>
          {badge}
        </Badge>
      )}
      <MotionView {...forcedColors('fill')} testID="tab-indicator" style={[styles.indicator, reveal]} />
    </>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, touchTarget, borderRadius } = theme.metrics;
  return {
    root: { gap: spacing.p16 },
    list: {
      flexDirection: 'row',
      flexWrap: 'wrap',
      borderBottomWidth: theme.border.thin,
      borderColor: theme.colors.border.subtle,
    },
    tab: {
      flexDirection: 'row',
      alignItems: 'center',
      justifyContent: 'center',
      gap: spacing.p8,
      minWidth: touchTarget,
      maxWidth: '100%',
      minHeight: touchTarget,
      paddingHorizontal: spacing.p12,
      paddingVertical: spacing.p12,
      borderTopLeftRadius: borderRadius.md,
      borderTopRightRadius: borderRadius.md,
      _web: {
        _hover: { backgroundColor: theme.colors.background.surfaceAlt },
        '_focus-visible': focusRing(theme, 'inside'),
      },
    },
    disabled: { opacity: 0.45 },
    label: { flexShrink: 1, userSelect: 'none' },
    badge: { alignSelf: 'center' },
    indicator: {
      position: 'absolute',
      left: 0,
      right: 0,
      bottom: 0,
      height: theme.border.strong,
      borderTopLeftRadius: borderRadius.xs,
      borderTopRightRadius: borderRadius.xs,
      backgroundColor: theme.colors.brand.primary,
    },
    panel: { gap: spacing.p16, borderRadius: borderRadius.sm, _web: { '_focus-visible': focusRing(theme) } },
  };
});
