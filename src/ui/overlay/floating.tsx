import { useLayoutEffect, useRef, type ReactElement, type RefObject } from 'react';
import { Platform, View, type ViewProps } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { elementOf } from '../behaviour/dom.ts';
import { OverlayLayer } from './overlay-layer.tsx';
import type { Alignment, Place } from './anchoring.ts';
import { useAnchoring } from './use-anchoring.ts';
import { useStacking } from './use-stacking.ts';

interface FloatingProps extends ViewProps, Alignment {
  anchor: RefObject<View | null>;
  /** As wide as its anchor. */
  matchesAnchor?: boolean;
  /** The most height that it takes, however much room there is. */
  tallest?: number;
  onClose(): void;
}

/**
 * Something beside an anchor that leaves the focus where it is. On the web it stays in its place in the document,
 * and the browser draws it above all else. A device has only a modal layer for that, which a touch closes.
 */
export function Floating(props: FloatingProps): ReactElement {
  if (Platform.OS === 'web') return <Box {...props} />;
  return (
    <OverlayLayer label="" dims={false} onClose={props.onClose}>
      <Box {...props} />
    </OverlayLayer>
  );
}

function Box({
  anchor,
  side,
  align,
  matchesAnchor,
  tallest = 9999,
  onClose,
  style,
  ...rest
}: FloatingProps): ReactElement {
  useRestyle();
  const root = useRef<View>(null);
  const { ref, onLayout, place, anchorWidth } = useAnchoring(anchor, { side, align });
  useStacking({ modal: false, dims: false, root, onEscape: onClose });
  useLayoutEffect(() => {
    const element = elementOf(root.current);
    // A browser without the top layer still has the fixed position.
    if (element?.showPopover && !element.popover) {
      element.popover = 'manual';
      element.showPopover();
    }
    ref(root.current);
  }, [ref]);
  return (
    <View
      {...rest}
      ref={root}
      onLayout={onLayout}
      style={[
        styles.box,
        style,
        styles.capped(tallest),
        place && styles.placed({ ...place, maxHeight: Math.min(tallest, place.maxHeight) }),
        matchesAnchor && styles.asWideAs(anchorWidth),
      ]}
    />
  );
}

const styles = StyleSheet.create({
  box: {
    position: 'absolute',
    top: 0,
    start: 0,
    end: 'auto',
    bottom: 'auto',
    opacity: 0,
    pointerEvents: 'auto',
    _web: { position: 'fixed', zIndex: 9999 },
  },
  capped: (maxHeight: number) => ({ maxHeight }),
  placed: (place: Place) => ({ ...place, opacity: 1 }),
  asWideAs: (width: number) => ({ width }),
});
