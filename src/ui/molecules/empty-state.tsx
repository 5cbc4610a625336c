import type { ReactElement, ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { Heading } from '../atoms/heading.tsx';
import type { IconSource } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { Emblem } from '../parts/emblem.tsx';
import type { CommonProps } from '../props/vocabulary.ts';

export interface EmptyStateProps extends CommonProps {
  title: string;
  description?: string;
  icon?: IconSource;
  /** Of the icon. @default 'primary' */
  colorScheme?: ColorScheme;
  /** What to do next, usually a Button. */
  action?: ReactNode;
}

/** Says why there is nothing to show, and what to do about it. */
export function EmptyState({
  title,
  description,
  icon,
  colorScheme = 'primary',
  action,
  style,
  testID,
}: EmptyStateProps): ReactElement {
  return (
    <View testID={testID} style={[styles.root, style]}>
      {icon ? <Emblem icon={icon} colorScheme={colorScheme} ground="soft" /> : null}
      <Heading level={2} size={3} align="center" style={styles.text}>
        {title}
      </Heading>
      {description ? (
        <Text color="secondary" align="center" style={styles.text}>
          {description}
        </Text>
      ) : null}
      {action ? <View style={styles.action}>{action}</View> : null}
    </View>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing, spacingV, fontSize } }) => ({
  root: {
    alignItems: 'center',
    justifyContent: 'center',
    gap: spacing.p8,
    paddingHorizontal: spacing.p24,
    paddingVertical: spacingV.p40,
  },
  text: { width: '100%', maxWidth: fontSize.md * 22 },
  action: { maxWidth: '100%', marginTop: spacing.p12 },
}));
