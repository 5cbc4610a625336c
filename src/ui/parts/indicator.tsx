import { CheckIcon } from 'phosphor-react-native/src/icons/Check';
import { MinusIcon } from 'phosphor-react-native/src/icons/Minus';
import type { ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { MotionView, useReveal } from '../behaviour/motion.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { iconColor } from '../styling/icon-color.ts';
import { palette } from '../styling/palette.ts';
import type { Rounded, Shadow, Size } from '../props/vocabulary.ts';
import { Afterimage } from './afterimage.tsx';

export type IndicatorVariant = 'filled' | 'flat' | 'outlined';

export interface IndicatorLook {
  size: Size;
  colorScheme: ColorScheme;
  /** `inverted` is for a parent filled with the scheme's solid colour. */
  variant: IndicatorVariant | 'inverted';
  rounded: Rounded;
  shadow: Shadow;
  invalid: boolean;
}

interface IndicatorProps extends IndicatorLook {
  mark: 'tick' | 'dash' | 'dot';
  checked: boolean;
}

const boxSizes = { sm: 18, md: 22, lg: 28 };
const iconSizes = { sm: 'xs', md: 'sm', lg: 'md' } as const;

/** The box or circle of a checkbox, radio or card. Only a picture: its parent is the control. */
export function Indicator({ mark, checked, ...look }: IndicatorProps): ReactElement {
  useRestyle();
  const reveal = useReveal(checked, 0.3);
  const ground = look.variant === 'filled' || look.variant === 'inverted' ? 'solid' : 'soft';
  return (
    <View
      aria-hidden
      testID="indicator"
      {...forcedColors(look.invalid ? 'invalid' : checked && mark !== 'dot' && 'selected')}
      style={styles.box(look, checked)}
    >
      <Afterimage of={checked}>
        <View style={[styles.box(look, !checked), styles.overEdge(look.variant, checked)]} />
      </Afterimage>
      <MotionView testID="indicator-mark" style={reveal}>
        {mark === 'dot' ? (
          <View {...forcedColors('mark')} style={styles.dot(look.size, look.colorScheme, ground)} />
        ) : (
          <Icon
            icon={mark === 'dash' ? MinusIcon : CheckIcon}
            size={iconSizes[look.size]}
            color={iconColor(look.colorScheme, ground)}
            weight="bold"
          />
        )}
      </MotionView>
    </View>
  );
}

const styles = StyleSheet.create((theme) => ({
  box: ({ size, colorScheme, variant, rounded, shadow, invalid }: IndicatorLook, checked: boolean) => {
    const { solid, onSolid, soft, edge } = palette(theme, colorScheme);
    const { background, border, state } = theme.colors;
    const fills = checked
      ? { filled: solid, flat: soft, outlined: 'transparent' }
      : { filled: background.input, flat: background.surfaceAlt, outlined: 'transparent' };
    return {
      width: boxSizes[size],
      height: boxSizes[size],
      alignItems: 'center',
      justifyContent: 'center',
      borderRadius: theme.metrics.borderRadius[rounded],
      borderWidth: variant === 'outlined' && checked ? theme.border.medium : theme.border.thin,
      borderColor: invalid ? state.error : variant === 'inverted' ? onSolid : checked ? edge : border.default,
      backgroundColor: variant === 'inverted' ? 'transparent' : fills[variant],
      boxShadow: theme.shadow[shadow],
    };
  },
  overEdge: (variant: IndicatorLook['variant'], checked: boolean) => ({
    margin: -theme.border[variant === 'outlined' && checked ? 'medium' : 'thin'],
    boxShadow: 'none',
  }),
  dot: (size: Size, scheme: ColorScheme, ground: 'solid' | 'soft') => ({
    width: { sm: 6, md: 8, lg: 12 }[size] + (ground === 'soft' ? 2 : 0),
    aspectRatio: 1,
    borderRadius: theme.metrics.borderRadius.full,
    backgroundColor: palette(theme, scheme)[ground === 'solid' ? 'onSolid' : 'solid'],
  }),
}));
