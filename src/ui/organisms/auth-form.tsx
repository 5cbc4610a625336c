import { EyeIcon } from 'phosphor-react-native/src/icons/Eye';
import { EyeSlashIcon } from 'phosphor-react-native/src/icons/EyeSlash';
import { useRef, useState, type ReactElement, type ReactNode } from 'react';
import { View, type TextInput } from 'react-native';
import { StyleSheet, useStrings } from '../../theme/index.ts';
import { Button } from '../atoms/button.tsx';
import { IconButton } from '../atoms/icon-button.tsx';
import { Input, type InputProps } from '../atoms/input.tsx';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { Field } from '../molecules/field.tsx';
import { ErrorMessage } from '../parts/error-message.tsx';
import type { CommonProps } from '../props/vocabulary.ts';

export type AuthMode = 'sign-in' | 'sign-up';

export interface AuthValues {
  mode: AuthMode;
  email: string;
  password: string;
  /** Only when signing up with `askName`. */
  name?: string;
}

export interface AuthFormProps extends CommonProps {
  /** Called once the fields are valid, and not again until it settles. If it rejects, the form says so. */
  onSubmit: (values: AuthValues) => unknown;
  mode?: AuthMode;
  /** @default 'sign-in' */
  defaultMode?: AuthMode;
  /** A form given `mode` offers the other mode only if it has this too. */
  onModeChange?: (mode: AuthMode) => void;
  /** Asks for a name when signing up. */
  askName?: boolean;
  /** Checked when signing up. @default 8 */
  minPasswordLength?: number;
  /** A failure to show above the button, such as a wrong password. */
  errorMessage?: string;
  loading?: boolean;
  disabled?: boolean;
  /** Under the buttons. */
  footer?: ReactNode;
}

type FieldName = 'name' | 'email' | 'password';

/** Signs in or up with an email address and a password. It checks the fields; you make the request. */
export function AuthForm(props: AuthFormProps): ReactElement {
  const { onSubmit, minPasswordLength = 8, disabled } = props;
  const strings = useStrings();
  const [mode, setMode] = useControllableState(
    props.mode,
    props.defaultMode ?? 'sign-in',
    props.onModeChange,
  );
  const [values, setValues] = useState({ name: '', email: '', password: '' });
  const [status, setStatus] = useState<'fresh' | 'checked' | 'sending' | 'failed'>('fresh');
  const [revealed, setRevealed] = useState(false);
  const inputs = useRef<Partial<Record<FieldName, TextInput | null>>>({});
  // State changes too late to stop a second press in the same frame.
  const sending = useRef(false);

  const signingUp = mode === 'sign-up';
  const needsName = signingUp && props.askName;
  const [name, email, { password }] = [values.name.trim(), values.email.trim(), values];
  const tooShort = signingUp && [...password].length < minPasswordLength;
  const errors: Record<FieldName, string | undefined> = {
    name: needsName && !name ? strings.nameMissing : undefined,
    email: /^[^\s@]+@[^\s@]+$/.test(email) ? undefined : strings.emailInvalid,
    password: tooShort
      ? strings.passwordTooShort(minPasswordLength)
      : password
        ? undefined
        : strings.passwordMissing,
  };

  const submit = async (): Promise<void> => {
    if (sending.current || props.loading) return;
    const wrong = (['name', 'email', 'password'] as const).find((field) => errors[field]);
    setStatus(wrong ? 'checked' : 'sending');
    if (wrong) return inputs.current[wrong]?.focus();
    sending.current = true;
    try {
      await onSubmit({ mode, email, password, ...(needsName && { name }) });
      setStatus('checked');
    } catch (error) {
      console.error(
        'AuthForm: onSubmit failed. Catch the error there and pass errorMessage to explain it.',
        error,
      );
      setStatus('failed');
    } finally {
      sending.current = false;
    }
  };

  const field = (
    key: FieldName,
    next: FieldName | undefined,
    input: InputProps,
    hint?: string,
  ): ReactElement => {
    const error = status === 'fresh' ? undefined : errors[key];
    return (
      <Field label={strings[key]} disabled={disabled} errorMessage={error} hint={error ? undefined : hint}>
        <Input
          {...input}
          ref={(node) => void (inputs.current[key] = node)}
          value={values[key]}
          onChangeText={(text) => setValues((before) => ({ ...before, [key]: text }))}
          enterKeyHint={next ? 'next' : 'go'}
          submitBehavior="submit"
          blurOnSubmit={false}
          onSubmitEditing={next ? () => inputs.current[next]?.focus() : submit}
        />
      </Field>
    );
  };
  const verbatim = { autoCapitalize: 'none', autoCorrect: false } as const;
  const reveal = (
    <IconButton
      icon={revealed ? EyeSlashIcon : EyeIcon}
      size="sm"
      disabled={disabled}
      accessibilityLabel={revealed ? strings.hidePassword : strings.showPassword}
      onPress={() => setRevealed(!revealed)}
    />
  );
  const failure = props.errorMessage ?? (status === 'failed' ? strings.submitFailed : undefined);
  const switchMode = (): void => {
    setStatus('fresh');
    setMode(signingUp ? 'sign-in' : 'sign-up');
  };

  return (
    <View
      role="form"
      aria-label={signingUp ? strings.signUp : strings.signIn}
      testID={props.testID}
      style={[styles.form, props.style]}
    >
      {needsName ? field('name', 'email', { autoComplete: 'name' }) : null}
      {field('email', 'password', { ...verbatim, inputMode: 'email', autoComplete: 'email' })}
      {field(
        'password',
        undefined,
        {
          ...verbatim,
          secureTextEntry: !revealed,
          autoComplete: signingUp ? 'new-password' : 'current-password',
          right: reveal,
        },
        signingUp ? strings.passwordTooShort(minPasswordLength) : undefined,
      )}
      {failure ? <ErrorMessage>{failure}</ErrorMessage> : null}
      <View style={styles.buttons}>
        <Button
          fullWidth
          disabled={disabled}
          loading={props.loading || status === 'sending'}
          onPress={submit}
        >
          {signingUp ? strings.signUp : strings.signIn}
        </Button>
        {props.mode === undefined || props.onModeChange ? (
          <Button fullWidth variant="ghost" disabled={disabled} onPress={switchMode}>
            {signingUp ? strings.switchToSignIn : strings.switchToSignUp}
          </Button>
        ) : null}
      </View>
      {props.footer}
    </View>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing } }) => ({
  form: { gap: spacing.p16 },
  buttons: { gap: spacing.p8, marginTop: spacing.p8 },
}));
