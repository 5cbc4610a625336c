import type { ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { onWeb } from '../behaviour/on-web.ts';
import type { CommonProps } from '../props/vocabulary.ts';
import { Text } from './text.tsx';

export interface DividerProps extends CommonProps {
  /** @default 'horizontal' */
  orientation?: 'horizontal' | 'vertical';
  /** A word in the middle of a horizontal line, such as "or". */
  label?: string;
}

/** A line between things. */
export function Divider({ orientation = 'horizontal', label, style, testID }: DividerProps): ReactElement {
  useRestyle();
  if (label && orientation === 'horizontal') {
    return (
      <View testID={testID} style={[styles.labelled, style]}>
        <View style={[styles.horizontal, styles.half]} />
        <Text variant="label" color="muted" style={styles.label}>
          {label}
        </Text>
        <View style={[styles.horizontal, styles.half]} />
      </View>
    );
  }
  return (
    <View
      role="separator"
      {...onWeb({ 'aria-orientation': orientation })}
      testID={testID}
      style={[styles[orientation], style]}
    />
  );
}

const styles = StyleSheet.create(({ border, colors, metrics }) => ({
  horizontal: { borderTopWidth: border.thin, borderColor: colors.border.subtle },
  vertical: { alignSelf: 'stretch', borderLeftWidth: border.thin, borderColor: colors.border.subtle },
  labelled: { flexDirection: 'row', alignItems: 'center', gap: metrics.spacing.p12 },
  half: { flex: 1 },
  label: { flexShrink: 1 },
}));
