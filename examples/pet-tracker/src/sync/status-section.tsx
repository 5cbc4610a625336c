import { FormError, useAction } from 'haversack/forms';
import { useSyncStatus } from 'haversack/react';
import { Button, ListItem, ListSection, Progress, Text } from 'haversack/ui';
import { ArrowsClockwiseIcon } from 'phosphor-react-native/src/icons/ArrowsClockwise';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { View } from 'react-native';
import type { Account } from '../account/session.ts';
import { signOut } from '../account/sign-in.ts';
import { usePetService } from '../data/use-pet-service.ts';
import { layout } from '../shell/layout-styles.ts';
import { useFormat } from '../shell/use-format.ts';

export function StatusSection({ account }: { account: Account }): ReactElement {
  const { t } = useTranslation();
  const format = useFormat();
  const service = usePetService();
  const { state, pending, pendingFiles, progress, lastSyncedAt, error } = useSyncStatus();
  // A failure shows through the status, which also knows when it has passed.
  const sync = useAction(() => service.syncPets());
  return (
    <ListSection>
      <ListItem title={t('sync.last')} value={lastSyncedAt ? format.moment(lastSyncedAt) : t('sync.never')} />
      <ListItem title={t('sync.unsent')} value={format.number(pending)} />
      {pendingFiles > 0 && <ListItem title={t('sync.unsentPhotos')} value={format.number(pendingFiles)} />}
      <View style={[layout.stack, layout.padded]}>
        {state === 'offline' && <Text color="secondary">{t('sync.offlineHint')}</Text>}
        {state === 'error' && <FormError error={error} />}
        {progress && (
          <Progress value={progress.done} max={progress.total} accessibilityLabel={t('sync.title')} />
        )}
        {error?.code === 'unauthorized' ? (
          <Button fullWidth onPress={() => signOut(account)}>
            {t('account.signInAgain')}
          </Button>
        ) : (
          <Button
            fullWidth
            variant="secondary"
            icon={ArrowsClockwiseIcon}
            loading={sync.running}
            onPress={sync.run}
          >
            {t('sync.now')}
          </Button>
        )}
      </View>
    </ListSection>
  );
}
