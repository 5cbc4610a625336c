import type { ReactElement } from 'react';
import {
  Checkbox,
  CheckboxCard,
  CheckboxCardGroup,
  DateInput,
  Input,
  NumberInput,
  Radio,
  RadioCard,
  SearchBar,
  Slider,
  Switch,
  TextArea,
  ToggleRow,
} from '../ui/index.ts';

/** Which props carry an input's value and its changes. */
export type Binding = 'text' | 'number' | 'date' | 'checked' | 'selected' | 'values' | 'value';

/** `empty` keeps an input controlled while the form has no value for it. */
export const BINDINGS: Record<Binding, { value: string; change: string; empty: unknown }> = {
  text: { value: 'value', change: 'onChangeText', empty: '' },
  number: { value: 'value', change: 'onValueChange', empty: null },
  date: { value: 'value', change: 'onValueChange', empty: null },
  checked: { value: 'checked', change: 'onCheckedChange', empty: false },
  selected: { value: 'selected', change: 'onSelect', empty: false },
  values: { value: 'values', change: 'onValuesChange', empty: [] },
  value: { value: 'value', change: 'onValueChange', empty: null },
};

const BY_COMPONENT = new Map<unknown, Binding>([
  [Input, 'text'],
  [TextArea, 'text'],
  [SearchBar, 'text'],
  [NumberInput, 'number'],
  [DateInput, 'date'],
  [Checkbox, 'checked'],
  [CheckboxCard, 'checked'],
  [Switch, 'checked'],
  [ToggleRow, 'checked'],
  [Radio, 'selected'],
  [RadioCard, 'selected'],
  [CheckboxCardGroup, 'values'],
]);

export function bindingOf(input: ReactElement): Binding {
  return BY_COMPONENT.get(input.type) ?? 'value';
}

/** A slider cannot show nothing, and rests at its minimum. */
export function emptyValueOf(input: ReactElement, binding: Binding): unknown {
  return input.type === Slider ? undefined : BINDINGS[binding].empty;
}
