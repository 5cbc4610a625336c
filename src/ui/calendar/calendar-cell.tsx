import type { ReactElement } from 'react';
import { Platform, Pressable, View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Text } from '../atoms/text.tsx';
import { onWeb } from '../behaviour/on-web.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { shapeRadius } from '../styling/shape-radius.ts';

/** A cell's part in the selection. */
export type Standing = 'none' | 'only' | 'start' | 'within' | 'end';

interface CalendarCellProps {
  text: string;
  /** For screen readers. */
  name: string;
  standing: Standing;
  /** It is today, or holds it. */
  current: boolean;
  /** A month or a year, which is wider than a day. */
  wide: boolean;
  disabled: boolean;
  isTabStop: boolean;
  onPress(): void;
}

/** One day, month or year. A disabled one can still take the focus, so that the arrow keys can pass over it. */
export function CalendarCell(props: CalendarCellProps): ReactElement {
  useRestyle();
  const { text, name, standing, current, wide, disabled, isTabStop, onPress } = props;
  const solid = standing !== 'none' && standing !== 'within';
  return (
    <Pressable
      role="button"
      aria-label={name}
      aria-selected={standing !== 'none'}
      {...onWeb({
        role: 'gridcell',
        tabIndex: isTabStop ? 0 : -1,
        'aria-current': current ? 'date' : undefined,
      })}
      disabled={disabled}
      onPress={onPress}
      style={cellStyles.cell}
    >
      {({ pressed, hovered }: { pressed: boolean; hovered?: boolean }) => (
        <>
          {standing === 'none' || standing === 'only' ? null : (
            <View {...forcedColors('edge')} style={cellStyles.band(standing)} />
          )}
          <View
            {...forcedColors(solid && 'selected')}
            style={[
              cellStyles.face(wide),
              (pressed || (Platform.OS === 'web' && hovered)) && cellStyles.active,
              current && cellStyles.current,
              solid && cellStyles.solid,
              disabled && cellStyles.disabled,
            ]}
          >
            <Text
              align="center"
              weight={solid || current ? 'bold' : 'regular'}
              color={solid ? 'onAccent' : current ? 'accent' : 'primary'}
              style={cellStyles.text}
            >
              {text}
            </Text>
          </View>
        </>
      )}
    </Pressable>
  );
}

const FACE = 40;

export const cellStyles = StyleSheet.create((theme) => {
  const { brand, background, border } = theme.colors;
  const radius = Math.min(shapeRadius(theme), theme.metrics.touchTarget / 2);
  return {
    cell: {
      flex: 1,
      alignItems: 'center',
      justifyContent: 'center',
      minHeight: theme.metrics.touchTarget,
      borderRadius: radius,
      _web: { '_focus-visible': { ...focusRing(theme), outlineOffset: 0, zIndex: 1 } },
    },
    band: (standing: Standing) => ({
      position: 'absolute',
      start: standing === 'start' ? '50%' : 0,
      end: standing === 'end' ? '50%' : 0,
      height: FACE,
      backgroundColor: brand.subtle,
    }),
    face: (wide: boolean) => ({
      justifyContent: 'center',
      width: wide ? '94%' : 'auto',
      minWidth: FACE,
      maxWidth: '100%',
      minHeight: FACE,
      borderRadius: radius,
    }),
    active: { backgroundColor: background.surfaceAlt },
    current: { borderWidth: theme.border.thin, borderColor: border.default },
    solid: {
      borderWidth: theme.border.thin,
      borderColor: theme.effects.inked ? border.strong : brand.primary,
      backgroundColor: brand.primary,
    },
    disabled: { opacity: 0.35 },
    text: { userSelect: 'none' },
  };
});
