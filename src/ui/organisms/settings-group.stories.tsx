import { type Story } from '../../../.storybook/story-parts.tsx';
import { SettingsGroup, SettingsRow } from '../index.ts';

export default { title: 'Organisms/SettingsGroup', component: SettingsGroup };

export const Default: Story = () => (
  <SettingsGroup title="Sync" footer="Changes are kept while you are offline.">
    <SettingsRow label="Sync by itself" defaultChecked />
    <SettingsRow label="Storage" value="1.2 MB" />
  </SettingsGroup>
);
