import { fn } from 'storybook/test';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { Button, DetailLayout, Field, Input, NumberInput, TextArea } from '../index.ts';

export default { title: 'Templates/DetailLayout', component: DetailLayout, parameters: { screen: true } };

export const Default: Story = () => (
  <DetailLayout title="Edit Biscuit" onBack={fn()} footer={<Button fullWidth>Save</Button>}>
    <Field label="Name" required>
      <Input defaultValue="Biscuit" />
    </Field>
    <Field label="Weight">
      <NumberInput defaultValue={11.4} unit="kg" />
    </Field>
    <Field label="Notes">
      <TextArea />
    </Field>
  </DetailLayout>
);
