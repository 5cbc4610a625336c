import { XIcon } from 'phosphor-react-native/src/icons/X';
import type { ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useStrings } from '../../theme/index.ts';
import { Button } from '../atoms/button.tsx';
import { IconButton } from '../atoms/icon-button.tsx';
import { Icon } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import type { ToastProps } from '../props/toast-props.ts';
import { floatingBox } from '../styling/floating-box.ts';
import { iconColor } from '../styling/icon-color.ts';
import { schemeIcons } from '../styling/scheme-icons.ts';

export function spokenToast({ title, description }: ToastProps): string {
  return description ? `${title}. ${description}` : title;
}

/** A toast that does not announce itself on a device, because it is mounted again in each overlay that opens. */
export function ToastCard({
  title,
  description,
  colorScheme = 'neutral',
  icon = schemeIcons[colorScheme],
  action,
  onDismiss,
  style,
  testID,
}: ToastProps): ReactElement {
  const strings = useStrings();
  return (
    <View role={colorScheme === 'error' ? 'alert' : 'status'} testID={testID} style={[styles.toast, style]}>
      {icon ? (
        <Icon
          icon={icon}
          size="lg"
          weight="fill"
          color={iconColor(colorScheme, 'soft')}
          style={styles.icon}
        />
      ) : null}
      <View style={styles.body}>
        <View style={styles.text}>
          <Text weight="semibold">{title}</Text>
          {description ? (
            <Text size="sm" color="secondary">
              {description}
            </Text>
          ) : null}
        </View>
        {action ? (
          <Button size="sm" variant="secondary" onPress={action.onPress} style={styles.action}>
            {action.label}
          </Button>
        ) : null}
      </View>
      {onDismiss ? (
        <IconButton icon={XIcon} size="sm" accessibilityLabel={strings.dismiss} onPress={onDismiss} />
      ) : null}
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, fontSize, touchTarget, borderRadius } = theme.metrics;
  return {
    toast: {
      ...floatingBox(theme),
      borderRadius: borderRadius.xl,
      boxShadow: theme.shadow.md,
      flexDirection: 'row',
      alignItems: 'center',
      gap: spacing.p4,
      paddingVertical: spacing.p8,
      paddingStart: spacing.p16,
      paddingEnd: spacing.p8,
    },
    icon: { marginEnd: spacing.p8 },
    body: { flex: 1, flexDirection: 'row', flexWrap: 'wrap', alignItems: 'center', columnGap: spacing.p8 },
    text: {
      flexGrow: 1,
      flexShrink: 1,
      flexBasis: fontSize.md * 8,
      justifyContent: 'center',
      minHeight: touchTarget,
      paddingVertical: spacing.p4,
    },
    action: { alignSelf: 'center' },
  };
});
