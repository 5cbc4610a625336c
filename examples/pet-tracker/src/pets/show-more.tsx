import { Button } from 'haversack/ui';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';

export function ShowMore({ onPress }: { onPress(): void }): ReactElement {
  const { t } = useTranslation();
  return (
    <Button variant="ghost" size="sm" shape="default" fullWidth onPress={onPress}>
      {t('care.more')}
    </Button>
  );
}
