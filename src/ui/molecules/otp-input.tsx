import { useRef, useState, type ReactElement } from 'react';
import { Platform, TextInput, View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Text } from '../atoms/text.tsx';
import { onWeb } from '../behaviour/on-web.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { useField } from '../behaviour/use-field.ts';
import { useKeptInView } from '../behaviour/use-kept-in-view.ts';
import { plainDigits } from '../parsing/plain-digits.ts';
import type { ControlProps } from '../props/vocabulary.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { inputBox, inputFocus, type InputLook } from '../styling/input-box.ts';

export interface OtpInputProps extends ControlProps {
  value?: string;
  defaultValue?: string;
  onChangeText?: (code: string) => void;
  /** Called each time that the code becomes whole. */
  onComplete?: (code: string) => void;
  /** @default 6 */
  length?: number;
  /** Takes Latin letters too, as capitals. */
  letters?: boolean;
  autoFocus?: boolean;
}

/** A one-time code. It is one text field, drawn as a box for each character, so paste and autofill work. */
export function OtpInput(props: OtpInputProps): ReactElement {
  useRestyle();
  const { length = 6, letters = false, autoFocus, onComplete, onBlur } = props;
  const [code, setCode] = useControllableState(props.value, props.defaultValue ?? '', props.onChangeText);
  const [focused, setFocused] = useState(false);
  const input = useRef<TextInput>(null);
  useKeptInView(input, focused);
  const { disabled, invalid, labelling } = useField({ ...props, focus: () => input.current?.focus() });

  const onChangeText = (text: string): void => {
    const clean = (part: string): string =>
      plainDigits(part)
        .toUpperCase()
        .replace(letters ? /[^\dA-Z]/g : /\D/g, '');
    // A whole code that is pasted after some typing replaces it.
    const pasted = text.startsWith(code) ? clean(text.slice(code.length)) : '';
    const next = pasted.length === length ? pasted : clean(text).slice(0, length);
    setCode(next);
    if (next !== code && next.length === length) onComplete?.(next);
  };

  return (
    <View
      // A code reads from left to right in every language.
      {...onWeb({ dir: 'ltr' })}
      {...forcedColors(invalid ? 'invalid' : disabled && 'disabled')}
      testID={props.testID}
      style={[
        styles.box({ size: 'lg', shape: 'default', invalid, disabled }, length),
        focused && styles.focused(invalid),
        props.style,
      ]}
    >
      {Array.from({ length }, (_, index) => (
        <View key={index} aria-hidden style={[styles.cell, index > 0 && styles.divided]}>
          <Text size="lg" weight="semibold" align="center" color={disabled ? 'muted' : 'primary'}>
            {code[index] ?? ''}
          </Text>
          {focused && index === code.length ? <View {...forcedColors('mark')} style={styles.caret} /> : null}
        </View>
      ))}
      <TextInput
        {...labelling}
        {...(disabled && { editable: false, 'aria-disabled': true, disabled })}
        ref={input}
        value={code}
        onChangeText={onChangeText}
        autoFocus={autoFocus}
        autoComplete={Platform.OS === 'android' ? 'sms-otp' : 'one-time-code'}
        inputMode={letters ? 'text' : 'numeric'}
        autoCapitalize={letters ? 'characters' : 'none'}
        autoCorrect={false}
        caretHidden
        onFocus={() => setFocused(true)}
        onBlur={() => {
          setFocused(false);
          onBlur?.();
        }}
        {...onWeb({ onKeyUp: keepCaretAtEnd, onClick: keepCaretAtEnd })}
        style={styles.input}
      />
    </View>
  );
}

OtpInput.formBinding = 'text' as const;

// The real caret cannot be seen, so it must be where the drawn one is.
function keepCaretAtEnd({ currentTarget }: { currentTarget: HTMLElement }): void {
  const input = currentTarget as HTMLInputElement;
  if (input.selectionStart === input.selectionEnd)
    input.setSelectionRange(input.value.length, input.value.length);
}

const styles = StyleSheet.create((theme) => {
  const { fontSize } = theme.metrics;
  return {
    box: (look: InputLook, length: number) => ({
      ...inputBox(theme, look),
      flexDirection: 'row',
      direction: 'ltr',
      width: '100%',
      maxWidth: length * fontSize.lg * 3.2,
    }),
    focused: (invalid: boolean) => ({
      borderColor: invalid ? theme.colors.state.error : theme.colors.border.focus,
      _web: { ...inputFocus(theme, invalid) },
    }),
    cell: { flex: 1, alignItems: 'center', justifyContent: 'center' },
    divided: { borderLeftWidth: theme.border.thin, borderColor: theme.colors.border.subtle },
    caret: {
      position: 'absolute',
      width: 2,
      height: fontSize.lg * 1.3,
      backgroundColor: theme.colors.border.focus,
    },
    // iOS sends no touch to a view that is wholly clear, and Safari zooms in on small text.
    input: {
      position: 'absolute',
      inset: 0,
      opacity: 0.011,
      fontSize: fontSize.lg,
      color: 'transparent',
      _web: { outline: 'none' },
    },
  };
});
