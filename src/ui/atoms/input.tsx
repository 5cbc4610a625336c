import {
  useContext,
  useImperativeHandle,
  useRef,
  useState,
  type ReactElement,
  type ReactNode,
  type Ref,
} from 'react';
import {
  Platform,
  TextInput,
  View,
  type StyleProp,
  type TextInputProps,
  type TextStyle,
  type ViewStyle,
} from 'react-native';
import { StyleSheet, useDirection, useRestyle, useTheme } from '../../theme/index.ts';
import { JoinedContext, joinedStyles } from '../behaviour/joined.ts';
import { useField } from '../behaviour/use-field.ts';
import { useKeptInView } from '../behaviour/use-kept-in-view.ts';
import { font } from '../styling/font.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { controlHeight, inputBox, inputFocus, type InputLook } from '../styling/input-box.ts';
import type { Shape, Size } from '../props/vocabulary.ts';
import { Icon, type IconSource } from './icon.tsx';

export interface InputProps extends Omit<TextInputProps, 'style'> {
  /** Marks the value as wrong. A Field with an error sets it. */
  invalid?: boolean;
  disabled?: boolean;
  /** @default 'default' */
  shape?: Shape;
  /** @default 'md' */
  size?: Size;
  /** An icon before the text. */
  leftIcon?: IconSource;
  /** A unit or a small button after the text. */
  right?: ReactNode;
  /** For the box. */
  style?: StyleProp<ViewStyle>;
  textStyle?: StyleProp<TextStyle>;
  ref?: Ref<TextInput>;
}

/** One line of text. */
export function Input(props: InputProps): ReactElement {
  useRestyle();
  const {
    invalid: ownInvalid,
    disabled: ownDisabled,
    shape = 'default',
    size = 'md',
    leftIcon,
    right,
    ...others
  } = props;
  const { style, textStyle, ref, accessibilityLabel, onFocus, onBlur, ...rest } = others;
  const input = useRef<TextInput>(null);
  useImperativeHandle(ref, () => input.current!, []);
  const [focused, setFocused] = useState(false);
  useKeptInView(input, focused);
  const joints = useContext(JoinedContext);
  const rtl = useDirection() === 'rtl';
  const { disabled, invalid, labelling } = useField({
    accessibilityLabel: rest['aria-label'] ?? accessibilityLabel,
    invalid: ownInvalid,
    disabled: ownDisabled,
    focus: () => input.current?.focus(),
  });

  return (
    <View
      {...forcedColors(invalid ? 'invalid' : disabled && 'disabled')}
      style={[
        styles.box({ size, shape, invalid, disabled }),
        joints && joinedStyles.box(joints),
        focused && styles.focused(invalid),
        style,
      ]}
    >
      {leftIcon ? <Icon icon={leftIcon} color="muted" style={styles.icon} /> : null}
      <ThemedTextInput
        {...labelling}
        {...rest}
        {...(disabled && { editable: false, 'aria-disabled': true, disabled })}
        ref={input}
        onFocus={(event) => {
          setFocused(true);
          onFocus?.(event);
        }}
        onBlur={(event) => {
          setFocused(false);
          onBlur?.(event);
        }}
        style={[
          styles.text(size, rtl, Boolean(leftIcon), Boolean(rest.multiline)),
          Boolean(right) && styles.beforeRight(rtl),
          disabled && styles.muted,
          textStyle,
        ]}
      />
      {right}
    </View>
  );
}

Input.formBinding = 'text' as const;

// Devices take these colours as props, so only this leaf re-renders on a theme switch. The web has them in CSS.
const ThemedTextInput = Platform.OS === 'web' ? TextInput : NativeTextInput;

function NativeTextInput(props: TextInputProps & { ref: Ref<TextInput> }): ReactElement {
  const { colors } = useTheme();
  return (
    <TextInput
      placeholderTextColor={colors.text.muted}
      cursorColor={colors.brand.primary}
      keyboardAppearance={colors.mode}
      {...props}
    />
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing } = theme.metrics;
  return {
    box: (look: InputLook) => ({ ...inputBox(theme, look), flexDirection: 'row', alignItems: 'center' }),
    focused: (invalid: boolean) => ({
      borderColor: invalid ? theme.colors.state.error : theme.colors.border.focus,
      _web: { ...inputFocus(theme, invalid) },
    }),
    icon: { marginStart: spacing.p16 },
    text: (size: Size, rtl: boolean, afterIcon: boolean, multiline: boolean) => {
      const { lineHeight, ...text } = font(theme, size);
      return {
        ...text,
        // iOS pushes a single line off centre when it has a line height, and Safari zooms in on text under 16 px.
        ...(multiline && { lineHeight }),
        fontSize: Platform.OS === 'web' && size !== 'sm' ? Math.max(16, text.fontSize) : text.fontSize,
        flex: 1,
        minWidth: 0,
        minHeight: controlHeight(theme, size),
        marginVertical: -theme.border.thin,
        paddingHorizontal: afterIcon ? spacing.p8 : spacing.p16,
        paddingVertical: multiline ? spacing.p12 : spacing.p8,
        color: theme.colors.text.primary,
        textAlign: rtl ? 'right' : 'left',
        textAlignVertical: multiline ? 'top' : 'center',
        _web: { outline: 'none', _placeholder: { color: theme.colors.text.muted, opacity: 1 } },
      };
    },
    beforeRight: (rtl: boolean) => (rtl ? { paddingLeft: spacing.p4 } : { paddingRight: spacing.p4 }),
    muted: { color: theme.colors.text.muted },
  };
});
