import { PawPrintIcon } from 'phosphor-react-native/src/icons/PawPrint';
import { fn } from 'storybook/test';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { AuthForm, AuthLayout, Button } from '../index.ts';

export default { title: 'Templates/AuthLayout', component: AuthLayout, parameters: { screen: true } };

export const Default: Story = () => (
  <AuthLayout
    icon={PawPrintIcon}
    title="Welcome back"
    subtitle="Your pets, online or off."
    footer={<Button variant="ghost">Try without an account</Button>}
  >
    <AuthForm onSubmit={fn()} />
  </AuthLayout>
);
