import { type Story } from '../../../.storybook/story-parts.tsx';
import { Button, Dialog, Field, Input } from '../index.ts';

export default { title: 'Organisms/Dialog', component: Dialog, parameters: { screen: true } };

export const Open: Story = () => (
  <Dialog
    defaultOpen
    title="Delete Biscuit?"
    description="The care log goes too, for everyone in your household."
    actions={
      <>
        <Button variant="outline">Keep</Button>
        <Button variant="destructive">Delete</Button>
      </>
    }
  />
);

export const WithField: Story = () => (
  <Dialog defaultOpen title="Join a household" actions={<Button>Join</Button>}>
    <Field label="Invitation code">
      <Input />
    </Field>
  </Dialog>
);
