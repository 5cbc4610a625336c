import type { ReactElement, ReactNode } from 'react';
import { View } from 'react-native';
import type { LiveResult } from '../react/use-live.ts';
import { StyleSheet } from '../theme/index.ts';
import { Text } from '../ui/atoms/text.tsx';
import { TextArea, type TextAreaProps } from '../ui/atoms/text-area.tsx';
import { Alert } from '../ui/molecules/alert.tsx';
import { ListSection } from '../ui/organisms/list-section.tsx';
import { MOST_ROWS } from './use-store-facts.ts';

export function Stack({ children }: { children: ReactNode }): ReactElement {
  return <View style={styles.stack}>{children}</View>;
}

export function Wrap({ children }: { children: ReactNode }): ReactElement {
  return <View style={styles.wrap}>{children}</View>;
}

export function Problem({ message }: { message: string | undefined }): ReactNode {
  return message ? <Alert colorScheme="error" title="That did not work" description={message} /> : null;
}

/** A keyboard must not curl its quotes or correct its keys. */
export function JsonInput(props: TextAreaProps): ReactElement {
  return (
    <TextArea
      autoCapitalize="none"
      autoCorrect={false}
      spellCheck={false}
      textStyle={styles.code}
      {...props}
    />
  );
}

interface RowsProps<T> {
  title: string;
  result: LiveResult<readonly T[]>;
  /** Said when there are none. */
  empty: string;
  /** How many there are, if `result` has only the first. */
  total?: number;
  action?: ReactNode;
  children(item: T, index: number): ReactElement;
}

/** A titled list that says when it is empty, cut short or unreadable. */
export function Rows<T>({ title, result, empty, total, action, children }: RowsProps<T>): ReactElement {
  const { data, loading, error } = result;
  const count = Math.max(total ?? 0, data.length);
  const cut = count > MOST_ROWS || (total === undefined && count === MOST_ROWS);
  return (
    <View>
      <ListSection
        title={title}
        action={action}
        footer={
          cut ? `These are the first ${MOST_ROWS}${count > MOST_ROWS ? ` of ${count}` : ''}.` : undefined
        }
      >
        {data.slice(0, MOST_ROWS).map(children)}
      </ListSection>
      <Problem message={error?.message} />
      {data.length === 0 && !loading && !error ? (
        <Text size="sm" color="muted" style={styles.empty}>
          {empty}
        </Text>
      ) : null}
    </View>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing }, typography }) => ({
  stack: { gap: spacing.p20 },
  wrap: { flexDirection: 'row', flexWrap: 'wrap', alignItems: 'center', columnGap: spacing.p8 },
  code: { fontFamily: typography.family.mono },
  empty: { padding: spacing.p4 },
}));
