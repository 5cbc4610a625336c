import { useContext, useEffect, useMemo, useState, type ReactElement, type ReactNode } from 'react';
import { Platform, View } from 'react-native';
import { sharedContext, StyleSheet, useStrings } from '../../theme/index.ts';
import { MotionView, useReveal } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { Toast, type ToastProps } from './toast.tsx';

export interface ToastOptions extends Omit<ToastProps, 'onDismiss'> {
  /** Milliseconds on screen. 5,000 by default; a toast with an action stays until it is dismissed. */
  duration?: number;
}

export interface Toaster {
  /** Returns an id for `dismiss`. */
  show(toast: ToastOptions | string): number;
  dismiss(id: number): void;
}

export interface ToastProviderProps {
  children?: ReactNode;
  /** The most toasts on screen. Later ones wait. @default 3 */
  limit?: number;
  /** @default 'top' */
  position?: 'top' | 'bottom';
}

const ToastContext = sharedContext<Toaster>('Toast@1');

export function useToast(): Toaster {
  const toaster = useContext(ToastContext);
  if (!toaster)
    throw new Error('useToast needs a ToastProvider above it. Put one just inside ThemeProvider.');
  return toaster;
}

/** Shows the toasts of `useToast` over its children. */
export function ToastProvider({ children, limit = 3, position = 'top' }: ToastProviderProps): ReactElement {
  const strings = useStrings();
  const [queue, setQueue] = useState<readonly { id: number; options: ToastOptions }[]>([]);
  const toaster = useMemo((): Toaster => {
    let count = 0;
    return {
      show(toast) {
        const id = ++count;
        setQueue((toasts) => [
          ...toasts,
          { id, options: typeof toast === 'string' ? { title: toast } : toast },
        ]);
        return id;
      },
      dismiss: (id) => setQueue((toasts) => toasts.filter((toast) => toast.id !== id)),
    };
  }, []);
  return (
    <ToastContext value={toaster}>
      {children}
      {/* Always mounted, because screen readers announce only changes to a live region that they already know. */}
      <View
        {...onWeb({ role: 'region', 'aria-label': strings.notifications, 'aria-live': 'polite' })}
        style={styles.region(position)}
      >
        {queue.slice(0, limit).map(({ id, options }) => (
          <TimedToast key={id} id={id} options={options} dismiss={toaster.dismiss} />
        ))}
      </View>
    </ToastContext>
  );
}

function TimedToast({
  id,
  options,
  dismiss,
}: {
  id: number;
  options: ToastOptions;
  dismiss: Toaster['dismiss'];
}): ReactElement {
  const { action, duration = action ? Infinity : 5000, ...toast } = options;
  const [hovered, setHovered] = useState(false);
  const [focused, setFocused] = useState(false);
  const entrance = useReveal(true, 0.92, true);
  useEffect(() => {
    // A longer delay overflows the timer, which then fires at once.
    if (hovered || focused || duration >= 2 ** 31) return;
    const timer = setTimeout(() => dismiss(id), duration);
    return () => clearTimeout(timer);
  }, [id, dismiss, duration, hovered, focused]);

  const pause = onWeb({
    onMouseEnter: () => setHovered(true),
    onMouseLeave: () => setHovered(false),
    onFocus: () => setFocused(true),
    onBlur: () => setFocused(false),
  });
  const act = (): void => {
    dismiss(id);
    action?.onPress();
  };
  return (
    <MotionView {...pause} style={[styles.slot, entrance]}>
      <Toast
        {...toast}
        action={action && { label: action.label, onPress: act }}
        onDismiss={() => dismiss(id)}
      />
    </MotionView>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing } }, rt) => ({
  region: (position: 'top' | 'bottom') => ({
    position: 'absolute',
    left: 0,
    right: 0,
    [position]: rt.insets[position] + spacing.p12,
    alignItems: 'center',
    gap: spacing.p12,
    paddingHorizontal: spacing.p16,
    pointerEvents: Platform.OS === 'web' ? 'none' : 'box-none',
  }),
  slot: { width: '100%', maxWidth: 440, pointerEvents: 'auto' },
}));
