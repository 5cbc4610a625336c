import { useForm } from 'react-hook-form';
import { Stack, type Story } from '../../.storybook/story-parts.tsx';
import type { Collection } from '../database/collection.ts';
import type { CollectionDefinition } from '../schema/collection.ts';
import { RelationField } from './relation-field.tsx';

export default { title: 'Forms/RelationField', component: RelationField };

const records = ['Dr Adams', 'Dr Haddad', 'Dr Wen'].map((name) => ({ id: name, name }));

interface Where {
  id?: { in: string[] };
  name?: { contains?: string; startsWith?: string };
  AND?: Where[];
  OR?: Where[];
}

const holds = (name: string, where: Where): boolean =>
  (where.id?.in.includes(name) ?? true) &&
  name.toLowerCase().includes(where.name?.contains?.toLowerCase() ?? '') &&
  name.startsWith(where.name?.startsWith ?? '') &&
  (where.AND?.every((part) => holds(name, part)) ?? true) &&
  (where.OR?.some((part) => holds(name, part)) ?? true);

/** Storybook opens no database, so this answers the queries that the field asks. */
const vets = {
  watch({ where }: { where: Where }, listener: (found: typeof records) => void) {
    listener(records.filter(({ name }) => holds(name, where)));
    return () => undefined;
  },
} as unknown as Collection<CollectionDefinition>;

export const Default: Story = () => {
  const { control } = useForm({ defaultValues: { vetId: 'Dr Wen', seenBy: ['Dr Adams', 'deleted'] } });
  return (
    <Stack>
      <RelationField control={control} name="vetId" label="Vet" collection={vets} labelField="name" />
      <RelationField
        multiple
        control={control}
        name="seenBy"
        label="Seen by"
        collection={vets}
        labelField="name"
      />
    </Stack>
  );
};
