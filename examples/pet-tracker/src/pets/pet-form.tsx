import { FileField, FormError, FormField, SubmitButton, useAction, useRecordForm } from 'haversack/forms';
import {
  Alert,
  Button,
  CheckboxCard,
  CheckboxCardGroup,
  DateInput,
  DetailLayout,
  Icon,
  Input,
  NumberInput,
  RadioCard,
  RadioCardGroup,
  TagInput,
  Text,
  TextArea,
} from 'haversack/ui';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { useWatch } from 'react-hook-form';
import { useTranslation } from 'react-i18next';
import { View } from 'react-native';
import { dayOf } from '../data/calendar-day.ts';
import { askToKeepStorage } from '../data/keep-storage.ts';
import { CARE_NEEDS, PET_TYPES } from '../data/schema.ts';
import type { Pet } from '../data/schema.ts';
import { usePetService } from '../data/use-pet-service.ts';
import { FormDialog } from '../shell/form-dialog.tsx';
import { layout } from '../shell/layout-styles.ts';
import { MissingPet } from './missing-pet.tsx';
import { NEED_ICONS, TYPE_ICONS } from './pet-icons.ts';

interface PetFormProps {
  /** Without one, the form adds a pet. */
  id?: string;
  /** Where a new pet goes. */
  space?: string;
  onSaved(pet: Pet): void;
  onBack(): void;
}

export function PetForm({ id, space, onSaved, onBack }: PetFormProps): ReactElement {
  const { t } = useTranslation();
  const service = usePetService();
  const form = useRecordForm(service.db.collections.pets, id, {
    space,
    keepDraft: service.ownerId,
    defaultValues: { ownerId: service.ownerId },
    onSaved(pet) {
      askToKeepStorage();
      return service.trackWeight(pet).then(onSaved);
    },
  });
  const { control, save, missing } = form;
  const [needs, medicine, storedId] = useWatch({ control, name: ['careNeeds', 'medicine', 'id'] });
  const rescue = useAction(
    form.handleSubmit((pet) =>
      service.addPet({ ...pet, id: undefined }).then((added) => {
        // The typing is in the new pet now, and its kept copy can go.
        form.reset();
        onSaved(added);
      }),
    ),
  );
  const [leaving, setLeaving] = useState(false);
  if (missing && !storedId && !form.hasChanges()) return <MissingPet />;

  const footer = (
    <>
      {missing && <Text role="alert">{t('pet.deletedMeanwhile')}</Text>}
      <FormError error={missing ? rescue.error : form.error} />
      {missing ? (
        <Button fullWidth loading={rescue.running} onPress={() => rescue.run()}>
          {t('pet.saveAsNew')}
        </Button>
      ) : (
        <SubmitButton fullWidth form={form} />
      )}
    </>
  );

  return (
    <DetailLayout
      title={t(id ? 'pet.editing' : 'pet.new')}
      onBack={() => (form.hasChanges() ? setLeaving(true) : onBack())}
      loading={form.loading}
      footer={footer}
    >
      {form.restored && (
        <Alert
          title={t('pet.restored')}
          action={
            <Button size="sm" variant="outline" onPress={() => form.reset()}>
              {t('sync.discard')}
            </Button>
          }
        />
      )}
      <FormField control={control} name="name" label={t('pet.fields.name')} required>
        <Input autoComplete="off" onSubmitEditing={save} />
      </FormField>
      <FormField control={control} name="type" label={t('pet.fields.type')} required>
        <RadioCardGroup orientation="horizontal" gap="sm">
          {PET_TYPES.map((type) => (
            <RadioCard
              key={type}
              value={type}
              size="sm"
              selectedColorScheme="primary"
              title={t(`pet.types.${type}`)}
              left={<Icon icon={TYPE_ICONS[type]} size="lg" />}
              style={layout.card}
            />
          ))}
        </RadioCardGroup>
      </FormField>
      <FileField control={control} name="photo" label={t('pet.fields.photo')} />
      <FormField control={control} name="breed" label={t('pet.fields.breed')}>
        <Input onSubmitEditing={save} />
      </FormField>
      <View style={layout.columns}>
        <FormField control={control} name="birthDate" label={t('pet.fields.birthDate')} style={layout.column}>
          <DateInput max={dayOf(new Date())} onSubmitEditing={save} />
        </FormField>
        <FormField control={control} name="weight" label={t('pet.fields.weight')} style={layout.column}>
          <NumberInput unit={t('weight.unit')} onSubmitEditing={save} />
        </FormField>
      </View>
      <FormField control={control} name="careNeeds" label={t('pet.fields.careNeeds')}>
        <CheckboxCardGroup orientation="horizontal" gap="sm">
          {CARE_NEEDS.map((need) => (
            <CheckboxCard
              key={need}
              value={need}
              size="sm"
              selectedColorScheme="primary"
              title={t(`pet.needs.${need}`)}
              left={<Icon icon={NEED_ICONS[need]} />}
              style={layout.wideCard}
            />
          ))}
        </CheckboxCardGroup>
      </FormField>
      {needs?.includes('medication') || medicine ? (
        <FormField
          control={control}
          name="medicine"
          label={t('pet.fields.medicine')}
          hint={t('pet.medicineHint')}
          required={needs?.includes('medication')}
        >
          <Input onSubmitEditing={save} />
        </FormField>
      ) : null}
      <FormField control={control} name="tags" label={t('pet.fields.tags')} hint={t('pet.tagsHint')}>
        <TagInput />
      </FormField>
      <FormField control={control} name="notes" label={t('pet.fields.notes')}>
        <TextArea />
      </FormField>
      {leaving && (
        <FormDialog
          destructive
          title={t('pet.unsaved')}
          confirm={t('sync.discard')}
          onConfirm={() => {
            form.reset();
            onBack();
          }}
          onClose={() => setLeaving(false)}
        />
      )}
    </DetailLayout>
  );
}
