import { Fragment, isValidElement, type ReactElement, type ReactNode } from 'react';
import {
  Pressable,
  View,
  type PressableProps,
  type StyleProp,
  type TextStyle,
  type ViewStyle,
} from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { Text } from '../atoms/text.tsx';
import { focusRing } from '../styling/focus-ring.ts';
import type { ControlProps, Size } from '../props/vocabulary.ts';

export interface ToggleLabelProps extends ControlProps {
  /** Shown beside the control, and part of its touch target. Text inside other nodes names the control. */
  label?: string | ReactNode;
  /** The sides swap in right-to-left layouts. @default 'right' */
  labelPosition?: 'left' | 'right';
  labelStyle?: StyleProp<TextStyle>;
  /** @default 'md' */
  size?: Size;
  /** @default 'primary' */
  colorScheme?: ColorScheme;
}

interface LabelledToggleProps extends Pick<
  ToggleLabelProps,
  'label' | 'labelPosition' | 'labelStyle' | 'size'
> {
  pressable: PressableProps;
  style: StyleProp<ViewStyle>;
  children: ReactNode;
}

/** The touch target of a checkbox, radio or switch, with its label. */
export function LabelledToggle({
  pressable,
  label,
  labelPosition = 'right',
  labelStyle,
  size,
  style,
  children,
}: LabelledToggleProps): ReactElement {
  useRestyle();
  return (
    <Pressable
      {...pressable}
      style={[styles.row(labelPosition, Boolean(label)), pressable.disabled && styles.disabled, style]}
    >
      {children}
      {label && typeof label === 'object' && !isText(label) ? (
        <View style={styles.node}>{label}</View>
      ) : label ? (
        <Text size={size} style={[styles.label, labelStyle]}>
          {label}
        </Text>
      ) : null}
    </Pressable>
  );
}

/** A list or a fragment may hold bare text, which only a Text can show. */
function isText(label: object): boolean {
  return !isValidElement(label) || label.type === Fragment;
}

/** The name that a label gives to its control. Screen readers read any other node's text themselves. */
export function nameOfLabel(label: ReactNode): string | undefined {
  return typeof label === 'string' ? label : undefined;
}

const styles = StyleSheet.create((theme) => ({
  row: (labelPosition: 'left' | 'right', labelled: boolean) => ({
    flexDirection: labelPosition === 'left' ? 'row-reverse' : 'row',
    alignItems: 'center',
    alignSelf: 'flex-start',
    justifyContent: labelled ? 'flex-start' : 'center',
    gap: theme.metrics.spacing.p12,
    maxWidth: '100%',
    minWidth: theme.metrics.touchTarget,
    minHeight: theme.metrics.touchTarget,
    borderRadius: theme.metrics.borderRadius.md,
    // The row has no padding at its sides, and the usual ring would touch the label.
    _web: { '_focus-visible': { ...focusRing(theme), ...(labelled && { outlineOffset: 6 }) } },
  }),
  disabled: { opacity: 0.45 },
  node: { flexShrink: 1 },
  label: { flexShrink: 1, userSelect: 'none' },
}));
