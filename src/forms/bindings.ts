import type { ReactElement } from 'react';

/** Which props carry an input's value and its changes. */
export type Binding = 'text' | 'number' | 'date' | 'checked' | 'selected' | 'values' | 'slider' | 'value';

/** `empty` keeps an input controlled while the form has no value for it. */
export const BINDINGS: Record<Binding, { value: string; change: string; empty: unknown }> = {
  text: { value: 'value', change: 'onChangeText', empty: '' },
  number: { value: 'value', change: 'onValueChange', empty: null },
  date: { value: 'value', change: 'onValueChange', empty: null },
  checked: { value: 'checked', change: 'onCheckedChange', empty: false },
  selected: { value: 'selected', change: 'onSelect', empty: false },
  values: { value: 'values', change: 'onValuesChange', empty: [] },
  // A slider cannot show nothing, and rests at its minimum.
  slider: { value: 'value', change: 'onValueChange', empty: undefined },
  value: { value: 'value', change: 'onValueChange', empty: null },
};

/** An input names its own binding. Knowing the kit's by identity would miss the copies in an app. */
export function bindingOf(input: ReactElement): Binding {
  return (input.type as { formBinding?: Binding }).formBinding ?? 'value';
}
