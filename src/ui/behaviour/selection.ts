import { useCallback, useContext, useLayoutEffect, useState } from 'react';
import { sharedContext } from '../../theme/index.ts';

export type SelectionRole = 'radio' | 'checkbox';

export interface SelectionGroup {
  role: SelectionRole;
  selected: readonly string[];
  disabled: boolean;
  invalid: boolean;
  horizontal: boolean;
  /** The group is at its `max`. */
  full: boolean;
  /** The one radio that Tab reaches. */
  tabStop: string | undefined;
  press(value: string): void;
  register(value: string): () => void;
}

export const SelectionContext = sharedContext<SelectionGroup>('Selection@1');

export interface SelectionOptions {
  role: SelectionRole;
  selected: readonly string[];
  onChange(selected: string[]): void;
  min?: number;
  max?: number;
}

/** The rules of a group of radios or checkboxes. */
export function useSelectionGroup(
  options: SelectionOptions,
): Omit<SelectionGroup, 'disabled' | 'invalid' | 'horizontal'> {
  const { role, selected, onChange, min = 0, max = Infinity } = options;
  const [enabled, setEnabled] = useState<readonly string[]>([]);
  const register = useCallback((value: string) => {
    setEnabled((values) => [...values, value]);
    return () => setEnabled((values) => values.filter((each) => each !== value));
  }, []);
  const full = selected.length >= max;

  const press = (value: string): void => {
    if (!selected.includes(value)) {
      if (!full) onChange(role === 'radio' ? [value] : [...selected, value]);
    } else if (role === 'checkbox' && selected.length > min) {
      onChange(selected.filter((each) => each !== value));
    }
  };
  const tabStop = selected.find((value) => enabled.includes(value)) ?? enabled[0];
  return { role, selected, full, tabStop, press, register };
}

interface SelectionItem {
  checked: boolean;
  disabled: boolean;
  invalid: boolean;
  tabIndex: 0 | -1;
  onToggle(): void;
}

/** An item's state as its group sees it, or undefined outside a group of its role. */
export function useSelectionItem(
  role: SelectionRole,
  value: string | undefined,
  ownDisabled = false,
): SelectionItem | undefined {
  const context = useContext(SelectionContext);
  const group = context?.role === role ? context : undefined;
  const register = role === 'radio' && !ownDisabled ? group?.register : undefined;
  useLayoutEffect(() => (value === undefined ? undefined : register?.(value)), [register, value]);

  if (!group) return undefined;
  if (value === undefined)
    throw new Error(`A ${role} inside a group needs a value, by which the group names it.`);
  const checked = group.selected.includes(value);
  const disabled = ownDisabled || group.disabled || (group.full && !checked);
  const reachable = !disabled && (role === 'checkbox' || group.tabStop === value);
  return {
    checked,
    disabled,
    invalid: group.invalid,
    tabIndex: reachable ? 0 : -1,
    onToggle: () => group.press(value),
  };
}
