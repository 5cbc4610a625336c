import { type Story } from '../../../.storybook/story-parts.tsx';
import { Slider } from '../index.ts';

export default { title: 'Atoms/Slider', component: Slider };

export const Default: Story = () => (
  <Slider accessibilityLabel="Portion" defaultValue={40} formatValue={(grams) => `${grams} g`} />
);

export const Disabled: Story = () => <Slider accessibilityLabel="Portion" defaultValue={70} disabled />;
