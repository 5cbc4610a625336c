import { type Story } from '../../../.storybook/story-parts.tsx';
import { ToggleRow } from '../index.ts';

export default { title: 'Molecules/ToggleRow', component: ToggleRow };

export const Default: Story = () => (
  <ToggleRow label="Sync on mobile data" description="Photos wait for Wi-Fi" />
);

export const Disabled: Story = () => <ToggleRow label="Share with the vet" defaultChecked disabled />;
