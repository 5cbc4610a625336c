import type { ReactElement } from 'react';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { CardFrame, type SelectableCardProps } from '../parts/card-frame.tsx';
import type { IndicatorVariant } from '../parts/indicator.tsx';
import type { CheckedProps } from '../props/checked-props.ts';
import type { Rounded } from '../props/vocabulary.ts';

export interface CheckboxCardProps extends CheckedProps, SelectableCardProps {
  /** @default 'sm' */
  indicatorRounded?: Rounded;
  /** The indicator's variant while checked. @default 'flat' */
  indicatorSelectedVariant?: IndicatorVariant;
}

const pressed = { scale: 0.96, opacity: 0.7 };

/** A card that is a checkbox. */
export function CheckboxCard(props: CheckboxCardProps): ReactElement {
  const {
    checked,
    defaultChecked = false,
    onCheckedChange,
    indicatorRounded = 'sm',
    indicatorSelectedVariant = 'flat',
    ...rest
  } = props;
  const [on, setOn] = useControllableState(checked, defaultChecked, onCheckedChange);
  return (
    <CardFrame
      {...rest}
      {...{ pressed, indicatorRounded, indicatorSelectedVariant }}
      role="checkbox"
      checked={on}
      onToggle={() => setOn(!on)}
    />
  );
}

CheckboxCard.formBinding = 'checked' as const;
