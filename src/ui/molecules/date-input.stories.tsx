import { type Story } from '../../../.storybook/story-parts.tsx';
import { DateInput, Field } from '../index.ts';

export default { title: 'Molecules/DateInput', component: DateInput };

export const Empty: Story = () => (
  <Field label="Birth date">
    <DateInput />
  </Field>
);

export const Filled: Story = () => (
  <Field label="Adopted">
    <DateInput defaultValue="2022-03-14" />
  </Field>
);
