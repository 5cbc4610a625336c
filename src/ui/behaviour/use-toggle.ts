import { useRef, type RefObject } from 'react';
import type { GestureResponderEvent, PressableProps, View } from 'react-native';
import type { ControlProps } from '../props/vocabulary.ts';
import { focusView } from './focus-view.ts';
import { handleKeys, type KeyEvent } from './keys.ts';
import { onWeb } from './on-web.ts';
import { useField } from './use-field.ts';

export type TogglePressableProps = Omit<PressableProps, keyof ControlProps | 'children' | 'role'>;

interface Options extends Omit<ControlProps, 'style'>, TogglePressableProps {
  role: 'checkbox' | 'radio' | 'switch';
  checked: boolean | 'mixed';
  onToggle(): void;
  onPressedChange?(down: boolean): void;
}

interface Toggle {
  disabled: boolean;
  invalid: boolean;
  pressable: PressableProps & { ref: RefObject<View | null> };
}

/** The role, state, label and keys of anything that is ticked or switched, as props for its Pressable. */
export function useToggle(options: Options): Toggle {
  const { role, checked, onToggle, onPressedChange, onPress, onPressIn, onPressOut, ...others } = options;
  const {
    ref,
    accessibilityLabel,
    disabled: _disabled,
    invalid: _invalid,
    'aria-label': ariaLabel,
    ...rest
  } = others;
  const view = useRef<View>(null);
  const { disabled, invalid, labelling } = useField({
    ...options,
    ref,
    accessibilityLabel: ariaLabel ?? accessibilityLabel,
    requirable: role !== 'radio',
    focus: () => focusView(view.current),
  });

  const press = (event: GestureResponderEvent): void => {
    if (disabled) return;
    onPress?.(event);
    onToggle();
  };
  const keys = onWeb({
    // React Native Web gives Space only to buttons, and Enter to everything. ARIA wants the reverse here.
    onKeyDown: handleKeys({
      ' ': (event) => event.repeat || press(event as unknown as GestureResponderEvent),
    }),
    onKeyDownCapture: (event: KeyEvent) => {
      if (event.key === 'Enter' && role !== 'switch') event.stopPropagation();
    },
  });

  return {
    disabled,
    invalid,
    pressable: {
      ...labelling,
      ...rest,
      ...keys,
      ref: view,
      role,
      disabled,
      'aria-checked': checked,
      onPress: press,
      onPressIn(event) {
        onPressedChange?.(true);
        onPressIn?.(event);
      },
      onPressOut(event) {
        onPressedChange?.(false);
        onPressOut?.(event);
      },
    },
  };
}
