import type { Space } from 'haversack';
import { useDatabase } from 'haversack/react';
import { Button, IconButton, ListItem, ListSection } from 'haversack/ui';
import { PencilSimpleIcon } from 'phosphor-react-native/src/icons/PencilSimple';
import { SignOutIcon } from 'phosphor-react-native/src/icons/SignOut';
import { TrashIcon } from 'phosphor-react-native/src/icons/Trash';
import { UserIcon } from 'phosphor-react-native/src/icons/User';
import { UserMinusIcon } from 'phosphor-react-native/src/icons/UserMinus';
import { UserPlusIcon } from 'phosphor-react-native/src/icons/UserPlus';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { useSession } from '../account/session.ts';
import { FormDialog } from '../shell/form-dialog.tsx';
import { DeleteDialog, InviteDialog, RenameDialog } from './household-dialogs.tsx';
import { useMemberNames } from './use-member-names.ts';

export function HouseholdSection({ household }: { household: Space }): ReactElement {
  const { id, name, role, members } = household;
  const { t } = useTranslation();
  const { spaces } = useDatabase();
  const { account } = useSession();
  const names = useMemberNames(members);
  const [dialog, setDialog] = useState<'invite' | 'leave' | 'rename' | 'delete' | { remove: string }>();
  const close = (): void => setDialog(undefined);
  const owner = role === 'owner';
  const nameOf = (userId: string): string =>
    userId === account?.id
      ? t('household.you', { name: account.name })
      : (names[userId] ?? t('household.someone'));

  const invite = (
    <Button variant="secondary" size="sm" icon={UserPlusIcon} onPress={() => setDialog('invite')}>
      {t('household.invite')}
    </Button>
  );
  return (
    <>
      <ListSection
        title={name}
        action={owner && invite}
        footer={role === 'viewer' ? undefined : t('household.shareHint')}
      >
        {members.map((member) => (
          <ListItem
            key={member.userId}
            leftIcon={UserIcon}
            title={nameOf(member.userId)}
            description={t(`household.roles.${member.role}`)}
            right={
              owner &&
              member.role !== 'owner' && (
                <IconButton
                  icon={UserMinusIcon}
                  accessibilityLabel={t('household.remove', { name: nameOf(member.userId) })}
                  onPress={() => setDialog({ remove: member.userId })}
                />
              )
            }
          />
        ))}
        {owner && (
          <ListItem
            leftIcon={PencilSimpleIcon}
            title={t('household.rename')}
            onPress={() => setDialog('rename')}
          />
        )}
        {owner && (
          <ListItem leftIcon={TrashIcon} title={t('household.delete')} onPress={() => setDialog('delete')} />
        )}
        {!owner && (
          <ListItem leftIcon={SignOutIcon} title={t('household.leave')} onPress={() => setDialog('leave')} />
        )}
      </ListSection>
      {dialog === 'invite' && <InviteDialog spaceId={id} onClose={close} />}
      {dialog === 'rename' && <RenameDialog household={household} onClose={close} />}
      {dialog === 'delete' && <DeleteDialog household={household} onClose={close} />}
      {dialog === 'leave' && (
        <FormDialog
          destructive
          title={t('household.leave')}
          description={t('household.leaveHint')}
          confirm={t('household.leaveAction')}
          onConfirm={() => spaces.leave(id).then(close)}
          onClose={close}
        />
      )}
      {typeof dialog === 'object' && (
        <FormDialog
          destructive
          title={t('household.remove', { name: nameOf(dialog.remove) })}
          description={t('household.removeHint')}
          confirm={t('household.removeAction')}
          onConfirm={() => spaces.remove(id, dialog.remove).then(close)}
          onClose={close}
        />
      )}
    </>
  );
}
