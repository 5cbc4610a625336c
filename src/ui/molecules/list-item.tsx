import type { ReactElement, ReactNode } from 'react';
import {
  Pressable,
  View,
  type PressableStateCallbackType,
  type StyleProp,
  type ViewStyle,
} from 'react-native';
import { bareStyle, StyleSheet, useDirection, useRestyle } from '../../theme/index.ts';
import type { IconSource } from '../atoms/icon.tsx';
import { onWeb } from '../behaviour/on-web.ts';
import { BarePressable, BareView } from '../parts/bare.ts';
import { RowIcon, rowStyles, rowText } from '../parts/row.tsx';
import type { CommonProps } from '../props/vocabulary.ts';
import { forcedColors } from '../styling/forced-colors.ts';

export interface ListItemProps extends CommonProps {
  title: string;
  description?: string;
  /** Text at the end of the row. */
  value?: string;
  /** Cuts each text off at one line, which keeps the rows of a list at one height. */
  truncate?: boolean;
  leftIcon?: IconSource;
  /** Before the text, such as a picture. */
  left?: ReactNode;
  /** After the text. A row with `onPress` is one button, so keep controls out of it. */
  right?: ReactNode;
  /** Shown by default when the row has `onPress`. */
  chevron?: boolean;
  onPress?: () => void;
  onLongPress?: () => void;
  /** Marks a row with `onPress` as the one whose detail is open. */
  selected?: boolean;
  disabled?: boolean;
  accessibilityLabel?: string;
}

/** One row of a list. It holds no animation and, without an icon, does not re-render on a theme switch. */
export function ListItem(props: ListItemProps): ReactElement {
  useRestyle();
  const {
    title,
    description,
    value,
    leftIcon,
    onPress,
    onLongPress,
    disabled,
    accessibilityLabel,
    ...others
  } = props;
  // The rest is what a Menu or SwipeActions gives to the row.
  const {
    left: _left,
    right: _right,
    chevron: _chevron,
    truncate,
    selected,
    style,
    testID,
    ...rest
  } = others;
  const direction = useDirection();
  const left = leftIcon ? <RowIcon icon={leftIcon} /> : props.left;
  const text = rowText({ title, description, value, truncate });
  const right = props.right ? <BareView style={bareStyle(styles.right)}>{props.right}</BareView> : null;
  const chevron = (props.chevron ?? onPress) ? <BareView style={bareStyle(styles[direction])} /> : null;

  // A caller's style may not be constant, so a row that has one needs Unistyles' wrapper.
  if (!onPress && !onLongPress) {
    const Row = style ? View : BareView;
    return (
      <Row
        {...rest}
        {...(accessibilityLabel && { accessible: true, role: 'group', 'aria-label': accessibilityLabel })}
        testID={testID}
        style={style ? [rowStyles.row, style] : bareStyle(rowStyles.row)}
      >
        {left}
        {text}
        {right}
        {chevron}
      </Row>
    );
  }
  const Row = style ? Pressable : BarePressable;
  const look = ({ pressed }: PressableStateCallbackType): StyleProp<ViewStyle> => {
    const own = [
      rowStyles.pressable,
      rowStyles.roundRing,
      pressed && rowStyles.pressed,
      selected && styles.selected,
      disabled && rowStyles.disabled,
    ];
    return style ? [...own, style] : bareStyle(own);
  };
  return (
    <Row
      {...rest}
      role="button"
      {...(selected && (onWeb({ 'aria-current': true }) ?? { 'aria-selected': true }))}
      {...forcedColors(Boolean(selected) && 'selected')}
      aria-label={accessibilityLabel}
      disabled={disabled}
      onPress={onPress}
      onLongPress={onLongPress}
      testID={testID}
      style={look}
    >
      {left}
      {text}
      {right}
      {chevron}
    </Row>
  );
}

// The chevron is two borders of a turned square, which costs a fraction of an SVG.
const styles = StyleSheet.create((theme) => {
  const chevron = {
    width: 8,
    height: 8,
    marginEnd: theme.metrics.spacing.p4,
    borderTopWidth: 2,
    borderEndWidth: 2,
    borderColor: theme.colors.border.default,
  };
  return {
    right: { flexDirection: 'row', flexShrink: 1, maxWidth: '50%' },
    selected: {
      backgroundColor: theme.colors.brand.subtle,
      _web: { _hover: { backgroundColor: theme.colors.brand.subtle } },
    },
    ltr: { ...chevron, transform: [{ rotate: '45deg' }] },
    rtl: { ...chevron, transform: [{ rotate: '-45deg' }] },
  };
});
