import { TrashIcon } from 'phosphor-react-native/src/icons/Trash';
import { Stack, type Story } from '../../../.storybook/story-parts.tsx';
import { Swiper } from '../index.ts';

export default { title: 'Molecules/Swiper', component: Swiper };

export const Variants: Story = () => (
  <Stack>
    {(['filled', 'outlined', 'flat', 'gradient'] as const).map((variant) => (
      <Swiper key={variant} variant={variant} />
    ))}
  </Stack>
);

export const Destructive: Story = () => (
  <Swiper
    colorScheme="error"
    variant="flat"
    rounded="full"
    icon={TrashIcon}
    placeholder="Slide to delete"
    actionTitle="Delete"
  />
);

export const Disabled: Story = () => <Swiper disabled />;
