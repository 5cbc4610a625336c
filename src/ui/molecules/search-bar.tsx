import { MagnifyingGlassIcon } from 'phosphor-react-native/src/icons/MagnifyingGlass';
import { XIcon } from 'phosphor-react-native/src/icons/X';
import { useImperativeHandle, useLayoutEffect, useMemo, useRef, type ReactElement } from 'react';
import type { TextInput } from 'react-native';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import { IconButton } from '../atoms/icon-button.tsx';
import { Input, type InputProps } from '../atoms/input.tsx';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { shapeRadius } from '../styling/shape-radius.ts';

export interface SearchBarProps extends Omit<InputProps, 'leftIcon' | 'right' | 'multiline'> {
  value?: string;
  defaultValue?: string;
  onValueChange?: (value: string) => void;
  /** Called on Enter, or the keyboard's search key. */
  onSubmit?: (value: string) => void;
  /** The theme's by default. */
  shape?: InputProps['shape'];
}

/** A search box. Its button, or Escape, clears it. */
export function SearchBar({
  value,
  defaultValue = '',
  onValueChange,
  onChangeText,
  onSubmit,
  ref,
  style,
  ...rest
}: SearchBarProps): ReactElement {
  useRestyle();
  const strings = useStrings();
  const [text, setText] = useControllableState(value, defaultValue, (next) => {
    onChangeText?.(next);
    onValueChange?.(next);
  });
  const input = useRef<TextInput>(null);
  useImperativeHandle(ref, () => input.current!, []);
  const clear = (): void => {
    setText('');
    input.current?.focus();
  };
  // The button is the dearest part of the box, and no letter changes it.
  const latestClear = useRef(clear);
  useLayoutEffect(() => void (latestClear.current = clear));
  const button = useMemo(
    () => (
      <IconButton
        icon={XIcon}
        size="sm"
        accessibilityLabel={strings.clearSearch}
        onPress={() => latestClear.current()}
      />
    ),
    [strings.clearSearch],
  );
  return (
    <Input
      role="searchbox"
      accessibilityLabel={rest.placeholder ?? strings.search}
      placeholder={strings.search}
      enterKeyHint="search"
      autoCapitalize="none"
      autoCorrect={false}
      {...rest}
      ref={input}
      value={text}
      onChangeText={setText}
      onSubmitEditing={(event) => {
        rest.onSubmitEditing?.(event);
        onSubmit?.(text);
      }}
      onKeyPress={(event) => {
        rest.onKeyPress?.(event);
        if (event.nativeEvent.key === 'Escape') clear();
      }}
      leftIcon={MagnifyingGlassIcon}
      right={text && !rest.disabled ? button : null}
      style={[!rest.shape && styles.themeShape, style]}
    />
  );
}

SearchBar.formBinding = 'text' as const;

const styles = StyleSheet.create((theme) => ({ themeShape: { borderRadius: shapeRadius(theme) } }));
