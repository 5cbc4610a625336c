import { XIcon } from 'phosphor-react-native/src/icons/X';
import { useId, useRef, type ReactElement, type ReactNode } from 'react';
import { Pressable, ScrollView, View } from 'react-native';
import { useAnimatedStyle } from 'react-native-reanimated';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import { IconButton } from '../atoms/icon-button.tsx';
import { Text } from '../atoms/text.tsx';
import { elementOf, tabStops } from '../behaviour/dom.ts';
import { MotionView, useSpring } from '../behaviour/motion.ts';
import type { CommonProps } from '../props/vocabulary.ts';
import { floatingBox } from '../styling/floating-box.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { passThrough } from '../styling/pass-through.ts';
import type { Anchoring, Place } from './anchoring.ts';
import { OverlayLayer, type OverlayLayerProps } from './overlay-layer.tsx';
import { PanelHeader } from './panel-header.tsx';
import { useSheetDrag } from './use-sheet-drag.ts';

type Form = 'sheet' | 'centred' | 'anchored';

/** `list` and `picker` show no title beside their trigger, and a list runs nearly to the panel's edges. */
type Content = 'text' | 'list' | 'picker';

export interface PanelProps
  extends CommonProps, Pick<OverlayLayerProps, 'onClose' | 'opener' | 'initialFocus'> {
  form: Form;
  /** For the anchored form. */
  anchoring?: Anchoring;
  /** Anchored, it is at least as wide as its anchor. */
  matchesAnchor?: boolean;
  title: string;
  description?: string;
  content?: Content;
  children: ReactNode;
  /** For a sheet, as shares of the window's height. */
  snapPoints?: readonly number[];
}

/** A titled box on the overlay layer. Its forms share one tree, so that turning a phone keeps what was typed. */
export function Panel(props: PanelProps): ReactElement {
  useRestyle();
  const { form, anchoring, title, description, content = 'text', onClose } = props;
  const strings = useStrings();
  const descriptionId = useId();
  const scroller = useRef<ScrollView>(null);
  const isSheet = form === 'sheet';
  const anchored = form === 'anchored' ? anchoring : undefined;
  const titled = !anchored || content === 'text';
  const sheet = useSheetDrag(isSheet ? props.snapPoints : undefined, onClose);
  const draggable = isSheet && Boolean(onClose ?? sheet.step);

  const { offset, lowest, fullHeight } = sheet;
  const entrance = useSpring(anchored && !anchored.place ? 0 : 1, 0);
  const motion = useAnimatedStyle(() => {
    const away = Math.max(0, 1 - entrance.get());
    return {
      opacity: Math.min(1, entrance.get() * (isSheet ? 3 : 1)),
      height: fullHeight ? fullHeight - Math.min(offset.get(), lowest) : 'auto',
      transform: [
        { translateY: isSheet ? away * 240 + Math.max(0, offset.get() - lowest) : 0 },
        { scale: form === 'centred' ? 1 - away * 0.04 : 1 },
      ],
    };
  });

  // Text that overflows, with no control in it, must take the focus itself to be scrolled by keys.
  const offerScrolling = (): void => {
    const element = elementOf(scroller.current);
    if (!element) return;
    if (element.scrollHeight > element.clientHeight && tabStops(element).length === 0) element.tabIndex = 0;
    else element.removeAttribute('tabindex');
  };

  return (
    <OverlayLayer
      label={title}
      descriptionId={description ? descriptionId : undefined}
      dims={!anchored}
      closesOnTab={anchored && content === 'list'}
      onClose={onClose}
      opener={props.opener}
      initialFocus={props.initialFocus}
    >
      <View style={styles.position(form)}>
        <MotionView
          ref={anchored?.ref}
          onLayout={anchored?.onLayout ?? sheet.onLayout}
          testID={props.testID}
          style={[
            styles.box,
            anchored ? styles.anchored(content) : styles[isSheet ? 'sheet' : 'centred'],
            anchored?.place && styles.placed(anchored.place),
            anchored && props.matchesAnchor && styles.asWideAs(anchored.anchorWidth),
            props.style,
            motion,
          ]}
        >
          {titled ? (
            <PanelHeader title={title} small={!!anchored} drag={draggable ? sheet.drag : undefined} />
          ) : null}
          <ScrollView
            ref={scroller}
            keyboardShouldPersistTaps="handled"
            alwaysBounceVertical={false}
            onLayout={offerScrolling}
            onContentSizeChange={offerScrolling}
          >
            <View style={styles.content(form, content, Boolean(description))}>
              {description ? (
                <Text id={descriptionId} color="secondary">
                  {description}
                </Text>
              ) : null}
              {props.children}
            </View>
          </ScrollView>
          {/* Last in order, so that focus starts on the content. */}
          {sheet.step ? (
            <Pressable
              role="button"
              aria-label={sheet.expanded ? strings.collapse : strings.expand}
              onPress={sheet.step}
              style={styles.step}
            />
          ) : null}
          {onClose && titled ? (
            <IconButton
              icon={XIcon}
              size="sm"
              accessibilityLabel={strings.close}
              onPress={onClose}
              style={styles.close(form)}
            />
          ) : null}
        </MotionView>
      </View>
    </OverlayLayer>
  );
}

const styles = StyleSheet.create((theme, rt) => {
  const { spacing, borderRadius, fontSize, touchTarget } = theme.metrics;
  return {
    position: (form: Form) => ({
      flex: 1,
      alignItems: form === 'anchored' ? 'flex-start' : 'center',
      justifyContent: form === 'sheet' ? 'flex-end' : 'center',
      paddingHorizontal: form === 'centred' ? spacing.p12 : 0,
      paddingTop: form === 'anchored' ? 0 : rt.insets.top + spacing.p16,
      paddingBottom: form === 'centred' ? rt.insets.bottom + spacing.p16 : 0,
      pointerEvents: passThrough,
    }),
    box: { ...floatingBox(theme), flexShrink: 1, pointerEvents: 'auto' },
    sheet: {
      width: '100%',
      paddingBottom: rt.insets.bottom,
      borderBottomWidth: 0,
      borderTopLeftRadius: borderRadius.xl * 1.5,
      borderTopRightRadius: borderRadius.xl * 1.5,
    },
    centred: { width: '100%', maxWidth: 460, borderRadius: borderRadius.xl, boxShadow: theme.shadow.lg },
    anchored: (content: Content) => ({
      position: 'absolute',
      top: 0,
      start: 0,
      width: content === 'list' ? 'auto' : Math.min(fontSize.md * 23, rt.screen.width - 16),
      minWidth: Math.min(fontSize.md * 12, rt.screen.width - 16),
      maxWidth: Math.min(fontSize.md * 26, rt.screen.width - 16),
      maxHeight: '100%',
      borderRadius: borderRadius.lg,
      boxShadow: theme.shadow.md,
    }),
    placed: (place: Place) => ({ ...place }),
    asWideAs: (width: number) => ({ minWidth: Math.max(width, fontSize.md * 12) }),
    content: (form: Form, content: Content, described: boolean) => {
      const anchored = form === 'anchored';
      const side = {
        text: anchored ? spacing.p16 : spacing.p20,
        picker: spacing.p12,
        list: anchored ? spacing.p4 : spacing.p8,
      }[content];
      const underTitle = described ? spacing.p4 : spacing.p12;
      return {
        gap: spacing.p16,
        padding: side,
        paddingTop: anchored && content !== 'text' ? side : underTitle,
      };
    },
    step: {
      position: 'absolute',
      top: 0,
      alignSelf: 'center',
      width: spacing.p72,
      height: touchTarget,
      borderRadius: borderRadius.md,
      _web: { '_focus-visible': focusRing(theme, 'inside') },
    },
    close: (form: Form) => ({
      position: 'absolute',
      top: { sheet: spacing.p20, centred: spacing.p12, anchored: spacing.p4 }[form],
      end: form === 'anchored' ? spacing.p4 : spacing.p8,
    }),
  };
});
