import { useErrorMessage } from 'haversack/forms';
import { Button, EmptyState } from 'haversack/ui';
import { WarningIcon } from 'phosphor-react-native/src/icons/Warning';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';

export function Failure({
  title,
  error,
  retry,
}: {
  title?: string;
  error: unknown;
  retry?: () => void;
}): ReactElement {
  const { t } = useTranslation();
  const describe = useErrorMessage();
  return (
    <EmptyState
      icon={WarningIcon}
      colorScheme="error"
      title={title ?? t('app.cannotRead')}
      description={describe(error)}
      action={retry && <Button onPress={retry}>{t('app.retry')}</Button>}
    />
  );
}
