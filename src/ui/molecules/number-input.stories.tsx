import { type Story } from '../../../.storybook/story-parts.tsx';
import { Field, NumberInput } from '../index.ts';

export default { title: 'Molecules/NumberInput', component: NumberInput };

export const Default: Story = () => (
  <Field label="Weight">
    <NumberInput defaultValue={11.4} unit="kg" />
  </Field>
);

export const German: Story = () => (
  <Field label="Gewicht">
    <NumberInput locale="de" defaultValue={11.4} />
  </Field>
);
