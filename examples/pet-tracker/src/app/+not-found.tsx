import { router } from 'expo-router';
import { Button, DetailLayout, EmptyState } from 'haversack/ui';
import { SignpostIcon } from 'phosphor-react-native/src/icons/Signpost';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { useSession } from '../account/session.ts';

export default function NotFoundScreen(): ReactElement {
  const { t } = useTranslation();
  const { session } = useSession();
  const home = <Button onPress={() => router.replace(session ? '/' : '/sign-in')}>{t('app.toPets')}</Button>;
  return (
    <DetailLayout title={t('app.name')}>
      <EmptyState icon={SignpostIcon} title={t('app.notFound')} action={home} />
    </DetailLayout>
  );
}
