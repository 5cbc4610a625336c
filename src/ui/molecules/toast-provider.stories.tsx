import { fn } from 'storybook/test';
import { Page, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Button, ToastProvider, useToast } from '../index.ts';

export default { title: 'Molecules/ToastProvider', component: ToastProvider, parameters: { screen: true } };

const Buttons: Story = () => {
  const toast = useToast();
  return (
    <Wrap>
      <Button onPress={() => toast.show({ title: 'Saved', colorScheme: 'success' })}>Save</Button>
      <Button
        variant="outline"
        onPress={() => toast.show({ title: 'Deleted', action: { label: 'Undo', onPress: fn() } })}
      >
        Delete
      </Button>
    </Wrap>
  );
};

export const Default: Story = () => (
  <ToastProvider position="bottom">
    <Page>
      <Buttons />
    </Page>
  </ToastProvider>
);
