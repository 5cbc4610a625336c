import { fn } from 'storybook/test';
import { Stack, type Story } from '../../../.storybook/story-parts.tsx';
import { Toast } from '../index.ts';

export default { title: 'Molecules/Toast', component: Toast };

export const Kinds: Story = () => (
  <Stack>
    <Toast colorScheme="success" title="Saved" description="It syncs when you are online." onDismiss={fn()} />
    <Toast colorScheme="error" title="Could not sync" action={{ label: 'Retry', onPress: fn() }} />
  </Stack>
);
