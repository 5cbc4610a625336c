import type { ReactElement, ReactNode } from 'react';
import {
  Pressable,
  View,
  type PressableStateCallbackType,
  type StyleProp,
  type ViewStyle,
} from 'react-native';
import { StyleSheet, useDirection } from '../../theme/index.ts';
import type { IconSource } from '../atoms/icon.tsx';
import { RowIcon, rowStyles, rowText } from '../parts/row.tsx';
import type { CommonProps } from '../props/vocabulary.ts';

export interface ListItemProps extends CommonProps {
  title: string;
  description?: string;
  /** Text at the end of the row. */
  value?: string;
  leftIcon?: IconSource;
  /** Before the text, such as a picture. */
  left?: ReactNode;
  /** After the text. A row with `onPress` is one button, so keep controls out of it. */
  right?: ReactNode;
  /** Shown by default when the row has `onPress`. */
  chevron?: boolean;
  onPress?: () => void;
  onLongPress?: () => void;
  disabled?: boolean;
  accessibilityLabel?: string;
}

/** One row of a list. It holds no animation and, without an icon, does not re-render on a theme switch. */
export function ListItem(props: ListItemProps): ReactElement {
  const { leftIcon, onPress, onLongPress, disabled, accessibilityLabel, style, testID } = props;
  const direction = useDirection();
  const left = leftIcon ? <RowIcon icon={leftIcon} /> : props.left;
  const text = rowText(props);
  const right = props.right ? <View style={styles.right}>{props.right}</View> : null;
  const chevron = (props.chevron ?? onPress) ? <View style={styles[direction]} /> : null;

  if (!onPress && !onLongPress) {
    return (
      <View
        {...(accessibilityLabel && { accessible: true, role: 'group', 'aria-label': accessibilityLabel })}
        testID={testID}
        style={style ? [rowStyles.row, style] : rowStyles.row}
      >
        {left}
        {text}
        {right}
        {chevron}
      </View>
    );
  }
  const look = ({ pressed }: PressableStateCallbackType): StyleProp<ViewStyle> =>
    pressed || disabled || style
      ? [rowStyles.pressable, pressed && rowStyles.pressed, disabled && rowStyles.disabled, style]
      : rowStyles.pressable;
  return (
    <Pressable
      role="button"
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
    </Pressable>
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
    ltr: { ...chevron, transform: [{ rotate: '45deg' }] },
    rtl: { ...chevron, transform: [{ rotate: '-45deg' }] },
  };
});
