import { kinds, type Story } from '../../../.storybook/story-parts.tsx';
import { Field, Radio, RadioGroup } from '../index.ts';

export default { title: 'Molecules/RadioGroup', component: RadioGroup };

export const Vertical: Story = () => (
  <Field label="Kind" required>
    <RadioGroup options={kinds} defaultValue="cat" />
  </Field>
);

export const Horizontal: Story = () => (
  <RadioGroup name="Unit" orientation="horizontal">
    <Radio value="kg" label="Kilograms" />
    <Radio value="lb" label="Pounds" />
  </RadioGroup>
);
