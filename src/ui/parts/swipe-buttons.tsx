import type { ReactNode } from 'react';
import { Platform } from 'react-native';
import { bareStyle, StyleSheet } from '../../theme/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { onWeb } from '../behaviour/on-web.ts';
import type { MenuItem } from '../props/menu-item.ts';
import type { CommonProps } from '../props/vocabulary.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { font } from '../styling/font.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { palette } from '../styling/palette.ts';
import { BarePressable, BareText, BareView } from './bare.ts';

export interface SwipeRowProps extends CommonProps {
  children: ReactNode;
  actions: readonly Omit<MenuItem, 'checked' | 'disabled'>[];
  accessibilityLabel: string;
}

// On the web a view with this role is a real button, and needs none of a Pressable's listeners.
const Button = Platform.OS === 'web' ? BareView : BarePressable;

/** The buttons under a row. A list mounts many that nobody sees, so they are empty until the row is first `used`. */
export function swipeButtons(row: SwipeRowProps, used: boolean, beforePress: () => void): ReactNode {
  return row.actions.map(({ label, icon, destructive, onPress }) => {
    const press = (): void => {
      beforePress();
      onPress();
    };
    return (
      <Button
        key={label}
        role="button"
        aria-label={`${label}: ${row.accessibilityLabel}`}
        {...(onWeb({ tabIndex: 0, onClick: (event) => (event.stopPropagation(), press()) }) ?? {
          onPress: press,
        })}
        {...forcedColors('selected')}
        style={bareStyle(destructive ? swipeStyles.destructive : swipeStyles.button)}
      >
        {icon && used ? <Icon icon={icon} color="inverse" /> : null}
        {used ? (
          <BareText numberOfLines={2} style={bareStyle(swipeStyles.label)}>
            {label}
          </BareText>
        ) : null}
      </Button>
    );
  });
}

export const swipeStyles = StyleSheet.create((theme) => {
  const { spacing, fontSize } = theme.metrics;
  const { text, state } = theme.colors;
  const button = {
    alignItems: 'center',
    justifyContent: 'center',
    gap: spacing.p4,
    width: Math.max(spacing.p72, fontSize.xs * 5),
    paddingHorizontal: spacing.p4,
    _web: {
      cursor: 'pointer',
      '_focus-visible': { ...focusRing(theme), outlineColor: text.inverse, outlineOffset: -6 },
    },
  } as const;
  // Unlike hidden overflow, clipped overflow is not scrolled by a focus.
  const clipped = { overflow: 'hidden', _web: { overflow: 'clip' } } as const;
  return {
    root: { ...clipped },
    // It widens over buttons that stay in place, so that focusing an unseen one scrolls nothing.
    strip: { ...clipped, position: 'absolute', top: 0, bottom: 0, end: 0, width: 0 },
    buttons: { position: 'absolute', top: 0, bottom: 0, end: 0, flexDirection: 'row' },
    button: { ...button, backgroundColor: palette(theme, 'neutral').solid },
    destructive: { ...button, backgroundColor: state.error },
    label: { ...font(theme, 'xs', 'semibold'), color: text.inverse, textAlign: 'center' },
  };
});
