import { useTranslation } from 'react-i18next';
import type { Pet } from '../data/schema.ts';
import { en } from '../i18n/en.ts';
import { useFormat } from '../shell/use-format.ts';

interface RecordWords {
  title(collection: string, record: Record<string, unknown> | null): string;
  fieldLabel(field: string): string;
  formatValue(field: string, value: unknown): string | undefined;
}

/** The app's words for the raw records in conflicts and rejections. */
export function useRecordWords(): RecordWords {
  const { t } = useTranslation();
  const format = useFormat();
  return {
    title(collection, record) {
      if (collection !== 'pets') return t(collection === 'care' ? 'care.title' : 'weight.title');
      return (record as Pet | null)?.name ?? t('pet.one');
    },
    fieldLabel(field) {
      if (field === 'day') return t('weight.day');
      return field in en.pet.fields ? t(`pet.fields.${field as keyof typeof en.pet.fields}`) : field;
    },
    formatValue(field, value) {
      if (value === undefined) return undefined;
      if (field === 'weight') return format.weight(value as number);
      if (field === 'birthDate' || field === 'day') return format.day(value as string);
      if (field === 'type') return t(`pet.types.${value as Pet['type']}`);
      if (field === 'careNeeds')
        return (value as Pet['careNeeds']).map((need) => t(`pet.needs.${need}`)).join(', ');
      return undefined;
    },
  };
}
