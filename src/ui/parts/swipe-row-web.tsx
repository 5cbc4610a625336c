import { useEffect, useRef, useState, type FocusEvent, type PointerEvent, type ReactElement } from 'react';
import { View } from 'react-native';
import { bareStyle, StyleSheet, useDirection, useRestyle } from '../../theme/index.ts';
import { elementOf } from '../behaviour/dom.ts';
import { followSwipe } from '../behaviour/follow-swipe.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { useOpenRow } from '../behaviour/use-open-row.ts';
import { BareView } from './bare.ts';
import { swipeButtons, swipeStyles, type SwipeRowProps } from './swipe-buttons.tsx';

/** Tells `useScreenFocus` to hand these buttons no focus that the user did not ask for. */
const TUCKED = { dataSet: { tucked: '' } };

/**
 * SwipeActions in a browser, by pointer events and a CSS transition. A gesture detector in each row would
 * double the cost of mounting a list, and keep a right click from reaching a Menu.
 */
export function WebSwipeRow(props: SwipeRowProps): ReactElement {
  useRestyle();
  const { children, actions, style, testID } = props;
  const sign = useDirection() === 'rtl' ? 1 : -1;
  const [open, setOpen] = useOpenRow();
  const [used, setUsed] = useState(false);
  const [dragging, setDragging] = useState(false);
  const row = useRef<View>(null);
  const strip = useRef<View>(null);

  useEffect(() => {
    if (used && !dragging) draw(row.current, strip.current, sign, open ? Infinity : 0, true);
  }, [open, used, dragging, sign, actions.length]);

  const slide = (next: boolean): void => {
    setUsed(true);
    setOpen(next);
  };
  const onPointerDown = (event: PointerEvent): void => {
    // React passes events up through a portal, from an overlay that the row has opened.
    if (actions.length === 0 || !event.currentTarget.contains(event.target as Node)) return;
    const width = widthOf(strip.current);
    const from = open ? width : 0;
    followSwipe(event, {
      accepts: (distance) => open || sign * distance > 0,
      onMove(distance) {
        setUsed(true);
        setDragging(true);
        draw(row.current, strip.current, sign, from + sign * distance, false);
      },
      onEnd(aim) {
        setDragging(false);
        slide(from + sign * aim > width / 2);
      },
    });
  };

  // A caller's style may not be constant, so a row that has one needs Unistyles' wrapper.
  const Root = style ? View : BareView;
  return (
    <Root testID={testID} style={style ? [swipeStyles.root, style] : bareStyle(swipeStyles.root)}>
      <BareView ref={row} {...onWeb({ onPointerDown })} style={bareStyle(styles.row)}>
        {children}
        {open ? (
          <View
            testID="swipe-cover"
            style={StyleSheet.absoluteFill}
            {...onWeb({ onClick: () => slide(false) })}
          />
        ) : null}
      </BareView>
      <BareView ref={strip} {...TUCKED} style={bareStyle(swipeStyles.strip)}>
        <BareView
          testID="swipe-buttons"
          {...onWeb({
            onFocus: () => slide(true),
            onBlur: ({ currentTarget, relatedTarget }: FocusEvent) =>
              currentTarget.contains(relatedTarget) || slide(false),
          })}
          style={bareStyle(swipeStyles.buttons)}
        >
          {/* A button that has the keyboard's focus must stay in sight. */}
          {swipeButtons(props, used, () => document.activeElement?.matches(':focus-visible') || slide(false))}
        </BareView>
      </BareView>
    </Root>
  );
}

function widthOf(strip: View | null): number {
  return (elementOf(strip)?.firstElementChild as HTMLElement | null | undefined)?.offsetWidth ?? 0;
}

/** Moves the row aside by `distance`, or by as much as its buttons take. */
function draw(row: View | null, strip: View | null, sign: number, distance: number, glides: boolean): void {
  const shown = Math.min(widthOf(strip), Math.max(0, distance));
  const still = !glides || matchMedia('(prefers-reduced-motion: reduce)').matches;
  const transition = still ? 'none' : 'transform 200ms ease-out, width 200ms ease-out';
  const [front, back] = [elementOf(row), elementOf(strip)];
  if (!front || !back) return;
  front.style.transition = back.style.transition = transition;
  front.style.transform = `translateX(${sign * shown}px)`;
  back.style.width = `${shown}px`;
}

const styles = StyleSheet.create({
  row: { position: 'relative', _web: { userSelect: 'none', touchAction: 'pan-y' } },
});
