import type { Rejection } from 'haversack';
import { FormError, useAction } from 'haversack/forms';
import { useDatabase } from 'haversack/react';
import { Button, Card, Heading, Text } from 'haversack/ui';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { View } from 'react-native';
import type { Pet } from '../data/schema.ts';
import { usePetService } from '../data/use-pet-service.ts';
import { layout } from '../shell/layout-styles.ts';
import { useRecordWords } from './use-record-words.ts';

export function RejectionCard({
  rejection: { id, collection, record, code },
}: {
  rejection: Rejection;
}): ReactElement {
  const { t } = useTranslation();
  const words = useRecordWords();
  const service = usePetService();
  const { rejections } = useDatabase();
  const action = useAction((work: () => Promise<void>) => work());

  // Under a new id, since the user may still see the household's pet beside it.
  const keepCopy = async (): Promise<void> => {
    await service.addPet({ ...(record as Pet), id: undefined, ownerId: service.ownerId });
    await rejections.discard(id);
  };

  return (
    <Card testID="rejection">
      <View style={layout.stack}>
        <View>
          <Heading level={3} size={4}>
            {words.title(collection, record)}
          </Heading>
          <Text color="secondary">
            {t(code === 'forbidden' ? 'sync.rejectedAccess' : 'sync.rejectedOther')}
          </Text>
        </View>
        <FormError error={action.error} />
        <View style={layout.wrap}>
          {collection === 'pets' && record && (
            <Button size="sm" onPress={() => action.run(keepCopy)}>
              {t('sync.keepCopy')}
            </Button>
          )}
          <Button size="sm" variant="secondary" onPress={() => action.run(() => rejections.retry(id))}>
            {t('app.retry')}
          </Button>
          <Button size="sm" variant="ghost" onPress={() => action.run(() => rejections.discard(id))}>
            {t('sync.discard')}
          </Button>
        </View>
      </View>
    </Card>
  );
}
