import { Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Surface, Text } from '../index.ts';

export default { title: 'Atoms/Surface', component: Surface };

export const Elevations: Story = () => (
  <Wrap>
    {(['none', 'sm', 'md', 'lg'] as const).map((elevation) => (
      <Surface key={elevation} elevation={elevation} border>
        <Text>{elevation}</Text>
      </Surface>
    ))}
  </Wrap>
);
