import { PlusIcon } from 'phosphor-react-native/src/icons/Plus';
import { TrashIcon } from 'phosphor-react-native/src/icons/Trash';
import { fn } from 'storybook/test';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { IconButton, TopNavBar } from '../index.ts';

export default { title: 'Organisms/TopNavBar', component: TopNavBar };

export const Large: Story = () => (
  <TopNavBar
    title="Pets"
    subtitle="Synced just now"
    right={<IconButton icon={PlusIcon} variant="primary" accessibilityLabel="Add" />}
  />
);

export const WithBack: Story = () => (
  <TopNavBar
    title="Biscuit"
    onBack={fn()}
    right={<IconButton icon={TrashIcon} accessibilityLabel="Delete" />}
  />
);
