import { BellIcon } from 'phosphor-react-native/src/icons/Bell';
import { CloudIcon } from 'phosphor-react-native/src/icons/Cloud';
import { GlobeIcon } from 'phosphor-react-native/src/icons/Globe';
import { fn } from 'storybook/test';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { SettingsRow, Surface } from '../index.ts';

export default { title: 'Molecules/SettingsRow', component: SettingsRow };

export const Kinds: Story = () => (
  <Surface padding="none" border>
    <SettingsRow label="Reminders" description="At feeding time" leftIcon={BellIcon} defaultChecked />
    <SettingsRow label="Language" leftIcon={GlobeIcon} value="English" onPress={fn()} />
    <SettingsRow label="Conflicts" leftIcon={CloudIcon} badge={2} onPress={fn()} />
    <SettingsRow label="Export" disabled onPress={fn()} />
  </Surface>
);
