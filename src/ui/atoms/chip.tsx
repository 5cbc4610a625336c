import { CheckIcon } from 'phosphor-react-native/src/icons/Check';
import { XIcon } from 'phosphor-react-native/src/icons/X';
import type { ReactElement, ReactNode } from 'react';
import { Platform, Pressable, View } from 'react-native';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { iconColor } from '../styling/icon-color.ts';
import { palette } from '../styling/palette.ts';
import { shapeRadius } from '../styling/shape-radius.ts';
import type { CommonProps, Size } from '../props/vocabulary.ts';
import { Icon, type IconSource } from './icon.tsx';
import { Text } from './text.tsx';

type Variant = 'filled' | 'flat' | 'outlined';

export interface ChipProps extends CommonProps {
  children: ReactNode;
  icon?: IconSource;
  /** A selected chip is always filled. @default 'flat' */
  variant?: Variant;
  /** @default 'neutral' */
  colorScheme?: ColorScheme;
  /** @default 'md' */
  size?: Size;
  /** This, `defaultSelected` or `onSelectedChange` makes the chip a toggle button. */
  selected?: boolean;
  defaultSelected?: boolean;
  onSelectedChange?: (selected: boolean) => void;
  onPress?: () => void;
  /** Shows a cross, and makes the whole chip the button that removes it. */
  onRemove?: () => void;
  disabled?: boolean;
  accessibilityLabel?: string;
}

/** A tag, a filter that toggles, or a value that can be removed. */
export function Chip(props: ChipProps): ReactElement {
  useRestyle();
  const {
    children,
    colorScheme = 'neutral',
    size = 'md',
    onPress,
    onRemove,
    disabled,
    style,
    testID,
  } = props;
  const strings = useStrings();
  const [selected, setSelected] = useControllableState(
    props.selected,
    props.defaultSelected ?? false,
    props.onSelectedChange,
  );
  const toggles = (props.selected ?? props.defaultSelected ?? props.onSelectedChange) !== undefined;
  const variant = selected ? 'filled' : (props.variant ?? 'flat');
  const ink = iconColor(colorScheme, variant === 'filled' ? 'solid' : 'soft');
  const icon = selected ? CheckIcon : props.icon;
  const pressable = toggles || onPress || onRemove;
  if (onRemove && (toggles || onPress))
    throw new Error('A Chip is one control. Give it onRemove, or else onPress or a selected state.');

  const chip = (
    <View
      {...forcedColors(selected && 'selected')}
      testID={pressable ? undefined : testID}
      style={[styles.chip(variant, colorScheme, size), !pressable && style]}
    >
      {icon ? <Icon icon={icon} size="sm" color={ink} /> : null}
      <Text size={size === 'lg' ? 'md' : 'sm'} weight="medium" style={styles.text(variant, colorScheme)}>
        {children}
      </Text>
      {onRemove ? <Icon icon={XIcon} size="xs" color={ink} weight="bold" /> : null}
    </View>
  );
  if (!pressable) return chip;
  return (
    <Pressable
      role="button"
      aria-label={
        props.accessibilityLabel ??
        (onRemove && typeof children === 'string' ? strings.remove(children) : undefined)
      }
      {...(toggles && { [Platform.OS === 'web' ? 'aria-pressed' : 'aria-selected']: selected })}
      disabled={disabled}
      onPress={() => {
        (onRemove ?? onPress)?.();
        if (toggles) setSelected(!selected);
      }}
      testID={testID}
      style={({ pressed }) => [styles.target, (pressed || disabled) && styles.dimmed, style]}
    >
      {chip}
    </Pressable>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, touchTarget } = theme.metrics;
  return {
    target: {
      alignSelf: 'flex-start',
      justifyContent: 'center',
      maxWidth: '100%',
      minWidth: touchTarget,
      minHeight: touchTarget,
      borderRadius: shapeRadius(theme),
      _web: { '_focus-visible': focusRing(theme) },
    },
    dimmed: { opacity: 0.5 },
    chip: (variant: Variant, scheme: ColorScheme, size: Size) => {
      const { solid, soft, edge } = palette(theme, scheme);
      return {
        flexDirection: 'row',
        alignItems: 'center',
        alignSelf: 'flex-start',
        gap: spacing.p4,
        maxWidth: '100%',
        minHeight: { sm: 26, md: 32, lg: 40 }[size],
        paddingHorizontal: size === 'sm' ? spacing.p8 : spacing.p12,
        borderRadius: Math.min(shapeRadius(theme), touchTarget / 2),
        borderWidth: theme.border.thin,
        borderColor:
          variant === 'outlined' && scheme === 'neutral'
            ? theme.colors.border.default
            : variant === 'flat' && !theme.effects.inked
              ? 'transparent'
              : edge,
        backgroundColor: { filled: solid, flat: soft, outlined: 'transparent' }[variant],
      };
    },
    text: (variant: Variant, scheme: ColorScheme) => ({
      flexShrink: 1,
      color: palette(theme, scheme)[variant === 'filled' ? 'onSolid' : 'text'],
    }),
  };
});
