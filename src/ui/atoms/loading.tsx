import type { ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { Spinner } from '../parts/spinner.tsx';
import { palette } from '../styling/palette.ts';
import type { CommonProps, Size } from '../props/vocabulary.ts';
import { Text } from './text.tsx';

export interface LoadingProps extends CommonProps {
  /** Shown under the spinner. */
  label?: string;
  /** @default 'md' */
  size?: Size;
  /** @default 'primary' */
  colorScheme?: ColorScheme;
  /** The label by default, or else "Loading". */
  accessibilityLabel?: string;
}

const spinnerSizes = { sm: 'sm', md: 'lg', lg: 'xl' } as const;

/** A spinner, for a wait of unknown length. */
export function Loading({
  label,
  size = 'md',
  colorScheme = 'primary',
  accessibilityLabel,
  style,
  testID,
}: LoadingProps): ReactElement {
  useRestyle();
  const strings = useStrings();
  return (
    <View
      accessible
      role="progressbar"
      aria-label={accessibilityLabel ?? label ?? strings.loading}
      testID={testID}
      style={[styles.root, style]}
    >
      <Spinner size={spinnerSizes[size]} style={styles.spinner(colorScheme)} />
      {label ? (
        <Text size="sm" color="secondary" align="center">
          {label}
        </Text>
      ) : null}
    </View>
  );
}

const styles = StyleSheet.create((theme) => ({
  root: { alignItems: 'center', justifyContent: 'center', gap: theme.metrics.spacing.p8 },
  spinner: (scheme: ColorScheme) => ({ borderColor: palette(theme, scheme).solid }),
}));
