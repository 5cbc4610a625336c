import { DogIcon } from 'phosphor-react-native/src/icons/Dog';
import { fn } from 'storybook/test';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { Badge, ListItem } from '../index.ts';

export default { title: 'Molecules/ListItem', component: ListItem };

export const Pressable: Story = () => (
  <ListItem title="Biscuit" description="Beagle, 4 years" leftIcon={DogIcon} onPress={fn()} />
);

export const Static: Story = () => (
  <ListItem title="Weight" value="11.4 kg" right={<Badge colorScheme="success">Healthy</Badge>} />
);
