import { router, useLocalSearchParams } from 'expo-router';
import { FormError, useAction } from 'haversack/forms';
import { useRecord, useSpaces } from 'haversack/react';
import { Badge, Button, DetailLayout, Field, Select, Swiper, useToast } from 'haversack/ui';
import { PencilSimpleIcon } from 'phosphor-react-native/src/icons/PencilSimple';
import { TrashIcon } from 'phosphor-react-native/src/icons/Trash';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { usePetService } from '../../../../data/use-pet-service.ts';
import { CareLog } from '../../../../pets/care-log.tsx';
import { MissingPet } from '../../../../pets/missing-pet.tsx';
import { PetSummary } from '../../../../pets/pet-summary.tsx';
import { useHouseholdOf } from '../../../../pets/use-household-of.ts';
import { WeightHistory } from '../../../../pets/weight-history.tsx';
import { goBack } from '../../../../shell/go-back.ts';

export default function PetScreen(): ReactElement {
  const { t } = useTranslation();
  const { id } = useLocalSearchParams<{ id: string }>();
  const toast = useToast();
  const service = usePetService();
  const { data: pet, loading, error } = useRecord(service.db.collections.pets, id);
  const household = useHouseholdOf(id);
  const writable = useSpaces().data.filter(({ role }) => role !== 'viewer');

  const share = useAction((space: string) => service.sharePet(id, space));
  const remove = useAction(async (name: string) => {
    await service.deletePet(id);
    toast.show(t('pet.deleted', { name }));
    router.dismissTo('/');
  });

  if (!pet)
    return loading || remove.running ? (
      <DetailLayout title={t('pet.one')} onBack={() => goBack()} loading />
    ) : (
      <MissingPet error={error} />
    );

  const editable = household?.role !== 'viewer';
  const { personal } = service.db.spaces;
  const edit = (
    <Button
      variant="secondary"
      size="sm"
      icon={PencilSimpleIcon}
      onPress={() => router.push({ pathname: '/pets/[id]/edit', params: { id } })}
    >
      {t('pet.edit')}
    </Button>
  );
  return (
    <DetailLayout
      title={pet.name}
      subtitle={household?.name}
      onBack={() => goBack()}
      right={editable ? edit : <Badge>{t('pet.viewOnly')}</Badge>}
    >
      <PetSummary pet={pet} />
      <CareLog petId={id} editable={editable} />
      <WeightHistory petId={id} editable={editable} />
      {/* Taking a pet out of a household takes it from everyone else, so only the person who added it may. */}
      {editable && writable.length > 0 && (!household || pet.ownerId === service.ownerId) && (
        <Field label={t('pet.sharedWith')}>
          <Select
            options={[
              { value: personal, label: t('pets.private') },
              ...writable.map(({ id, name }) => ({ value: id, label: name })),
            ]}
            value={household?.id ?? personal}
            onValueChange={share.run}
          />
        </Field>
      )}
      <FormError error={share.error ?? remove.error} />
      {editable && (
        <Swiper
          colorScheme="error"
          variant="flat"
          rounded="lg"
          icon={TrashIcon}
          placeholder={t('pet.swipeToDelete')}
          actionTitle={t('pet.deleting')}
          onSwipeSuccess={() => remove.run(pet.name)}
        />
      )}
    </DetailLayout>
  );
}
