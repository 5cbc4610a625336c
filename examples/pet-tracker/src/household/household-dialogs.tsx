import { setStringAsync } from 'expo-clipboard';
import type { Space } from 'haversack';
import { FormField, schemaResolver } from 'haversack/forms';
import { useDatabase } from 'haversack/react';
import { StyleSheet } from 'haversack/theme';
import {
  Button,
  Checkbox,
  Dialog,
  Field,
  Input,
  RadioCard,
  RadioCardGroup,
  Surface,
  Text,
} from 'haversack/ui';
import { CheckIcon } from 'phosphor-react-native/src/icons/Check';
import { CopyIcon } from 'phosphor-react-native/src/icons/Copy';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { useForm } from 'react-hook-form';
import { useTranslation } from 'react-i18next';
import { z } from 'zod';
import { FormDialog } from '../shell/form-dialog.tsx';

const resolver = schemaResolver(z.object({ text: z.string().trim().min(1).max(80) }));

/** Starts a household by its name, or joins one by its code. */
export function EnterDialog({ way, onClose }: { way: 'start' | 'join'; onClose(): void }): ReactElement {
  const { t } = useTranslation();
  const { spaces } = useDatabase();
  const { control, handleSubmit } = useForm({ resolver });
  const joining = way === 'join';
  const enter = handleSubmit(({ text }) =>
    (joining ? spaces.join(text) : spaces.create({ name: text })).then(onClose),
  );
  return (
    <FormDialog
      title={t(joining ? 'household.joinWithCode' : 'household.start')}
      confirm={t(joining ? 'household.join' : 'household.create')}
      onConfirm={enter}
      onClose={onClose}
    >
      {(submit) => (
        <FormField
          control={control}
          name="text"
          label={t(joining ? 'household.code' : 'household.name')}
          required
        >
          <Input autoComplete="off" autoCorrect={!joining} onSubmitEditing={submit} />
        </FormField>
      )}
    </FormDialog>
  );
}

interface HouseholdDialogProps {
  household: Space;
  onClose(): void;
}

export function RenameDialog({ household: { id, name }, onClose }: HouseholdDialogProps): ReactElement {
  const { t } = useTranslation();
  const { spaces } = useDatabase();
  const { control, handleSubmit } = useForm({ resolver, defaultValues: { text: name } });
  return (
    <FormDialog
      title={t('household.rename')}
      confirm={t('household.renameAction')}
      onConfirm={handleSubmit(({ text }) => spaces.rename(id, text).then(onClose))}
      onClose={onClose}
    >
      {(submit) => (
        <FormField control={control} name="text" label={t('household.name')} required>
          <Input autoComplete="off" onSubmitEditing={submit} />
        </FormField>
      )}
    </FormDialog>
  );
}

/** This delete has no undo, so it needs a tick. */
export function DeleteDialog({ household: { id, name }, onClose }: HouseholdDialogProps): ReactElement {
  const { t } = useTranslation();
  const { spaces } = useDatabase();
  const [accepted, setAccepted] = useState(false);
  return (
    <FormDialog
      destructive
      disabled={!accepted}
      title={t('household.deleteTitle', { name })}
      description={t('household.deleteHint')}
      confirm={t('household.deleteAction')}
      onConfirm={() => spaces.delete(id).then(onClose)}
      onClose={onClose}
    >
      {() => <Checkbox label={t('household.acceptLoss')} checked={accepted} onCheckedChange={setAccepted} />}
    </FormDialog>
  );
}

export function InviteDialog({ spaceId, onClose }: { spaceId: string; onClose(): void }): ReactElement {
  const { t } = useTranslation();
  const { spaces } = useDatabase();
  const [role, setRole] = useState<'editor' | 'viewer'>('editor');
  const [code, setCode] = useState<string>();
  const [copied, setCopied] = useState(false);

  if (code) {
    const actions = (
      <>
        <Button
          variant="secondary"
          icon={copied ? CheckIcon : CopyIcon}
          onPress={() => setStringAsync(code).then(setCopied, () => {})}
        >
          {t(copied ? 'household.copied' : 'household.copy')}
        </Button>
        <Button onPress={onClose}>{t('app.done')}</Button>
      </>
    );
    return (
      <Dialog
        open
        title={t('household.code')}
        description={t('household.codeHint')}
        actions={actions}
        onOpenChange={onClose}
      >
        <Surface border>
          <Text
            selectable
            size="lg"
            weight="bold"
            align="center"
            testID="invitation-code"
            style={styles.code}
          >
            {code}
          </Text>
        </Surface>
      </Dialog>
    );
  }

  const invite = async (): Promise<void> => setCode((await spaces.invite(spaceId, { role })).code);
  return (
    <FormDialog
      title={t('household.inviteTitle')}
      confirm={t('household.makeCode')}
      onConfirm={invite}
      onClose={onClose}
    >
      {() => (
        <Field label={t('household.role')}>
          <RadioCardGroup value={role} onValueChange={setRole} gap="sm">
            {(['editor', 'viewer'] as const).map((each) => (
              <RadioCard
                key={each}
                value={each}
                selectedColorScheme="primary"
                title={t(`household.roles.${each}`)}
                description={t(`household.can.${each}`)}
              />
            ))}
          </RadioCardGroup>
        </Field>
      )}
    </FormDialog>
  );
}

const styles = StyleSheet.create(({ typography }) => ({
  code: { fontFamily: typography.family.mono, writingDirection: 'ltr' },
}));
