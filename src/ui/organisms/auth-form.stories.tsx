import { fn } from 'storybook/test';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { AuthForm } from '../index.ts';

export default { title: 'Organisms/AuthForm', component: AuthForm };

export const SignIn: Story = () => <AuthForm onSubmit={fn()} errorMessage="Wrong email or password." />;

export const SignUp: Story = () => <AuthForm onSubmit={fn()} defaultMode="sign-up" askName />;
