import {
  useContext,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  type ReactElement,
  type ReactNode,
  type RefObject,
  type SyntheticEvent,
} from 'react';
import { Keyboard, KeyboardAvoidingView, Modal, Platform, View } from 'react-native';
import { GestureHandlerRootView } from 'react-native-gesture-handler';
import { useAnimatedStyle } from 'react-native-reanimated';
import { StyleSheet, useDirection, useRestyle, type Direction } from '../../theme/index.ts';
import { tabStops } from '../behaviour/dom.ts';
import type { KeyEvent } from '../behaviour/keys.ts';
import { MotionView, useSpring } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { SelectionContext } from '../behaviour/selection.ts';
import { FieldContext } from '../behaviour/use-field.ts';
import { passThrough } from '../styling/pass-through.ts';
import { OverlayContext, ToastOutletContext } from './overlay-context.ts';
import { useHeldFocus } from './use-held-focus.ts';
import { useKeyboardCover } from './use-keyboard-cover.ts';
import { useScrollLock } from './use-scroll-lock.ts';
import { useStacking } from './use-stacking.ts';

export interface OverlayLayerProps {
  children: ReactNode;
  /** The name for screen readers. */
  label: string;
  descriptionId?: string;
  dims: boolean;
  /** Without it, Escape, Back and the backdrop do nothing. */
  onClose: (() => void) | undefined;
  /** Gets the focus back. By default, whatever had it does. */
  opener?: RefObject<View | null>;
  /** A selector of what takes the focus on the web. By default the first control does. */
  initialFocus?: string;
  /** Tab closes it, as it does a menu. */
  closesOnTab?: boolean;
}

/** What every modal overlay stands on: a window-sized layer that holds the focus. Mount it to open it. */
export function OverlayLayer(props: OverlayLayerProps): ReactElement | null {
  // React Native Web takes the Modal that showed last for the top one, and a child would show before its parent.
  return useContext(OverlayContext)?.shown === false ? null : <Layer {...props} />;
}

// React passes events up through a portal, to whatever holds the overlay's trigger.
const keepInside = (event: SyntheticEvent): void => event.stopPropagation();

function Layer(props: OverlayLayerProps): ReactElement {
  useRestyle();
  const { children, label, descriptionId, dims, onClose, opener, initialFocus, closesOnTab } = props;
  const root = useRef<View>(null);
  const direction = useDirection();
  const [shown, setShown] = useState(Platform.OS !== 'web');
  const { id, inside } = useStacking({ modal: true, dims, root, onEscape: onClose });
  const state = useMemo(() => ({ id, shown, inside }), [id, shown, inside]);
  useHeldFocus({ root, opener, initialFocus });
  useScrollLock();
  const keyboardCover = useKeyboardCover();
  // The keyboard of a field underneath would stay up, over the overlay.
  useLayoutEffect(() => void (Platform.OS === 'web' || Keyboard.dismiss()), []);

  const entrance = useSpring(1, 0);
  const fade = useAnimatedStyle(() => ({ opacity: Math.min(1, entrance.get()) }));
  const close = (): void => onClose?.();
  const holdTab = (event: KeyEvent): void => {
    if (event.key !== 'Tab' || !event.currentTarget.contains(event.target as Node)) return;
    const stops = tabStops(event.currentTarget);
    if (event.shiftKey) stops.reverse();
    const atEnd = stops.length === 0 || event.target === stops.at(-1) || event.target === event.currentTarget;
    if (closesOnTab || atEnd) event.preventDefault();
    if (closesOnTab) close();
    else if (atEnd) stops[0]?.focus();
  };

  return (
    <Modal
      transparent
      statusBarTranslucent
      navigationBarTranslucent
      supportedOrientations={['portrait', 'landscape']}
      animationType="none"
      // Android's back button. On the web it would mean Escape, even while an input method is composing.
      onRequestClose={Platform.OS === 'web' ? undefined : close}
      onShow={() => setShown(true)}
      {...onWeb({ 'aria-label': label, 'aria-describedby': descriptionId })}
    >
      <GestureHandlerRootView>
        <View
          ref={root}
          aria-modal={Platform.OS === 'web' ? undefined : true}
          onAccessibilityEscape={onClose}
          {...onWeb({
            dir: direction,
            onKeyDownCapture: holdTab,
            onKeyDown: keepInside,
            onClick: keepInside,
            onContextMenu: keepInside,
          })}
          style={styles.root(direction)}
        >
          {dims ? <MotionView style={[styles.dim, fade]} /> : null}
          {/* Not a Pressable, which would be a tab stop. */}
          <View
            testID="backdrop"
            style={StyleSheet.absoluteFill}
            {...(onWeb({ onClick: close }) ?? {
              onStartShouldSetResponder: () => true,
              onResponderRelease: close,
            })}
          />
          <OverlayContext value={state}>
            <FieldContext value={null}>
              <SelectionContext value={null}>
                <KeyboardAvoidingView behavior="padding" style={styles.fill}>
                  <View style={styles.above(keyboardCover)}>{children}</View>
                </KeyboardAvoidingView>
                <ToastOutlet />
              </SelectionContext>
            </FieldContext>
          </OverlayContext>
        </View>
      </GestureHandlerRootView>
    </Modal>
  );
}

function ToastOutlet(): ReactNode {
  return useContext(ToastOutletContext);
}

const styles = StyleSheet.create((theme) => ({
  root: (direction: Direction) => ({ flex: 1, direction, _web: { outline: 'none' } }),
  dim: { position: 'absolute', inset: 0, backgroundColor: theme.colors.overlay },
  fill: { flex: 1, pointerEvents: passThrough },
  above: (keyboardCover: number) => ({ flex: 1, marginBottom: keyboardCover, pointerEvents: passThrough }),
}));
