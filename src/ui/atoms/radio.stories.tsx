import { capital, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Radio } from '../index.ts';

export default { title: 'Atoms/Radio', component: Radio };

export const States: Story = () => (
  <Wrap>
    <Radio label="Selected" defaultSelected />
    <Radio label="Unselected" />
    <Radio label="Disabled" disabled />
  </Wrap>
);

export const Variants: Story = () => (
  <Wrap>
    {(['filled', 'flat', 'outlined'] as const).map((variant) => (
      <Radio key={variant} label={capital(variant)} variant={variant} defaultSelected />
    ))}
  </Wrap>
);
