import type { ReactElement } from 'react';
import { useSelectionItem } from '../behaviour/selection.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { MarkControl, type MarkProps } from '../parts/mark-control.tsx';

export interface RadioProps extends MarkProps {
  /** Names the radio in a RadioGroup, whose state and callback then replace the radio's own. */
  value?: string;
  selected?: boolean;
  /** @default false */
  defaultSelected?: boolean;
  /** Called with `true`, and only on going from unselected to selected. */
  onSelect?: (selected: boolean) => void;
}

/** One choice of several. */
export function Radio({
  value,
  selected,
  defaultSelected = false,
  onSelect,
  ...rest
}: RadioProps): ReactElement {
  const [on, setOn] = useControllableState(selected, defaultSelected, onSelect);
  const grouped = useSelectionItem('radio', value, rest.disabled);
  return (
    <MarkControl
      {...rest}
      role="radio"
      rounded="full"
      checked={on}
      onToggle={() => setOn(true)}
      {...grouped}
    />
  );
}

Radio.formBinding = 'selected' as const;
