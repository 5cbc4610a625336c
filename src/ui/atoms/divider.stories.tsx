import { Stack, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Divider, Text } from '../index.ts';

export default { title: 'Atoms/Divider', component: Divider };

export const Default: Story = () => (
  <Stack>
    <Divider />
    <Divider label="or" />
    <Wrap>
      <Text>Dogs</Text>
      <Divider orientation="vertical" />
      <Text>Cats</Text>
    </Wrap>
  </Stack>
);
