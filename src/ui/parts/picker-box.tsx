import { useContext, useRef, useState, type ReactElement, type ReactNode } from 'react';
import { Platform, Pressable, type View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Icon, type IconSource } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { focusView } from '../behaviour/focus-view.ts';
import { JoinedContext, joinedStyles } from '../behaviour/joined.ts';
import { handleKeys } from '../behaviour/keys.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { useField } from '../behaviour/use-field.ts';
import { AnchoredPanel } from '../overlay/anchored-panel.tsx';
import type { ControlProps, Shape, Size } from '../props/vocabulary.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { inputBox, inputFocus, type InputLook } from '../styling/input-box.ts';

export interface PickerLook extends ControlProps {
  placeholder?: string;
  /** @default 'md' */
  size?: Size;
  /** @default 'default' */
  shape?: Shape;
}

interface PickerBoxProps extends PickerLook {
  placeholder: string;
  /** The value, in words. */
  text: string | undefined;
  icon: IconSource;
  popup: 'listbox' | 'dialog';
  /** The id of what `children` makes. */
  popupId: string;
  initialFocus?: string;
  children(close: () => void, label: string): ReactNode;
}

/** A box that looks like a text field, and opens a panel in which its value is picked. */
export function PickerBox(props: PickerBoxProps): ReactElement {
  useRestyle();
  const { placeholder, text, icon, popup, size = 'md', shape = 'default', onBlur } = props;
  const [open, setOpen] = useState(false);
  const joints = useContext(JoinedContext);
  const trigger = useRef<View>(null);
  const {
    label = placeholder,
    disabled,
    invalid,
    labelling,
  } = useField({ ...props, focus: () => focusView(trigger.current) });

  const show = (): void => setOpen(!disabled);
  const close = (): void => {
    setOpen(false);
    // A device's trigger never holds focus, so closing is the moment at which the user leaves it.
    if (Platform.OS !== 'web') onBlur?.();
  };

  return (
    <>
      <Pressable
        {...labelling}
        {...(label === placeholder && { 'aria-label': label })}
        {...onWeb({
          'aria-haspopup': popup,
          'aria-controls': open ? props.popupId : undefined,
          onKeyDown: handleKeys({ ' ': show, ArrowDown: show, ArrowUp: show }),
        })}
        {...forcedColors(invalid && 'invalid')}
        ref={trigger}
        role="combobox"
        aria-expanded={open}
        aria-valuetext={Platform.OS === 'web' ? undefined : text}
        disabled={disabled}
        onPress={show}
        onBlur={() => open || onBlur?.()}
        testID={props.testID}
        style={[
          styles.trigger({ size, shape, invalid, disabled }),
          joints && joinedStyles.box(joints),
          props.style,
        ]}
      >
        <Text size={size} color={text !== undefined && !disabled ? 'primary' : 'muted'} style={styles.text}>
          {text ?? placeholder}
        </Text>
        <Icon icon={icon} size={popup === 'listbox' ? 'sm' : 'md'} color="secondary" />
      </Pressable>
      {open ? (
        <AnchoredPanel
          title={label}
          content={popup === 'listbox' ? 'list' : 'picker'}
          anchor={trigger}
          matchesAnchor={popup === 'listbox'}
          initialFocus={props.initialFocus}
          onClose={close}
        >
          {props.children(close, label)}
        </AnchoredPanel>
      ) : null}
    </>
  );
}

const styles = StyleSheet.create((theme) => ({
  trigger: (look: InputLook) => ({
    ...inputBox(theme, look),
    flexDirection: 'row',
    alignItems: 'center',
    gap: theme.metrics.spacing.p8,
    paddingHorizontal: theme.metrics.spacing.p16,
    paddingVertical: theme.metrics.spacing.p8,
    _web: { '_focus-visible': inputFocus(theme, look.invalid) },
  }),
  text: { flex: 1 },
}));
