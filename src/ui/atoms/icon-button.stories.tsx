import { PlusIcon } from 'phosphor-react-native/src/icons/Plus';
import { TrashIcon } from 'phosphor-react-native/src/icons/Trash';
import { Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { IconButton } from '../index.ts';

export default { title: 'Atoms/IconButton', component: IconButton };

export const Variants: Story = () => (
  <Wrap>
    {(['ghost', 'primary', 'secondary', 'outline', 'destructive'] as const).map((variant) => (
      <IconButton key={variant} variant={variant} icon={PlusIcon} accessibilityLabel={`Add (${variant})`} />
    ))}
  </Wrap>
);

export const Disabled: Story = () => <IconButton icon={TrashIcon} accessibilityLabel="Delete" disabled />;
