import { type Story } from '../../../.storybook/story-parts.tsx';
import { Field, Input } from '../index.ts';

export default { title: 'Molecules/Field', component: Field };

export const Default: Story = () => (
  <Field label="Name" required hint="What you call across the park.">
    <Input defaultValue="Biscuit" />
  </Field>
);

export const WithError: Story = () => (
  <Field label="Email" errorMessage="Enter an email address.">
    <Input defaultValue="biscuit" />
  </Field>
);
