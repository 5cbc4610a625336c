import { useContext, useEffect, useRef, useState, useSyncExternalStore, type ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import { elementOf } from '../behaviour/dom.ts';
import { MotionView, useReveal } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { OverlayContext } from '../overlay/overlay-context.ts';
import { highest, subscribeToStack, type Edge } from '../overlay/overlay-stack.ts';
import { useBarClearance } from '../overlay/use-bar-clearance.ts';
import { passThrough } from '../styling/pass-through.ts';
import type { ToastProps } from '../props/toast-props.ts';
import { ToastCard } from './toast-card.tsx';

export interface ShownToast {
  id: number;
  card: ToastProps;
  /** Called when the pointer or the focus comes, and when both have left. */
  onHold(held: boolean): void;
}

interface ToastRegionProps {
  toasts: readonly ShownToast[];
  position: Edge;
  /** The ids of the toasts that some region has shown already. */
  seen: Set<number>;
}

/** One is on the page and one in each modal overlay. The highest shows the toasts. */
export function ToastRegion({ toasts, position, seen }: ToastRegionProps): ReactElement {
  useRestyle();
  const strings = useStrings();
  const frame = useRef<View>(null);
  const own = useContext(OverlayContext)?.id ?? null;
  const isHighest = useSyncExternalStore(subscribeToStack, () => highest('modal') === own);
  const dimming = useSyncExternalStore(subscribeToStack, () => highest('dims'));
  const shown = isHighest ? toasts : [];
  // A sheet fills the bottom of the window. A menu dims nothing, and leaves the toasts where they were.
  const edge = dimming === null ? position : 'top';
  const clearance = useBarClearance(frame, edge, dimming, shown.length);
  return (
    <View ref={frame} collapsable={false} style={styles.frame}>
      {/* Always mounted, because screen readers announce only changes to a live region that they already know. */}
      <View
        {...onWeb({
          'aria-live': 'polite',
          ...(isHighest && { role: 'region', 'aria-label': strings.notifications }),
        })}
        style={styles.region(edge, clearance)}
      >
        {shown.map((toast) => (
          <Slot key={toast.id} toast={toast} seen={seen} />
        ))}
      </View>
    </View>
  );
}

function Slot({ toast: { id, card, onHold }, seen }: { toast: ShownToast; seen: Set<number> }): ReactElement {
  const [fresh] = useState(!seen.has(id));
  const entrance = useReveal(true, 0.92, fresh);
  const [hovered, setHovered] = useState(false);
  const [focused, setFocused] = useState(false);
  const cameFrom = useRef<unknown>(null);
  const hold = useRef(onHold);
  const held = hovered || focused;

  useEffect(() => void seen.add(id), [seen, id]);
  useEffect(() => {
    const report = hold.current;
    if (!held) return;
    report(true);
    return () => report(false);
  }, [held]);

  // The pressed button is about to go, and would take the focus with it.
  const leaving = (action: () => void) => (): void => {
    if (focused) elementOf(cameFrom.current)?.focus();
    action();
  };
  const web = onWeb({
    'aria-live': fresh ? undefined : 'off',
    onMouseEnter: () => setHovered(true),
    onMouseLeave: () => setHovered(false),
    onFocus({ relatedTarget, currentTarget }) {
      if (!currentTarget.contains(relatedTarget)) cameFrom.current = relatedTarget;
      setFocused(true);
    },
    onBlur: () => setFocused(false),
  });
  return (
    <MotionView {...web} style={[styles.slot, entrance]}>
      <ToastCard
        {...card}
        action={card.action && { label: card.action.label, onPress: leaving(card.action.onPress) }}
        onDismiss={card.onDismiss && leaving(card.onDismiss)}
      />
    </MotionView>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing } }, rt) => ({
  frame: { position: 'absolute', inset: 0, pointerEvents: passThrough },
  region: (edge: Edge, clearance: number) => ({
    position: 'absolute',
    left: 0,
    right: 0,
    [edge]: Math.max(rt.insets[edge], clearance) + spacing.p12,
    alignItems: 'center',
    gap: spacing.p12,
    paddingHorizontal: spacing.p16,
    pointerEvents: passThrough,
  }),
  slot: { width: '100%', maxWidth: 440, pointerEvents: 'auto' },
}));
