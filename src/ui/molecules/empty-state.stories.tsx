import { PawPrintIcon } from 'phosphor-react-native/src/icons/PawPrint';
import { PlusIcon } from 'phosphor-react-native/src/icons/Plus';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { Button, EmptyState } from '../index.ts';

export default { title: 'Molecules/EmptyState', component: EmptyState };

export const Default: Story = () => (
  <EmptyState
    icon={PawPrintIcon}
    title="No pets yet"
    description="Add your first pet to start a care log."
    action={<Button icon={PlusIcon}>Add a pet</Button>}
  />
);
