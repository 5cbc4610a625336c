import type { ReactElement } from 'react';
import { useStrings } from '../../theme/index.ts';
import { CalendarFrame } from '../calendar/calendar-frame.tsx';
import { CalendarPicker } from '../calendar/calendar-picker.tsx';
import type { PickerLook } from '../parts/picker-box.tsx';
import type { DateLimits } from '../props/date-props.ts';

export interface DatePickerProps extends PickerLook, DateLimits {
  /** A date as `YYYY-MM-DD`, or `null` for none. */
  value?: string | null;
  defaultValue?: string;
  onValueChange?: (date: string | null) => void;
  /** Offers a button that takes the date away. */
  clearable?: boolean;
}

/** A date that is picked from a calendar, and never typed. For a date that people know by heart, use DateInput. */
export function DatePicker(props: DatePickerProps): ReactElement {
  const strings = useStrings();
  return (
    <CalendarPicker<string>
      {...props}
      placeholder={props.placeholder ?? strings.chooseDate}
      datesOf={(date) => [date]}
    >
      {(date, pick, limits) => (
        <CalendarFrame
          {...limits}
          selection={date ? { start: date, end: date } : null}
          shown={date ?? undefined}
          onPick={pick}
        />
      )}
    </CalendarPicker>
  );
}
