import type { ReactElement } from 'react';
import { SingleChoiceFrame, type SingleChoiceProps } from '../parts/group-frame.tsx';

export type RadioCardGroupProps<Value extends string = string> = SingleChoiceProps<Value>;

/** RadioCards of which one is selected. It is one tab stop, and the arrow keys move the selection. */
export function RadioCardGroup<Value extends string = string>(
  props: RadioCardGroupProps<Value>,
): ReactElement {
  return <SingleChoiceFrame {...props} />;
}
