import type { ReactElement } from 'react';
import { Pressable } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Icon, type IconSource } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { MotionView, useReveal } from '../behaviour/motion.ts';
import { useSelectionItem } from '../behaviour/selection.ts';
import { useToggle } from '../behaviour/use-toggle.ts';
import { SingleChoiceFrame, type SingleChoiceProps } from '../parts/group-frame.tsx';
import type { Option } from '../props/option.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { shapeRadius } from '../styling/shape-radius.ts';

type Segment<Value extends string = string> = Omit<Option<Value>, 'description'> & { icon?: IconSource };

export interface SegmentedControlProps<Value extends string = string> extends Omit<
  SingleChoiceProps<Value>,
  'children' | 'gap' | 'orientation' | 'name'
> {
  /** Two to five, each with a `value` and a short `label`, and perhaps an `icon` or `disabled`. */
  options: readonly Segment<Value>[];
}

/** A few choices side by side, of which one is selected. To keys and screen readers it is a radio group. */
export function SegmentedControl<Value extends string = string>({
  options,
  style,
  ...rest
}: SegmentedControlProps<Value>): ReactElement {
  return (
    <SingleChoiceFrame {...rest} boxed gap="none" orientation="horizontal" style={[styles.track, style]}>
      {options.map((option) => (
        <SegmentButton key={option.value} {...option} />
      ))}
    </SingleChoiceFrame>
  );
}

function SegmentButton({ value, label, icon, disabled: own }: Segment): ReactElement {
  useRestyle();
  const item = useSelectionItem('radio', value, own)!;
  const { pressable, disabled } = useToggle({ ...item, role: 'radio', accessibilityLabel: label });
  const reveal = useReveal(item.checked, 0.9);
  const color = item.checked ? 'onAccent' : 'secondary';
  return (
    <Pressable
      {...pressable}
      {...forcedColors(item.checked && 'selected')}
      style={[styles.segment, disabled && styles.disabled]}
    >
      <MotionView {...forcedColors('fill')} style={[styles.thumb, reveal]} />
      {icon ? <Icon icon={icon} size="sm" color={color} /> : null}
      <Text size="sm" weight="semibold" align="center" color={color} style={styles.label}>
        {label}
      </Text>
    </Pressable>
  );
}

const INSET = 3;

const styles = StyleSheet.create((theme) => {
  const { spacing, touchTarget, fontSize } = theme.metrics;
  const { background, border, brand } = theme.colors;
  // A full radius would make an oval of a control that large text has wrapped.
  const radius = Math.min(shapeRadius(theme), touchTarget / 2);
  return {
    track: {
      borderRadius: radius,
      borderWidth: theme.border.thin,
      borderColor: theme.effects.inked ? border.strong : 'transparent',
      backgroundColor: background.surfaceAlt,
    },
    segment: {
      flexGrow: 1,
      flexBasis: fontSize.sm * 5,
      flexDirection: 'row',
      alignItems: 'center',
      justifyContent: 'center',
      gap: spacing.p4,
      maxWidth: '100%',
      minHeight: touchTarget,
      paddingHorizontal: spacing.p12,
      paddingVertical: spacing.p8,
      borderRadius: radius,
      _web: { minWidth: 'min-content', '_focus-visible': focusRing(theme) },
    },
    thumb: {
      position: 'absolute',
      inset: INSET,
      borderRadius: Math.max(0, radius - INSET),
      borderWidth: theme.effects.inked ? theme.border.thin : 0,
      borderColor: border.strong,
      backgroundColor: brand.primary,
    },
    label: { flexShrink: 1, userSelect: 'none' },
    disabled: { opacity: 0.45 },
  };
});
