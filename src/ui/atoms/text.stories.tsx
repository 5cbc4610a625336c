import { Stack, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Text } from '../index.ts';

export default { title: 'Atoms/Text', component: Text };

export const Variants: Story = () => (
  <Stack>
    <Text>Body text for reading.</Text>
    <Text variant="label">A label</Text>
    <Text variant="caption">A caption</Text>
    <Text size="lg" weight="bold">
      Large and bold
    </Text>
  </Stack>
);

export const Colors: Story = () => (
  <Wrap>
    {(['primary', 'secondary', 'muted', 'accent', 'link', 'success', 'warning', 'error'] as const).map(
      (color) => (
        <Text key={color} color={color}>
          {color}
        </Text>
      ),
    )}
  </Wrap>
);

export const Truncated: Story = () => (
  <Text numberOfLines={1}>
    Biscuit is a four-year-old beagle who will do almost anything for a piece of carrot.
  </Text>
);
