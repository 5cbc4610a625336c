import { useContext, useId, type ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useLocale } from '../../theme/index.ts';
import { Input, type InputProps } from '../atoms/input.tsx';
import { describedBy } from '../behaviour/described-by.ts';
import { FieldContext } from '../behaviour/use-field.ts';
import { useParsedText } from '../behaviour/use-parsed-text.ts';
import type { InputProblem, Parsed } from '../parsing/parsed.ts';
import { ErrorMessage } from './error-message.tsx';

export interface TypedValueProps<Value> extends Omit<
  InputProps,
  'value' | 'defaultValue' | 'onChangeText' | 'multiline'
> {
  /** `null` for none. */
  value?: Value | null;
  defaultValue?: Value | null;
  /** Text that is not a value gives `null` and a problem. Empty text gives `null` alone. */
  onValueChange?: (value: Value | null, problem?: InputProblem) => void;
  /** How the text is read and written. The provider's by default, or else the device's. */
  locale?: string;
}

interface ParsedInputProps<Value> extends TypedValueProps<Value> {
  parse(text: string, locale: string): Parsed<Value>;
  format(value: Value, locale: string): string;
  messages: Record<InputProblem, string>;
}

/** An Input for text that stands for a value. It explains a problem itself, unless its Field already shows an error. */
export function ParsedInput<Value>(props: ParsedInputProps<Value>): ReactElement {
  const fallbackLocale = useLocale();
  const {
    value,
    defaultValue,
    onValueChange,
    locale = fallbackLocale,
    parse,
    format,
    messages,
    style,
    ...rest
  } = props;
  const { text, problem, onChangeText, onBlur } = useParsedText({
    value,
    defaultValue,
    onValueChange,
    locale,
    parse,
    format,
  });
  const field = useContext(FieldContext);
  const message = problem && !field?.invalid ? messages[problem] : undefined;
  const messageId = useId();
  return (
    <View style={[styles.root, style]}>
      <Input
        autoCorrect={false}
        autoCapitalize="none"
        {...rest}
        {...describedBy(message, messageId, {
          'aria-describedby': field?.describedBy,
          accessibilityHint: field?.description,
        })}
        value={text}
        invalid={rest.invalid || problem !== undefined}
        onChangeText={onChangeText}
        onBlur={(event) => {
          onBlur();
          rest.onBlur?.(event);
        }}
      />
      {message ? <ErrorMessage id={messageId}>{message}</ErrorMessage> : null}
    </View>
  );
}

const styles = StyleSheet.create(({ metrics }) => ({ root: { gap: metrics.spacing.p8 } }));
