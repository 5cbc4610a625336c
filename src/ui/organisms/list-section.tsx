import { Children, isValidElement, type ReactElement, type ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Heading } from '../atoms/heading.tsx';
import { Surface } from '../atoms/surface.tsx';
import { Text } from '../atoms/text.tsx';
import type { CommonProps } from '../props/vocabulary.ts';

export interface ListSectionProps extends CommonProps {
  /** The rows. A line is drawn between each child and the next. */
  children?: ReactNode;
  /** A level 2 heading. */
  title?: string;
  /** Beside the title, such as a small Button. */
  action?: ReactNode;
  /** A note under the rows. */
  footer?: string;
}

/** A titled panel of a few rows. For many, use ListLayout. */
export function ListSection({
  children,
  title,
  action,
  footer,
  style,
  testID,
}: ListSectionProps): ReactElement {
  useRestyle();
  const rows = Children.toArray(children);
  return (
    <View testID={testID} style={[styles.section, style]}>
      {title || action ? (
        <View style={styles.header}>
          {title ? (
            <Heading level={2} size={4} style={styles.title}>
              {title}
            </Heading>
          ) : null}
          {action}
        </View>
      ) : null}
      {rows.length > 0 ? (
        <Surface role="list" elevation="sm" radius="xl" padding="none" border>
          {rows.map((row, index) => (
            <View
              key={isValidElement(row) ? row.key : index}
              role="listitem"
              style={styles.row(index === 0, index === rows.length - 1)}
            >
              {row}
            </View>
          ))}
        </Surface>
      ) : null}
      {footer ? (
        <Text size="sm" color="muted" style={styles.footer}>
          {footer}
        </Text>
      ) : null}
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius } = theme.metrics;
  const inner = Math.max(0, borderRadius.xl - theme.border.thin);
  return {
    section: { gap: spacing.p8 },
    header: {
      flexDirection: 'row',
      flexWrap: 'wrap',
      alignItems: 'center',
      justifyContent: 'space-between',
      columnGap: spacing.p8,
      paddingHorizontal: spacing.p4,
    },
    title: { flexShrink: 1 },
    row: (first: boolean, last: boolean) => ({
      overflow: 'hidden',
      borderTopWidth: first ? 0 : theme.border.thin,
      borderColor: theme.colors.border.subtle,
      borderTopLeftRadius: first ? inner : 0,
      borderTopRightRadius: first ? inner : 0,
      borderBottomLeftRadius: last ? inner : 0,
      borderBottomRightRadius: last ? inner : 0,
    }),
    footer: { paddingHorizontal: spacing.p4 },
  };
});
