import type { ReactElement } from 'react';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { GroupFrame, type GroupProps } from '../parts/group-frame.tsx';

export interface CheckboxCardGroupProps<Value extends string = string> extends GroupProps {
  values?: readonly Value[];
  defaultValues?: readonly Value[];
  onValuesChange?: (values: Value[]) => void;
  /** No card can be unchecked once only this many are checked. @default 0 */
  min?: number;
  /** The unchecked cards are disabled once this many are checked. */
  max?: number;
}

/** CheckboxCards that share one list of values. */
export function CheckboxCardGroup<Value extends string = string>({
  values,
  defaultValues = [],
  onValuesChange,
  ...rest
}: CheckboxCardGroupProps<Value>): ReactElement {
  const [selected, select] = useControllableState(values, defaultValues, (next) =>
    onValuesChange?.([...next]),
  );
  return (
    <GroupFrame
      {...rest}
      role="checkbox"
      selected={selected ?? []}
      onChange={(next) => select(next as Value[])}
    />
  );
}

CheckboxCardGroup.formBinding = 'values' as const;
