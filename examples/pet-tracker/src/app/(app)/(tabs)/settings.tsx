import { SettingsLayout } from 'haversack/ui';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { AccountGroup } from '../../../settings/account-group.tsx';
import { AppearanceGroup } from '../../../settings/appearance-group.tsx';
import { DataGroups } from '../../../settings/data-groups.tsx';

export default function SettingsScreen(): ReactElement {
  const { t } = useTranslation();
  return (
    <SettingsLayout title={t('settings.title')}>
      <AccountGroup />
      <AppearanceGroup />
      <DataGroups />
    </SettingsLayout>
  );
}
