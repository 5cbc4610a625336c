import { UserIcon } from 'phosphor-react-native/src/icons/User';
import type { ReactElement } from 'react';
import { Text, View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { initials } from '../files/initials.ts';
import { TransferIcon } from '../files/transfer-icon.tsx';
import { imageRole, usePicture } from '../files/use-picture.tsx';
import type { TransferProps } from '../props/file-props.ts';
import type { CommonProps, Size } from '../props/vocabulary.ts';
import { font } from '../styling/font.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { iconColor } from '../styling/icon-color.ts';
import { palette } from '../styling/palette.ts';
import { Icon, type IconSource } from './icon.tsx';

type Outline = 'circle' | 'square';

export interface AvatarProps extends CommonProps, TransferProps {
  /** Whose it is. Its initials show until there is a picture. */
  name?: string;
  uri?: string;
  /** Shown in place of the initials. */
  icon?: IconSource;
  /** @default 'md' */
  size?: Size;
  /** @default 'circle' */
  shape?: Outline;
  /** Of the initials or the icon. @default 'primary' */
  colorScheme?: ColorScheme;
  /** The name by default. Give `null` where the name is written beside it. */
  accessibilityLabel?: string | null;
}

const iconSizes = { sm: 'sm', md: 'lg', lg: 'xl' } as const;
const fontSizes = { sm: 'xs', md: 'md', lg: 'xl' } as const;

/** A small picture of someone or something, with a mark on its corner for progress, waiting and failure. */
export function Avatar(props: AvatarProps): ReactElement {
  useRestyle();
  const {
    name = '',
    icon,
    size = 'md',
    shape = 'circle',
    colorScheme = 'primary',
    accessibilityLabel = name,
  } = props;
  const { picture, loaded, state, words } = usePicture(props);
  // Every row of a list passes through this for a moment, and the initials say enough.
  const marked = state !== 'ready' && state !== 'loading';
  const letters = icon ? '' : initials(name);
  return (
    <View
      {...imageRole(accessibilityLabel, marked ? words : undefined)}
      testID={props.testID}
      style={[styles.avatar(size), props.style]}
    >
      <View aria-hidden {...forcedColors('edge')} style={styles.tile(size, shape, colorScheme)}>
        {loaded ? null : letters ? (
          <Text numberOfLines={1} maxFontSizeMultiplier={1.3} style={styles.letters(size, colorScheme)}>
            {letters}
          </Text>
        ) : (
          <Icon icon={icon ?? UserIcon} size={iconSizes[size]} color={iconColor(colorScheme, 'soft')} />
        )}
        {picture}
      </View>
      {marked ? (
        <View aria-hidden testID="avatar-mark" style={styles.mark}>
          <TransferIcon state={state} size="xs" />
        </View>
      ) : null}
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius, fontSize } = theme.metrics;
  const sides = { sm: spacing.p32, md: spacing.p44, lg: spacing.p64 };
  const corners = { sm: borderRadius.md, md: borderRadius.lg, lg: borderRadius.xl };
  // It keeps its size under large text, as the icons beside it do, until two letters would not fit.
  const sideOf = (size: Size): number => Math.max(sides[size], Math.ceil(fontSize[fontSizes[size]] * 2.3));
  return {
    avatar: (size: Size) => ({ width: sideOf(size), height: sideOf(size) }),
    tile: (size: Size, shape: Outline, scheme: ColorScheme) => ({
      alignItems: 'center',
      justifyContent: 'center',
      flex: 1,
      overflow: 'hidden',
      borderRadius: shape === 'circle' ? borderRadius.full : corners[size],
      borderWidth: theme.effects.inked ? theme.border.thin : 0,
      borderColor: theme.colors.border.strong,
      backgroundColor: palette(theme, scheme).soft,
    }),
    letters: (size: Size, scheme: ColorScheme) => ({
      ...font(theme, fontSizes[size], 'semibold'),
      color: palette(theme, scheme).text,
    }),
    mark: {
      position: 'absolute',
      bottom: -spacing.p4,
      end: -spacing.p4,
      alignItems: 'center',
      justifyContent: 'center',
      width: spacing.p20,
      height: spacing.p20,
      borderRadius: borderRadius.full,
      borderWidth: theme.effects.inked ? 0 : theme.border.thin,
      borderColor: theme.colors.border.subtle,
      backgroundColor: theme.colors.background.app,
    },
  };
});
