import type { Conflict, FileRef } from 'haversack';
import { ConflictResolver, StoredAvatar, useAction } from 'haversack/forms';
import { Card, Heading, Text, useToast } from 'haversack/ui';
import { ImageIcon } from 'phosphor-react-native/src/icons/Image';
import type { ReactElement, ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { View } from 'react-native';
import { usePetService } from '../data/use-pet-service.ts';
import { layout } from '../shell/layout-styles.ts';
import { useFormat } from '../shell/use-format.ts';
import { useRecordWords } from './use-record-words.ts';

// Two photos often have the same name.
const previewOf = (field: string, value: unknown): ReactNode =>
  field === 'photo' && value ? (
    <StoredAvatar file={value as FileRef} icon={ImageIcon} shape="square" size="lg" />
  ) : null;

export function ConflictCard({ conflict }: { conflict: Conflict }): ReactElement {
  const { t } = useTranslation();
  const { title, ...words } = useRecordWords();
  const format = useFormat();
  const toast = useToast();
  const service = usePetService();
  const finish = useAction(async () => {
    toast.show({ title: t('sync.resolved'), colorScheme: 'success' });
    const pet = conflict.collection === 'pets' ? await service.getPet(conflict.recordId) : undefined;
    if (pet) await service.trackWeight(pet);
  });
  return (
    <Card testID="conflict">
      <View style={layout.stack}>
        <View>
          <Heading level={3} size={4}>
            {title(conflict.collection, conflict.mine ?? conflict.theirs)}
          </Heading>
          <Text size="sm" color="secondary">
            {format.moment(conflict.at)}
          </Text>
        </View>
        <ConflictResolver conflict={conflict} {...words} renderPreview={previewOf} onResolved={finish.run} />
      </View>
    </Card>
  );
}
