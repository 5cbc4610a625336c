import { startOfWeek, type CalendarDate } from '@internationalized/date';
import { useLayoutEffect, useMemo, useRef, useState, type FocusEvent, type ReactElement } from 'react';
import { Platform, View } from 'react-native';
import { StyleSheet, useDirection, useLocale, useRestyle, useStrings } from '../../theme/index.ts';
import { Text } from '../atoms/text.tsx';
import { elementOf, focusIsLost } from '../behaviour/dom.ts';
import { focusView } from '../behaviour/focus-view.ts';
import { handleKeys, type KeyEvent } from '../behaviour/keys.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { useField } from '../behaviour/use-field.ts';
import { SpokenText } from '../parts/spoken-text.tsx';
import type { DateLimits, DateRange } from '../props/date-props.ts';
import type { ControlProps } from '../props/vocabulary.ts';
import { CalendarCell, cellStyles, type Standing } from './calendar-cell.tsx';
import { CalendarHeader } from './calendar-header.tsx';
import { rowsOf, type Span } from './calendar-pages.ts';
import { dateWords } from './date-words.ts';
import { useCalendar } from './use-calendar.ts';

/** The cell that the keys are on. */
export const CURSOR_CELL = '[role=gridcell][tabindex="0"]';

interface CalendarFrameProps extends ControlProps, DateLimits {
  selection: DateRange | null;
  /** The date whose month to show. */
  shown: string | undefined;
  /** Said by screen readers after a pick. */
  prompt?: string;
  multiselectable?: boolean;
  onPick(date: string): void;
}

/** What Calendar and RangeCalendar have in common, which is all but their own state. */
export function CalendarFrame(props: CalendarFrameProps): ReactElement {
  useRestyle();
  const strings = useStrings();
  const fallbackLocale = useLocale();
  const { selection, shown, min, max, isDateDisabled, locale = fallbackLocale, onPick, onBlur } = props;
  const calendar = useCalendar({ shown, min, max, locale });
  const { scale, cursor, today, spans } = calendar;
  const grid = useRef<View>(null);
  const focus = (): void =>
    Platform.OS === 'web'
      ? elementOf(grid.current)?.querySelector<HTMLElement>(CURSOR_CELL)?.focus()
      : focusView(grid.current);
  const { disabled, labelling } = useField({ ...props, requirable: false, focus });
  const numbers = useMemo(() => new Intl.NumberFormat(locale, { useGrouping: false }), [locale]);

  // After a key or a press, the cell or the button that had the focus may be gone, or disabled.
  const follow = useRef<'always' | 'if-lost'>(undefined);
  useLayoutEffect(() => {
    if (Platform.OS === 'web' && (follow.current === 'always' || (follow.current && focusIsLost()))) focus();
    follow.current = undefined;
  });
  const [turned, setTurned] = useState(false);

  const title = {
    days: dateWords(cursor, 'month', locale),
    months: dateWords(cursor, 'year', locale),
    years: `${numbers.format(spans[0]!.first.year)} – ${numbers.format(spans.at(-1)!.first.year)}`,
  }[scale];
  const holds = ({ first, last }: Span, date: CalendarDate): boolean =>
    first.compare(date) <= 0 && last.compare(date) >= 0;
  const press = ({ first }: Span): void => {
    follow.current = 'always';
    setTurned(scale !== 'days');
    if (scale === 'years') return calendar.go(cursor.set({ year: first.year }), 'months');
    if (scale === 'months') return calendar.go(cursor.set({ month: first.month }), 'days');
    calendar.go(first);
    onPick(first.toString());
  };
  const keys = handleKeys(
    { ...calendar.keys, ' ': (event) => event.repeat || (event.target as HTMLElement).click() },
    useDirection(),
  );
  const onKeyDown = (event: KeyEvent): void => {
    if (!disabled) keys(event);
    if (event.defaultPrevented && event.key !== ' ') follow.current = 'always';
  };

  const cell = (span: Span): ReactElement => {
    const { first } = span;
    const [text, name] = {
      days: () => [numbers.format(first.day), dateWords(first, 'day', locale)],
      months: () => [dateWords(first, 'shortMonth', locale), dateWords(first, 'month', locale)],
      years: () => [numbers.format(first.year), dateWords(first, 'year', locale)],
    }[scale]() as [string, string];
    const current = holds(span, today);
    return (
      <CalendarCell
        key={`${scale}${first}`}
        text={text}
        name={current && scale === 'days' ? `${strings.today}, ${name}` : name}
        standing={standingOf(span, selection)}
        current={current}
        wide={scale !== 'days'}
        disabled={
          disabled ||
          !calendar.inBounds(span) ||
          (scale === 'days' && Boolean(isDateDisabled?.(first.toString())))
        }
        isTabStop={!disabled && holds(span, cursor)}
        onPress={() => press(span)}
      />
    );
  };

  return (
    <View
      {...labelling}
      role="group"
      {...onWeb({
        onBlur: ({ currentTarget, relatedTarget }: FocusEvent<HTMLElement>) =>
          follow.current ?? (currentTarget.contains(relatedTarget) || onBlur?.()),
      })}
      testID={props.testID}
      style={[styles.calendar, props.style]}
    >
      <CalendarHeader
        title={title}
        calendar={calendar}
        disabled={disabled}
        onTitlePress={() => {
          follow.current = 'always';
          calendar.go(cursor, scale === 'days' ? 'years' : 'days');
        }}
        onTurn={(by) => {
          follow.current = 'if-lost';
          setTurned(true);
          calendar.turn(by);
        }}
      />
      <View
        ref={grid}
        collapsable={false}
        {...onWeb({
          role: 'grid',
          'aria-label': title,
          'aria-multiselectable': props.multiselectable,
          onKeyDown,
        })}
        style={styles.grid}
      >
        {scale === 'days' ? <Weekdays first={startOfWeek(cursor, locale)} locale={locale} /> : null}
        {rowsOf(scale, spans, locale).map((row, index) => (
          <View
            key={index}
            {...onWeb({ role: 'row' })}
            style={[styles.row, scale !== 'days' && styles.spread]}
          >
            {row.map((span, column) =>
              span ? (
                cell(span)
              ) : (
                <View key={column} {...onWeb({ role: 'gridcell' })} style={cellStyles.cell} />
              ),
            )}
          </View>
        ))}
      </View>
      <SpokenText>{turned ? title : props.prompt}</SpokenText>
    </View>
  );
}

// Hidden from screen readers, since each day's name has its weekday.
function Weekdays({ first, locale }: { first: CalendarDate; locale: string }): ReactElement {
  return (
    <View aria-hidden testID="weekdays" style={styles.row}>
      {Array.from({ length: 7 }, (_, days) => (
        <Text key={days} size="sm" weight="medium" color="muted" align="center" style={styles.weekday}>
          {dateWords(first.add({ days }), 'initial', locale)}
        </Text>
      ))}
    </View>
  );
}

// Dates in this form sort as text.
function standingOf(span: Span, selection: DateRange | null): Standing {
  const [first, last] = [span.first.toString(), span.last.toString()];
  if (!selection || !(selection.start <= last && selection.end >= first)) return 'none';
  const [starts, ends] = [selection.start >= first, selection.end <= last];
  return starts && ends ? 'only' : starts ? 'start' : ends ? 'end' : 'within';
}

const styles = StyleSheet.create(({ metrics: { spacing, touchTarget, fontSize } }) => ({
  calendar: { width: '100%', maxWidth: fontSize.md * 26, gap: spacing.p4 },
  // As tall as the longest month, so that turning a page does not move the buttons of a sheet.
  grid: { minHeight: 6 * touchTarget + fontSize.sm * 2.2 },
  row: { flexDirection: 'row' },
  spread: { flexGrow: 1 },
  weekday: { flex: 1, lineHeight: fontSize.sm * 2.2 },
}));
