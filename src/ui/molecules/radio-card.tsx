import type { ReactElement } from 'react';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { CardFrame, type SelectableCardProps } from '../parts/card-frame.tsx';

export interface RadioCardProps extends SelectableCardProps {
  selected?: boolean;
  /** @default false */
  defaultSelected?: boolean;
  /** Not called inside a group. */
  onSelect?: (selected: boolean) => void;
}

const pressed = { scale: 0.98, opacity: 0.8 };

/** A card that is a radio. Alone it toggles; in a RadioCardGroup it never deselects. */
export function RadioCard({
  selected,
  defaultSelected = false,
  onSelect,
  ...rest
}: RadioCardProps): ReactElement {
  const [on, setOn] = useControllableState(selected, defaultSelected, onSelect);
  return (
    <CardFrame
      {...rest}
      role="radio"
      checked={on}
      onToggle={() => setOn(!on)}
      pressed={pressed}
      indicatorRounded="full"
    />
  );
}

RadioCard.formBinding = 'selected' as const;
