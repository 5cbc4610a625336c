import { useContext, useImperativeHandle, type RefObject } from 'react';
import { Platform } from 'react-native';
import { sharedContext, useStrings } from '../../theme/index.ts';
import type { ControlProps, Focusable } from '../props/vocabulary.ts';

export interface FieldState {
  label?: string;
  labelId?: string;
  /** The error and the hint, as text for devices and as ids for the web. */
  description?: string;
  describedBy?: string;
  required: boolean;
  invalid: boolean;
  disabled: boolean;
  /** Filled by the control, so that pressing the label can focus it. */
  control: RefObject<Focusable | null>;
}

export const FieldContext = sharedContext<FieldState>('Field@1');

interface Options extends Pick<ControlProps, 'accessibilityLabel' | 'disabled' | 'invalid' | 'ref'> {
  focus(): void;
  /** False for roles on which ARIA forbids `aria-required`. */
  requirable?: boolean;
}

interface FieldControl {
  label: string | undefined;
  disabled: boolean;
  invalid: boolean;
  /** To spread on the element that has the control's role. */
  labelling: object;
}

/** Joins a control to the Field round it, if there is one, and gives its ref a `focus` method. */
export function useField({
  accessibilityLabel,
  focus,
  ref,
  requirable = true,
  ...own
}: Options): FieldControl {
  const field = useContext(FieldContext);
  const strings = useStrings();
  useImperativeHandle(field?.control, () => ({ focus }));
  useImperativeHandle(ref, () => ({ focus }));

  const label = accessibilityLabel ?? field?.label;
  const invalid = Boolean(own.invalid || field?.invalid);
  const disabled = Boolean(own.disabled || field?.disabled);
  if (Platform.OS !== 'web') {
    const hint = [field?.required && strings.required, field?.description].filter(Boolean).join('. ');
    return {
      label,
      disabled,
      invalid,
      labelling: { 'aria-label': label, accessibilityHint: hint || undefined },
    };
  }
  const labelling = {
    'aria-label': accessibilityLabel,
    'aria-labelledby': accessibilityLabel ? undefined : field?.labelId,
    'aria-describedby': field?.describedBy,
    'aria-invalid': invalid || undefined,
    'aria-required': (requirable && field?.required) || undefined,
  };
  return { label, disabled, invalid, labelling };
}
