import { fn } from 'storybook/test';
import { capital, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Card, Text } from '../index.ts';

export default { title: 'Atoms/Card', component: Card };

export const Variants: Story = () => (
  <Wrap>
    {(['elevated', 'outlined', 'flat'] as const).map((variant) => (
      <Card key={variant} variant={variant}>
        <Text weight="semibold">{capital(variant)}</Text>
      </Card>
    ))}
  </Wrap>
);

export const Pressable: Story = () => (
  <Card onPress={fn()}>
    <Text weight="semibold">Next visit</Text>
    <Text color="secondary">Thursday at 9:30, for a booster</Text>
  </Card>
);
