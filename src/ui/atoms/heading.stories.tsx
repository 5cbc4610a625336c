import { Stack, type Story } from '../../../.storybook/story-parts.tsx';
import { Heading } from '../index.ts';

export default { title: 'Atoms/Heading', component: Heading };

export const Levels: Story = () => (
  <Stack>
    <Heading>Your pets</Heading>
    <Heading level={2}>Care log</Heading>
    <Heading level={3}>This week</Heading>
    <Heading level={4}>Monday</Heading>
  </Stack>
);
