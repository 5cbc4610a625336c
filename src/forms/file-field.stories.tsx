import { z } from 'zod';
import { arrived, filesDatabase } from '../../.storybook/story-files.ts';
import type { Story } from '../../.storybook/story-parts.tsx';
import type { Collection } from '../database/collection.ts';
import { fileField } from '../files/file-field.ts';
import type { CollectionDefinition } from '../schema/collection.ts';
import { FileField } from './file-field.tsx';
import { useRecordForm } from './use-record-form.ts';

export default { title: 'Forms/FileField', component: FileField };

const photo = fileField({ types: ['image/*'], maxBytes: 5_000_000 }, async () => undefined);
const sites = {
  name: 'sites',
  schema: z.object({ photo: photo.optional() }),
} as unknown as Collection<CollectionDefinition>;

export const Default: Story = () => {
  const { control } = useRecordForm(sites, undefined, { defaultValues: { photo: arrived } });
  return <FileField db={filesDatabase} control={control} name="photo" label="Photo" />;
};
