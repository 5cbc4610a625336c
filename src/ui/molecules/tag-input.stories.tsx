import { type Story } from '../../../.storybook/story-parts.tsx';
import { Field, TagInput } from '../index.ts';

export default { title: 'Molecules/TagInput', component: TagInput };

export const Default: Story = () => (
  <Field label="Tags">
    <TagInput defaultValue={['friendly', 'house-trained']} placeholder="Add a tag" />
  </Field>
);
