import { useRef, type FocusEvent, type ReactElement, type ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet, useDirection, useRestyle } from '../../theme/index.ts';
import { focusView } from '../behaviour/focus-view.ts';
import { handleKeys, rovingKeys } from '../behaviour/keys.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { SelectionContext, useSelectionGroup, type SelectionOptions } from '../behaviour/selection.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { FieldContext, useField } from '../behaviour/use-field.ts';
import type { ControlProps, Size } from '../props/vocabulary.ts';
import { forcedColors } from '../styling/forced-colors.ts';

type Gap = 'none' | Size;
type Orientation = 'vertical' | 'horizontal';

export interface GroupProps extends ControlProps {
  children?: ReactNode;
  /** The group's name for screen readers. Inside a Field, the field's label by default. */
  name?: string;
  /** @default 'md' */
  gap?: Gap;
  /** A horizontal group wraps when it runs out of room. @default 'vertical' */
  orientation?: Orientation;
}

interface Boxed {
  /** The group has an edge of its own, which shows that it is invalid. */
  boxed?: boolean;
}

const { Next, Previous } = rovingKeys('radio', true);
const radioKeys = { Forward: Next, ArrowDown: Next, Back: Previous, ArrowUp: Previous };

/** The container of every group of radios or checkboxes. */
export function GroupFrame(props: GroupProps & SelectionOptions & Boxed): ReactElement {
  useRestyle();
  const { role, gap = 'md', orientation = 'vertical', onBlur } = props;
  const view = useRef<View>(null);
  const direction = useDirection();
  const group = useSelectionGroup(props);
  const { disabled, invalid, labelling } = useField({
    ...props,
    accessibilityLabel: props.accessibilityLabel ?? props.name,
    requirable: role === 'radio',
    focus: () => focusView(view.current, role),
  });
  const web = onWeb({
    onKeyDown: role === 'radio' ? handleKeys(radioKeys, direction) : undefined,
    onBlur: (event: FocusEvent<HTMLElement>) =>
      event.currentTarget.contains(event.relatedTarget) || onBlur?.(),
  });
  return (
    <View
      {...labelling}
      {...web}
      {...forcedColors(Boolean(props.boxed) && invalid && 'invalid')}
      ref={view}
      role={role === 'radio' ? 'radiogroup' : 'group'}
      aria-disabled={disabled || undefined}
      testID={props.testID}
      style={[styles.group(gap, orientation), props.style, props.boxed && invalid && styles.invalid]}
    >
      <FieldContext value={null}>
        <SelectionContext value={{ ...group, disabled, invalid, horizontal: orientation === 'horizontal' }}>
          {props.children}
        </SelectionContext>
      </FieldContext>
    </View>
  );
}

export interface SingleChoiceProps<Value extends string = string> extends GroupProps {
  /** `null` for none. */
  value?: Value | null;
  defaultValue?: Value;
  onValueChange?: (value: Value) => void;
}

export function SingleChoiceFrame<Value extends string>({
  value,
  defaultValue,
  onValueChange,
  ...rest
}: SingleChoiceProps<Value> & Boxed): ReactElement {
  const [chosen, choose] = useControllableState<Value | null>(value, defaultValue ?? null, (next) =>
    onValueChange?.(next!),
  );
  return (
    <GroupFrame
      {...rest}
      role="radio"
      selected={chosen === null ? [] : [chosen]}
      onChange={([next]) => choose(next as Value)}
    />
  );
}

const styles = StyleSheet.create(({ metrics: { spacing }, colors }) => ({
  invalid: { borderColor: colors.state.error },
  group: (gap: Gap, orientation: Orientation) => ({
    flexDirection: orientation === 'horizontal' ? 'row' : 'column',
    flexWrap: orientation === 'horizontal' ? 'wrap' : 'nowrap',
    gap: { none: 0, sm: spacing.p8, md: spacing.p12, lg: spacing.p16 }[gap],
  }),
}));
