import { MinusIcon } from 'phosphor-react-native/src/icons/Minus';
import { PlusIcon } from 'phosphor-react-native/src/icons/Plus';
import { useRef, type ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useLocale, useRestyle, useStrings } from '../../theme/index.ts';
import { IconButton } from '../atoms/icon-button.tsx';
import { Text } from '../atoms/text.tsx';
import { focusView } from '../behaviour/focus-view.ts';
import { handleKeys } from '../behaviour/keys.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { snap } from '../behaviour/snap.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { useField } from '../behaviour/use-field.ts';
import { useRepeat } from '../behaviour/use-repeat.ts';
import type { ControlProps, Size } from '../props/vocabulary.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { controlHeight, inputBox, inputFocus, type InputLook } from '../styling/input-box.ts';

export interface StepperProps extends ControlProps {
  value?: number;
  /** `min` by default. */
  defaultValue?: number;
  onValueChange?: (value: number) => void;
  /** @default 0 */
  min?: number;
  max?: number;
  /** @default 1 */
  step?: number;
  /** What is shown and said for a value, such as "2 meals". */
  formatValue?: (value: number) => string;
  /** @default 'md' */
  size?: Size;
}

const adjustments = [{ name: 'increment' }, { name: 'decrement' }];

/** A small number between two buttons, which repeat while they are held. For a number to type, use NumberInput. */
export function Stepper(props: StepperProps): ReactElement {
  useRestyle();
  const { min = 0, max = Infinity, step = 1, size = 'md' } = props;
  if (!(Number.isFinite(min) && max >= min && step > 0))
    throw new RangeError(`Stepper needs a finite min <= max and step > 0, not ${min}, ${max} and ${step}.`);
  const strings = useStrings();
  const locale = useLocale();
  const [raw, setValue] = useControllableState(props.value, props.defaultValue ?? min, props.onValueChange);
  const value = Math.min(max, Math.max(min, raw || 0));
  const text = props.formatValue?.(value) ?? value.toLocaleString(locale, { maximumFractionDigits: 12 });
  const view = useRef<View>(null);
  const focus = (): void => focusView(view.current);
  const { disabled, invalid, labelling } = useField({ ...props, focus });

  const moveTo = (target: number) => (): void => {
    if (!disabled && Number.isFinite(target)) setValue(snap(target, { min, max, step }));
  };
  const by = (steps: number): (() => void) => moveTo(value + steps * step);
  const keys = {
    ArrowUp: by(1),
    ArrowDown: by(-1),
    PageUp: by(10),
    PageDown: by(-10),
    Home: moveTo(min),
    End: moveTo(max),
  };
  const [less, more] = [
    useRepeat(by(-1), disabled || value <= min),
    useRepeat(by(1), disabled || value >= max),
  ];
  // The number is the one tab stop, and keeps the focus when a button is clicked.
  const aside = onWeb({ tabIndex: -1, onMouseDown: (event) => (event.preventDefault(), focus()) });

  return (
    <View
      {...forcedColors(invalid ? 'invalid' : disabled && 'disabled')}
      testID={props.testID}
      style={[styles.box({ size, shape: 'default', invalid, disabled }), props.style]}
    >
      <IconButton
        {...less}
        {...aside}
        icon={MinusIcon}
        size="sm"
        shape="default"
        accessibilityLabel={strings.decrease}
      />
      <View
        {...labelling}
        ref={view}
        accessible
        accessibilityRole="adjustable"
        {...onWeb({
          role: 'spinbutton',
          tabIndex: disabled ? -1 : 0,
          'aria-valuemin': min,
          'aria-valuemax': Number.isFinite(max) ? max : undefined,
          'aria-valuenow': value,
          onKeyDown: handleKeys(keys),
          onBlur: props.onBlur,
        })}
        aria-disabled={disabled}
        aria-valuetext={text}
        accessibilityActions={adjustments}
        onAccessibilityAction={({ nativeEvent }) => by(nativeEvent.actionName === 'increment' ? 1 : -1)()}
        style={styles.value(size, invalid)}
      >
        <Text
          size={size}
          weight="semibold"
          align="center"
          color={disabled ? 'muted' : 'primary'}
          style={styles.digits}
        >
          {text}
        </Text>
      </View>
      <IconButton
        {...more}
        {...aside}
        icon={PlusIcon}
        size="sm"
        shape="default"
        accessibilityLabel={strings.increase}
      />
    </View>
  );
}

Stepper.formBinding = 'slider' as const;

const styles = StyleSheet.create((theme) => ({
  box: (look: InputLook) => ({
    ...inputBox(theme, look),
    flexDirection: 'row',
    alignItems: 'center',
    alignSelf: 'flex-start',
    maxWidth: '100%',
    paddingHorizontal: theme.border.thin,
  }),
  value: (size: Size, invalid: boolean) => ({
    flexShrink: 1,
    justifyContent: 'center',
    minWidth: theme.metrics.fontSize.md * 3.5,
    minHeight: Math.max(theme.metrics.touchTarget, controlHeight(theme, size) - 4 * theme.border.thin),
    paddingHorizontal: theme.metrics.spacing.p8,
    borderRadius: theme.metrics.borderRadius.md,
    _web: { '_focus-visible': inputFocus(theme, invalid) },
  }),
  digits: { fontVariant: ['tabular-nums'], userSelect: 'none' },
}));
