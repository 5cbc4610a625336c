import { kinds, type Story } from '../../../.storybook/story-parts.tsx';
import { Field, Select } from '../index.ts';

export default { title: 'Molecules/Select', component: Select };

export const Empty: Story = () => <Select accessibilityLabel="Kind" options={kinds} />;

export const Chosen: Story = () => (
  <Field label="Kind" required>
    <Select options={kinds} defaultValue="cat" />
  </Field>
);

export const Disabled: Story = () => (
  <Select accessibilityLabel="Kind" options={kinds} defaultValue="dog" disabled />
);
