import { PawPrintIcon } from 'phosphor-react-native/src/icons/PawPrint';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { Input } from '../index.ts';

export default { title: 'Atoms/Input', component: Input };

export const Default: Story = () => <Input accessibilityLabel="Name" placeholder="Name" />;

export const Pill: Story = () => (
  <Input accessibilityLabel="Breed" shape="pill" leftIcon={PawPrintIcon} defaultValue="Beagle" />
);

export const Invalid: Story = () => <Input accessibilityLabel="Email" invalid defaultValue="biscuit@" />;

export const Disabled: Story = () => (
  <Input accessibilityLabel="Chip number" disabled defaultValue="985 112 003" />
);
