import { capital, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Checkbox } from '../index.ts';

export default { title: 'Atoms/Checkbox', component: Checkbox };

export const States: Story = () => (
  <Wrap>
    <Checkbox label="Fed" defaultChecked />
    <Checkbox label="Walked" />
    <Checkbox label="All pets" indeterminate />
    <Checkbox label="Bathed" disabled />
    <Checkbox label="Agreed" invalid />
  </Wrap>
);

export const Variants: Story = () => (
  <Wrap>
    {(['filled', 'flat', 'outlined'] as const).map((variant) => (
      <Checkbox key={variant} label={capital(variant)} variant={variant} defaultChecked />
    ))}
  </Wrap>
);

export const ColorSchemes: Story = () => (
  <Wrap>
    {(['primary', 'neutral', 'success', 'warning', 'error', 'info'] as const).map((scheme) => (
      <Checkbox key={scheme} accessibilityLabel={scheme} colorScheme={scheme} defaultChecked />
    ))}
  </Wrap>
);

export const Shapes: Story = () => (
  <Wrap>
    <Checkbox label="Small" size="sm" rounded="none" defaultChecked />
    <Checkbox label="Large" size="lg" rounded="full" shadow="sm" labelPosition="left" defaultChecked />
  </Wrap>
);
