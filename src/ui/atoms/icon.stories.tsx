import { HeartIcon } from 'phosphor-react-native/src/icons/Heart';
import { PawPrintIcon } from 'phosphor-react-native/src/icons/PawPrint';
import { Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Icon } from '../index.ts';

export default { title: 'Atoms/Icon', component: Icon };

export const Sizes: Story = () => (
  <Wrap>
    {(['xs', 'sm', 'md', 'lg', 'xl'] as const).map((size) => (
      <Icon key={size} icon={PawPrintIcon} size={size} />
    ))}
  </Wrap>
);

export const Colors: Story = () => (
  <Wrap>
    {(['accent', 'muted', 'success', 'warning', 'error'] as const).map((color) => (
      <Icon key={color} icon={HeartIcon} color={color} weight="fill" accessibilityLabel={color} />
    ))}
  </Wrap>
);
