import { BellIcon } from 'phosphor-react-native/src/icons/Bell';
import { CloudIcon } from 'phosphor-react-native/src/icons/Cloud';
import { GlobeIcon } from 'phosphor-react-native/src/icons/Globe';
import { fn } from 'storybook/test';
import { type Story } from '../../../.storybook/story-parts.tsx';
import { SettingsGroup, SettingsLayout, SettingsRow, Text } from '../index.ts';

export default { title: 'Templates/SettingsLayout', component: SettingsLayout, parameters: { screen: true } };

export const Default: Story = () => (
  <SettingsLayout
    title="Settings"
    footer={
      <Text variant="caption" color="muted" align="center">
        Version 1.0
      </Text>
    }
  >
    <SettingsGroup title="General">
      <SettingsRow label="Reminders" description="At feeding time" leftIcon={BellIcon} defaultChecked />
      <SettingsRow label="Language" leftIcon={GlobeIcon} value="English" onPress={fn()} />
    </SettingsGroup>
    <SettingsGroup title="Sync">
      <SettingsRow label="Conflicts" leftIcon={CloudIcon} badge={2} onPress={fn()} />
    </SettingsGroup>
  </SettingsLayout>
);
