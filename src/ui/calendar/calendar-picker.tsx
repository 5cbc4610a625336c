import { CalendarBlankIcon } from 'phosphor-react-native/src/icons/CalendarBlank';
import { useId, type ReactElement, type ReactNode } from 'react';
import { View } from 'react-native';
import { useLocale } from '../../theme/index.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { ClearButton } from '../parts/clear-button.tsx';
import { PickerBox, type PickerLook } from '../parts/picker-box.tsx';
import type { DateLimits } from '../props/date-props.ts';
import { CURSOR_CELL } from './calendar-frame.tsx';
import { dateWords } from './date-words.ts';

interface CalendarPickerProps<Value> extends PickerLook, DateLimits {
  value?: Value | null;
  defaultValue?: Value;
  onValueChange?: (value: Value | null) => void;
  clearable?: boolean;
  placeholder: string;
  /** The dates that the box shows for a value. */
  datesOf(value: Value): string[];
  children(value: Value | null, pick: (value: Value | null) => void, limits: DateLimits): ReactNode;
}

/** What DatePicker and DateRangePicker have in common: a box that opens a calendar, and closes it at a pick. */
export function CalendarPicker<Value>(props: CalendarPickerProps<Value>): ReactElement {
  const fallbackLocale = useLocale();
  const { value, defaultValue, onValueChange, clearable, datesOf, children, ...others } = props;
  const { min, max, isDateDisabled, locale = fallbackLocale, ...box } = others;
  const [chosen, choose] = useControllableState(value, defaultValue ?? null, onValueChange);
  const id = useId();
  const words = chosen ? datesOf(chosen).map((date) => dateWords(date, 'medium', locale)) : undefined;
  return (
    <PickerBox
      {...box}
      text={words?.join(' – ')}
      icon={CalendarBlankIcon}
      popup="dialog"
      popupId={id}
      initialFocus={CURSOR_CELL}
    >
      {(close) => {
        const pick = (next: Value | null): void => {
          choose(next);
          close();
        };
        return (
          <View id={id}>
            {children(chosen, pick, { min, max, isDateDisabled, locale })}
            {clearable && chosen ? <ClearButton onPress={() => pick(null)} /> : null}
          </View>
        );
      }}
    </PickerBox>
  );
}
