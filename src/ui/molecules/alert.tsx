import { XIcon } from 'phosphor-react-native/src/icons/X';
import type { ReactElement, ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { IconButton } from '../atoms/icon-button.tsx';
import { Icon, type IconSource } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { useAnnouncement } from '../behaviour/use-announcement.ts';
import type { CommonProps } from '../props/vocabulary.ts';
import { fontSize } from '../styling/font.ts';
import { iconColor } from '../styling/icon-color.ts';
import { palette } from '../styling/palette.ts';
import { schemeIcons } from '../styling/scheme-icons.ts';

export interface AlertProps extends CommonProps {
  title: string;
  description?: string;
  /** An `error` or a `warning` interrupts a screen reader; the others wait their turn. @default 'info' */
  colorScheme?: ColorScheme;
  /** The scheme's by default. */
  icon?: IconSource;
  /** Under the text, usually a small Button. */
  action?: ReactNode;
  /** Shows a button that dismisses the alert. */
  onDismiss?: () => void;
}

/** A message that stays in the page, and is announced as it appears. */
export function Alert(props: AlertProps): ReactElement {
  useRestyle();
  const {
    title,
    description,
    colorScheme = 'info',
    icon = schemeIcons[colorScheme],
    action,
    onDismiss,
  } = props;
  const strings = useStrings();
  useAnnouncement(description ? `${title}. ${description}` : title);
  return (
    <View testID={props.testID} style={[styles.alert(colorScheme), props.style]}>
      {icon ? (
        <Icon icon={icon} weight="fill" color={iconColor(colorScheme, 'soft')} style={styles.icon} />
      ) : null}
      <View style={styles.body}>
        <View accessible role={colorScheme === 'error' || colorScheme === 'warning' ? 'alert' : 'status'}>
          <Text weight="semibold" style={styles.title(colorScheme)}>
            {title}
          </Text>
          {description ? <Text size="sm">{description}</Text> : null}
        </View>
        {action}
      </View>
      {onDismiss ? (
        <IconButton
          icon={XIcon}
          size="sm"
          accessibilityLabel={strings.dismiss}
          onPress={onDismiss}
          style={styles.dismiss}
        />
      ) : null}
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius } = theme.metrics;
  return {
    alert: (scheme: ColorScheme) => ({
      flexDirection: 'row',
      alignItems: 'flex-start',
      gap: spacing.p12,
      padding: spacing.p16,
      borderRadius: borderRadius.lg,
      borderWidth: theme.border.thin,
      borderColor: theme.effects.inked ? theme.colors.border.strong : 'transparent',
      backgroundColor: palette(theme, scheme).soft,
    }),
    icon: { justifyContent: 'center', height: fontSize(theme, 'md').lineHeight },
    body: { flex: 1, gap: spacing.p12 },
    title: (scheme: ColorScheme) => ({ color: palette(theme, scheme).text }),
    dismiss: { margin: -spacing.p12, marginStart: 0 },
  };
});
