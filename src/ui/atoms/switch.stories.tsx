import { Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Switch } from '../index.ts';

export default { title: 'Atoms/Switch', component: Switch };

export const States: Story = () => (
  <Wrap>
    <Switch label="On" defaultChecked />
    <Switch label="Off" />
    <Switch label="Disabled" disabled />
  </Wrap>
);

export const Sizes: Story = () => (
  <Wrap>
    {(['sm', 'md', 'lg'] as const).map((size) => (
      <Switch key={size} accessibilityLabel={size} size={size} colorScheme="success" defaultChecked />
    ))}
  </Wrap>
);
