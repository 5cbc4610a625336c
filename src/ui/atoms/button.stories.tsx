import { HeartIcon } from 'phosphor-react-native/src/icons/Heart';
import { PlusIcon } from 'phosphor-react-native/src/icons/Plus';
import { capital, Wrap, type Story } from '../../../.storybook/story-parts.tsx';
import { Button } from '../index.ts';

export default { title: 'Atoms/Button', component: Button };

export const Variants: Story = () => (
  <Wrap>
    {(['primary', 'secondary', 'outline', 'ghost', 'destructive'] as const).map((variant) => (
      <Button key={variant} variant={variant}>
        {capital(variant)}
      </Button>
    ))}
  </Wrap>
);

export const Sizes: Story = () => (
  <Wrap>
    {(['sm', 'md', 'lg'] as const).map((size) => (
      <Button key={size} size={size}>
        Save
      </Button>
    ))}
  </Wrap>
);

export const Shapes: Story = () => (
  <Wrap>
    <Button shape="pill">Pill</Button>
    <Button shape="default">Default</Button>
    <Button variant="outline" elevated>
      Elevated
    </Button>
  </Wrap>
);

export const WithIcon: Story = () => (
  <Wrap>
    {(['left', 'right', 'top', 'bottom'] as const).map((position) => (
      <Button key={position} variant="secondary" icon={HeartIcon} iconPosition={position}>
        Like
      </Button>
    ))}
  </Wrap>
);

export const WhileLoading: Story = () => <Button loading>Save changes</Button>;

export const Disabled: Story = () => (
  <Wrap>
    <Button disabled>Save</Button>
    <Button variant="outline" disabled>
      Cancel
    </Button>
  </Wrap>
);

export const FullWidth: Story = () => (
  <Button fullWidth icon={PlusIcon}>
    Add a pet
  </Button>
);
