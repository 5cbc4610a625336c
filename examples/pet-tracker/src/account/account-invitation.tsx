import { router } from 'expo-router';
import { Button, EmptyState } from 'haversack/ui';
import type { EmptyStateProps } from 'haversack/ui';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';

/** What a guest sees in place of a feature that needs an account. */
export function AccountInvitation(props: Omit<EmptyStateProps, 'action'>): ReactElement {
  const { t } = useTranslation();
  return (
    <EmptyState
      {...props}
      action={<Button onPress={() => router.push('/sign-in')}>{t('account.create')}</Button>}
    />
  );
}
