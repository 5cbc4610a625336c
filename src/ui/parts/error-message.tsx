import { WarningCircleIcon } from 'phosphor-react-native/src/icons/WarningCircle';
import type { ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet } from '../../theme/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { useAnnouncement } from '../behaviour/use-announcement.ts';
import { fontSize } from '../styling/font.ts';

/** An error that is announced as it appears. The icon keeps it from resting on colour alone. */
export function ErrorMessage({ id, children }: { id?: string; children: string }): ReactElement {
  useAnnouncement(children);
  return (
    <View style={styles.row}>
      <Icon icon={WarningCircleIcon} size="sm" color="error" weight="fill" style={styles.icon} />
      <Text id={id} role="alert" size="sm" color="error" style={styles.text}>
        {children}
      </Text>
    </View>
  );
}

const styles = StyleSheet.create((theme) => ({
  row: { flexDirection: 'row', gap: theme.metrics.spacing.p4 },
  icon: { justifyContent: 'center', height: fontSize(theme, 'sm').lineHeight },
  text: { flex: 1, minWidth: 0 },
}));
