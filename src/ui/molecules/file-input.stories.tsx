import { hills } from '../../../.storybook/story-files.ts';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { Field, FileInput, type FileItem } from '../index.ts';

export default { title: 'Molecules/FileInput', component: FileInput };

export const Default: Story = () => (
  <Field label="Photo" hint="Up to 5 MB.">
    <FileInput types={['image/*']} maxBytes={5_000_000} />
  </Field>
);

const files: FileItem[] = [
  {
    id: '1',
    name: 'hills.jpg',
    type: 'image/jpeg',
    size: 2_400_000,
    uri: hills,
    state: 'uploading',
    progress: 0.6,
  },
  { id: '2', name: 'valley.jpg', type: 'image/jpeg', size: 1_800_000, state: 'waiting' },
  {
    id: '3',
    name: 'Survey of the north field, second visit.pdf',
    type: 'application/pdf',
    size: 84_000,
    state: 'failed',
  },
];

export const Multiple: Story = () => (
  <Field label="Attachments">
    <FileInput multiple defaultValue={files} />
  </Field>
);
