import { CatIcon } from 'phosphor-react-native/src/icons/Cat';
import { DogIcon } from 'phosphor-react-native/src/icons/Dog';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { Icon, RadioCard, RadioCardGroup } from '../index.ts';

export default { title: 'Molecules/RadioCardGroup', component: RadioCardGroup };

export const Vertical: Story = () => (
  <RadioCardGroup name="Kind" defaultValue="dog">
    <RadioCard
      value="dog"
      title="Dog"
      description="Two walks a day"
      left={<Icon icon={DogIcon} size="lg" />}
      selectedColorScheme="primary"
    />
    <RadioCard
      value="cat"
      title="Cat"
      description="Mostly self-employed"
      left={<Icon icon={CatIcon} size="lg" />}
      selectedColorScheme="primary"
    />
  </RadioCardGroup>
);

export const Horizontal: Story = () => (
  <RadioCardGroup name="Size" orientation="horizontal" gap="sm">
    <RadioCard value="small" title="Small" />
    <RadioCard value="large" title="Large" />
  </RadioCardGroup>
);
