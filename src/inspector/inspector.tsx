import type { ReactElement } from 'react';
import { ScrollView, View } from 'react-native';
import type { Database } from '../database/database.ts';
import { workings } from '../database/workings.ts';
import { HaversackError } from '../errors.ts';
import { type AnyDatabase, useGivenOrProvided } from '../react/database-provider.tsx';
import { useConflicts, useRejections, useSyncStatus } from '../react/use-sync.ts';
import { StyleSheet } from '../theme/index.ts';
import { Heading } from '../ui/atoms/heading.tsx';
import { Text } from '../ui/atoms/text.tsx';
import { Tabs } from '../ui/organisms/tabs.tsx';
import { FilesView } from './views/files-view.tsx';
import { ProblemsView } from './views/problems-view.tsx';
import { QueriesView } from './views/queries-view.tsx';
import { RecordsView } from './views/records-view.tsx';
import { SyncView } from './views/sync-view.tsx';

export interface InspectorProps {
  /** The nearest `DatabaseProvider`'s by default. */
  db?: AnyDatabase;
}

/** A screen for developers that shows and edits all that a database holds. Keep it out of what you ship. */
export function Inspector(props: InspectorProps): ReactElement {
  const db = useGivenOrProvided(props.db) as Database;
  const inside = workings.get(db);
  const problems =
    useConflicts(db).data.filter(({ resolved }) => !resolved).length + useRejections(db).data.length;
  const { state } = useSyncStatus(db);
  if (!inside)
    throw new HaversackError('invalid-argument', 'Inspector needs the very object that openDatabase gave.');
  const { store, engine } = inside;
  const views = [
    { value: 'records', label: 'Records', content: <RecordsView db={db} /> },
    engine
      ? { value: 'sync', label: 'Sync', content: <SyncView db={db} store={store} engine={engine} /> }
      : store.files && { value: 'files', label: 'Files', content: <FilesView store={store} /> },
    { value: 'problems', label: 'Problems', badge: problems || undefined, content: <ProblemsView db={db} /> },
    { value: 'queries', label: 'Queries', content: <QueriesView workings={inside} /> },
  ].filter((view) => !!view);

  return (
    <ScrollView style={styles.screen} keyboardShouldPersistTaps="handled">
      <View role="main" style={styles.page}>
        <View>
          <Heading level={1} size={3}>
            Inspector
          </Heading>
          <Text size="sm" color="secondary">
            {`${db.userId ?? 'Guest'} · schema version ${store.schema.version} · sync ${state}`}
          </Text>
        </View>
        <Tabs accessibilityLabel="Views" defaultValue="records" items={views} />
      </View>
    </ScrollView>
  );
}

const styles = StyleSheet.create(({ colors, metrics: { spacing } }, { insets }) => ({
  screen: { flex: 1, backgroundColor: colors.background.app },
  page: {
    alignSelf: 'center',
    width: '100%',
    maxWidth: 880,
    gap: spacing.p16,
    paddingHorizontal: spacing.p16,
    paddingTop: insets.top + spacing.p16,
    paddingBottom: insets.bottom + spacing.p16,
  },
}));
