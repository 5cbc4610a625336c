import { FormField, schemaResolver } from 'haversack/forms';
import { Input } from 'haversack/ui';
import type { ReactElement } from 'react';
import { useForm } from 'react-hook-form';
import { useTranslation } from 'react-i18next';
import { z } from 'zod';
import type { Account } from '../account/session.ts';
import { deleteAccount } from '../account/sign-in.ts';
import { FormDialog } from '../shell/form-dialog.tsx';

const resolver = schemaResolver(z.object({ password: z.string().min(1) }));
const WRONG: unknown[] = ['INVALID_PASSWORD', 'PASSWORD_TOO_LONG', 'TOO_LARGE'];

export function DeleteAccountDialog({
  account,
  onClose,
}: {
  account: Account;
  onClose(): void;
}): ReactElement {
  const { t } = useTranslation();
  const { control, handleSubmit, setError } = useForm({ resolver });
  const remove = handleSubmit(({ password }) =>
    deleteAccount(account, password).catch((error: Error) => {
      if (!WRONG.includes(error.cause)) throw error;
      setError('password', { message: t('account.wrongPassword') }, { shouldFocus: true });
    }),
  );
  return (
    <FormDialog
      destructive
      title={t('account.deleteTitle')}
      description={t('account.deleteHint')}
      confirm={t('account.deleteAction')}
      onConfirm={remove}
      onClose={onClose}
    >
      {(submit) => (
        <FormField control={control} name="password" label={t('account.password')} required>
          <Input
            secureTextEntry
            autoComplete="current-password"
            autoCapitalize="none"
            onSubmitEditing={submit}
          />
        </FormField>
      )}
    </FormDialog>
  );
}
