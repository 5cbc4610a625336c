import { FormError } from 'haversack/forms';
import { useSpaces } from 'haversack/react';
import { DetailLayout, EmptyState, ListItem, ListSection } from 'haversack/ui';
import { HouseIcon } from 'phosphor-react-native/src/icons/House';
import { TicketIcon } from 'phosphor-react-native/src/icons/Ticket';
import { UsersThreeIcon } from 'phosphor-react-native/src/icons/UsersThree';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { AccountInvitation } from '../../../account/account-invitation.tsx';
import { useSession } from '../../../account/session.ts';
import { EnterDialog } from '../../../household/household-dialogs.tsx';
import { HouseholdSection } from '../../../household/household-section.tsx';

export default function HouseholdScreen(): ReactElement {
  const { t } = useTranslation();
  const { account } = useSession();
  const { data: households, loading, error } = useSpaces();
  const [way, setWay] = useState<'start' | 'join'>();
  const pitch = { icon: UsersThreeIcon, title: t('household.guest') };

  if (!account) {
    return (
      <DetailLayout title={t('household.title')}>
        <AccountInvitation {...pitch} description={t('household.guestHint')} />
      </DetailLayout>
    );
  }
  return (
    <DetailLayout title={t('household.title')} loading={loading}>
      <FormError error={error} />
      {households.length === 0 && <EmptyState {...pitch} description={t('household.emptyHint')} />}
      {households.map((household) => (
        <HouseholdSection key={household.id} household={household} />
      ))}
      <ListSection>
        <ListItem leftIcon={HouseIcon} title={t('household.start')} onPress={() => setWay('start')} />
        <ListItem leftIcon={TicketIcon} title={t('household.joinWithCode')} onPress={() => setWay('join')} />
      </ListSection>
      {way && <EnterDialog way={way} onClose={() => setWay(undefined)} />}
    </DetailLayout>
  );
}
