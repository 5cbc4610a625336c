import type { ReactElement } from 'react';
import { useStrings } from '../../theme/index.ts';
import { CalendarPicker } from '../calendar/calendar-picker.tsx';
import type { PickerLook } from '../parts/picker-box.tsx';
import type { DateLimits, DateRange } from '../props/date-props.ts';
import { RangeCalendar } from './range-calendar.tsx';

export interface DateRangePickerProps extends PickerLook, DateLimits {
  /** `null` for none. */
  value?: DateRange | null;
  defaultValue?: DateRange;
  onValueChange?: (range: DateRange | null) => void;
  /** Offers a button that takes the range away. */
  clearable?: boolean;
}

/** A first and a last day, picked from a calendar. */
export function DateRangePicker(props: DateRangePickerProps): ReactElement {
  const strings = useStrings();
  return (
    <CalendarPicker<DateRange>
      {...props}
      placeholder={props.placeholder ?? strings.chooseDates}
      datesOf={({ start, end }) => [start, end]}
    >
      {(range, pick, limits) => <RangeCalendar {...limits} value={range} onValueChange={pick} />}
    </CalendarPicker>
  );
}
