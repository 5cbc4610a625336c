import { router } from 'expo-router';
import { useDatabase } from 'haversack/react';
import { SettingsGroup, SettingsRow } from 'haversack/ui';
import { SignOutIcon } from 'phosphor-react-native/src/icons/SignOut';
import { TrashIcon } from 'phosphor-react-native/src/icons/Trash';
import { UserIcon } from 'phosphor-react-native/src/icons/User';
import { UserMinusIcon } from 'phosphor-react-native/src/icons/UserMinus';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { useSession } from '../account/session.ts';
import { signOut } from '../account/sign-in.ts';
import { FormDialog } from '../shell/form-dialog.tsx';
import { DeleteAccountDialog } from './delete-account-dialog.tsx';
import { RemoveDataDialog } from './remove-data-dialog.tsx';

export function AccountGroup(): ReactElement {
  const { t } = useTranslation();
  const { account } = useSession();
  const { sync } = useDatabase();
  const [warning, setWarning] = useState(false);
  const [removing, setRemoving] = useState(false);
  const [deleting, setDeleting] = useState(false);

  if (!account) {
    return (
      <SettingsGroup title={t('account.title')}>
        <SettingsRow
          leftIcon={UserIcon}
          label={t('account.create')}
          description={t('account.guest')}
          onPress={() => router.push('/sign-in')}
        />
      </SettingsGroup>
    );
  }
  return (
    <>
      <SettingsGroup title={t('account.title')}>
        <SettingsRow leftIcon={UserIcon} label={account.name} description={account.email} />
        <SettingsRow
          leftIcon={SignOutIcon}
          label={t('account.signOut')}
          onPress={() =>
            sync.status.pending + sync.status.pendingFiles > 0 ? setWarning(true) : signOut(account)
          }
        />
        <SettingsRow leftIcon={TrashIcon} label={t('account.remove')} onPress={() => setRemoving(true)} />
        <SettingsRow leftIcon={UserMinusIcon} label={t('account.delete')} onPress={() => setDeleting(true)} />
      </SettingsGroup>
      {deleting && <DeleteAccountDialog account={account} onClose={() => setDeleting(false)} />}
      {removing && <RemoveDataDialog account={account} onClose={() => setRemoving(false)} />}
      {warning && (
        <FormDialog
          title={t('account.unsentTitle')}
          description={t('account.unsent')}
          confirm={t('account.signOut')}
          onConfirm={() => signOut(account)}
          onClose={() => setWarning(false)}
        />
      )}
    </>
  );
}
