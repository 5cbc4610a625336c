import type { ReactElement, ReactNode } from 'react';
import { Pressable } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { focusRing } from '../styling/focus-ring.ts';
import type { CommonProps, Size } from '../props/vocabulary.ts';
import { Surface } from './surface.tsx';

export interface CardProps extends CommonProps {
  children?: ReactNode;
  /** @default 'elevated' */
  variant?: 'elevated' | 'outlined' | 'flat';
  /** The padding. @default 'md' */
  size?: Size;
  /** Makes the whole card one button. Keep other controls out of such a card. */
  onPress?: () => void;
  disabled?: boolean;
  accessibilityLabel?: string;
}

/** A surface for one subject, which can be a button. */
export function Card({
  children,
  variant = 'elevated',
  size = 'md',
  onPress,
  disabled,
  accessibilityLabel,
  style,
  testID,
}: CardProps): ReactElement {
  useRestyle();
  const look = {
    elevation: variant === 'elevated' ? 'sm' : 'none',
    border: variant !== 'flat',
    padding: size,
    radius: 'xl',
  } as const;
  if (!onPress) {
    return (
      <Surface
        {...look}
        role={accessibilityLabel ? 'group' : undefined}
        aria-label={accessibilityLabel}
        testID={testID}
        style={[styles.card, style]}
      >
        {children}
      </Surface>
    );
  }
  return (
    <Pressable
      role="button"
      aria-label={accessibilityLabel}
      disabled={disabled}
      onPress={onPress}
      testID={testID}
      style={({ pressed }) => [styles.button, (pressed || disabled) && styles.dimmed, style]}
    >
      <Surface {...look} style={[styles.card, styles.fill]}>
        {children}
      </Surface>
    </Pressable>
  );
}

const styles = StyleSheet.create((theme) => ({
  card: { gap: theme.metrics.spacing.p8 },
  fill: { flexGrow: 1 },
  button: { borderRadius: theme.metrics.borderRadius.xl, _web: { '_focus-visible': focusRing(theme) } },
  dimmed: { opacity: 0.7 },
}));
