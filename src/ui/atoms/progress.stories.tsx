import { Stack, type Story } from '../../../.storybook/story-parts.tsx';
import { Progress } from '../index.ts';

export default { title: 'Atoms/Progress', component: Progress };

export const Determinate: Story = () => (
  <Stack>
    <Progress value={30} size="sm" />
    <Progress value={64} />
    <Progress value={100} size="lg" colorScheme="success" />
  </Stack>
);

export const Indeterminate: Story = () => <Progress />;
