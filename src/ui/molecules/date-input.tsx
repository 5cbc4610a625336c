import { CalendarBlankIcon } from 'phosphor-react-native/src/icons/CalendarBlank';
import { useMemo, type ReactElement } from 'react';
import { Platform } from 'react-native';
import { useLocale, useStrings } from '../../theme/index.ts';
import { arrangeDate, formatDate, parseDate } from '../parsing/date-text.ts';
import { ParsedInput, type TypedValueProps } from '../parts/parsed-input.tsx';

export interface DateInputProps extends TypedValueProps<string> {
  /** A calendar date as `YYYY-MM-DD`, or `null` for none. */
  value?: string | null;
}

/** A calendar date, typed in the locale's order or year first. It is the same day in every time zone. */
export function DateInput(props: DateInputProps): ReactElement {
  const strings = useStrings();
  const fallbackLocale = useLocale();
  const locale = props.locale ?? fallbackLocale;
  const pattern = useMemo(
    () =>
      arrangeDate(
        { year: strings.yearPlaceholder, month: strings.monthPlaceholder, day: strings.dayPlaceholder },
        locale,
      ),
    [strings, locale],
  );
  return (
    <ParsedInput
      placeholder={pattern}
      leftIcon={CalendarBlankIcon}
      keyboardType={Platform.OS === 'ios' ? 'numbers-and-punctuation' : 'default'}
      {...props}
      parse={parseDate}
      format={formatDate}
      messages={{ invalid: strings.dateInvalid, ambiguous: strings.dateAmbiguous }}
    />
  );
}

DateInput.formBinding = 'date' as const;
