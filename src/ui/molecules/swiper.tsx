import { CaretDoubleRightIcon } from 'phosphor-react-native/src/icons/CaretDoubleRight';
import { useEffect, useState, isValidElement, type ReactElement, type ReactNode } from 'react';
import { Platform, View } from 'react-native';
import { GestureDetector } from 'react-native-gesture-handler';
import { useAnimatedStyle, useReducedMotion } from 'react-native-reanimated';
import { StyleSheet, useDirection, useRestyle, useStrings } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { Icon, type IconSource } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { MotionView } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { useAnnouncement } from '../behaviour/use-announcement.ts';
import { useSwipe, type SwipeCallbacks } from '../behaviour/use-swipe.ts';
import { Gradient, type GradientColors } from '../parts/gradient.tsx';
import { Spinner } from '../parts/spinner.tsx';
import { focusRing } from '../styling/focus-ring.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { iconColor } from '../styling/icon-color.ts';
import { palette } from '../styling/palette.ts';
import type { CommonProps, Rounded, Shadow, Size } from '../props/vocabulary.ts';

type Variant = 'filled' | 'outlined' | 'flat' | 'gradient';

export interface SwiperProps extends CommonProps, SwipeCallbacks {
  /** The text at rest. "Slide to confirm" by default. */
  placeholder?: string;
  /** The text that the drag reveals. @default 'Action!' */
  actionTitle?: string;
  /** A Phosphor icon, or any node. Chevrons by default. */
  icon?: IconSource | ReactNode;
  /** The share of the track at which a release confirms, clamped to 0..1. @default 0.7 */
  threshold?: number;
  /** @default 'neutral' */
  colorScheme?: ColorScheme;
  /** @default 'filled' */
  variant?: Variant;
  /** For the `gradient` variant. The theme's by default. */
  customGradient?: GradientColors;
  /** @default 'md' */
  size?: Size;
  /** @default 'md' */
  rounded?: Rounded;
  /** @default 'md' */
  thumbShadow?: Shadow;
  disabled?: boolean;
  /** Shows a spinner in the thumb, and ignores input. */
  loading?: boolean;
  /** Without a drag, as by keyboard or screen reader, it takes two presses. For what cannot be undone. */
  confirmTwice?: boolean;
  /** Wins over `accessibilityLabel`. */
  'aria-label'?: string;
  /** `placeholder` by default. */
  accessibilityLabel?: string;
}

const thumbSizes = { sm: 44, md: 48, lg: 56 };
const INSET = 6;
const ARMED_FOR = 10_000;
const actions = [{ name: 'activate' }];

/** Slide to confirm. To the keyboard and to screen readers it is a button. */
export function Swiper(props: SwiperProps): ReactElement {
  useRestyle();
  const strings = useStrings();
  const {
    placeholder = strings.swipeToConfirm,
    actionTitle = strings.swipeAction,
    icon,
    threshold = 0.7,
    testID,
  } = props;
  const {
    variant = 'filled',
    size = 'md',
    rounded = 'md',
    thumbShadow = 'md',
    disabled = false,
    loading = false,
  } = props;
  const { onSwipeStart, onSwipeCancel, onSwipeSuccess } = props;
  const scheme = variant === 'gradient' ? 'primary' : (props.colorScheme ?? 'neutral');
  const thumb = thumbSizes[size];
  const [width, setWidth] = useState(0);
  const distance = Math.max(0, width - thumb - 2 * INSET);
  const travel = useDirection() === 'rtl' ? -distance : distance;
  const { progress, grip, busy, drag, confirm } = useSwipe({
    travel,
    threshold,
    disabled: disabled || loading,
    onSwipeStart,
    onSwipeCancel,
    onSwipeSuccess,
  });

  const [armed, setArmed] = useState(false);
  const press = (): void => {
    if (disabled || loading || busy) return;
    setArmed(Boolean(props.confirmTwice) && !armed);
    if (armed || !props.confirmTwice) confirm();
  };
  useEffect(() => {
    // A device tells of no blur.
    if (!armed || Platform.OS === 'web') return;
    const timer = setTimeout(() => setArmed(false), ARMED_FOR);
    return () => clearTimeout(timer);
  }, [armed]);

  const growth = useReducedMotion() ? 0 : 0.1;
  const slide = useAnimatedStyle(() => ({
    transform: [{ translateX: progress.get() * travel }, { scale: 1 + growth * grip.get() }],
  }));
  const fill = useAnimatedStyle(() => ({
    width: thumb + 2 * INSET + progress.get() * distance,
    opacity: Math.min(1, progress.get() * 6),
  }));
  const fadeOut = useAnimatedStyle(() => ({ opacity: Math.max(0, 1 - progress.get() * 2.5) }));
  const fadeIn = useAnimatedStyle(() => ({ opacity: Math.min(1, Math.max(0, progress.get() * 4 - 2)) }));
  const label = props['aria-label'] ?? props.accessibilityLabel ?? placeholder;
  useAnnouncement(armed ? strings.pressAgain : undefined);
  const solidTrack = variant === 'filled' || variant === 'gradient';

  return (
    <View
      accessible
      role="button"
      aria-label={armed ? `${label}. ${strings.pressAgain}` : label}
      aria-disabled={disabled}
      aria-busy={busy || loading}
      accessibilityActions={actions}
      onAccessibilityAction={({ nativeEvent }) => nativeEvent.actionName === 'activate' && press()}
      // TalkBack's double tap comes as that action, and VoiceOver's as this.
      {...(Platform.OS === 'ios' && { onAccessibilityTap: press })}
      // Keys and screen readers click with a count of 0. A stray click of the mouse must not confirm.
      {...onWeb({
        onClick: (event) => event.detail === 0 && press(),
        // A held key is not a second press.
        onKeyDown: (event) => event.repeat && event.key === 'Enter' && event.preventDefault(),
        onBlur: () => setArmed(false),
      })}
      onLayout={({ nativeEvent }) => setWidth(nativeEvent.layout.width)}
      testID={testID}
      style={[styles.root(size, rounded, disabled), props.style]}
    >
      <View style={styles.track(variant, scheme, rounded)}>
        {variant === 'gradient' ? <Gradient name="primary" custom={props.customGradient} /> : null}
        <MotionView testID="swiper-fill" style={[styles.fill(solidTrack, scheme, rounded), fill]} />
      </View>
      <View style={styles.edge(variant, scheme, rounded)} />
      <MotionView aria-hidden style={[styles.label(size, 'start'), fadeOut]}>
        <Text size={size} weight="semibold" align="center" style={styles.text(scheme, solidTrack)}>
          {armed ? strings.pressAgain : placeholder}
        </Text>
      </MotionView>
      <MotionView aria-hidden style={[styles.label(size, 'end'), styles.second, fadeIn]}>
        <Text size={size} weight="semibold" align="center" style={styles.text(scheme, true)}>
          {actionTitle}
        </Text>
      </MotionView>
      <GestureDetector gesture={drag.withTestId(`${testID ?? 'swiper'}-drag`)} touchAction="pan-y">
        <MotionView
          testID="swiper-thumb"
          {...forcedColors('selected')}
          style={[styles.thumb(size, rounded, thumbShadow, scheme, solidTrack), slide]}
        >
          {busy || loading ? (
            <Spinner size="md" style={styles.spinner(scheme, solidTrack)} />
          ) : icon && !isComponent(icon) ? (
            typeof icon === 'object' ? (
              icon
            ) : (
              <Text style={styles.text(scheme, !solidTrack)}>{icon}</Text>
            )
          ) : (
            <Icon
              icon={isComponent(icon) ? icon : CaretDoubleRightIcon}
              directional={!icon}
              weight="bold"
              color={iconColor(scheme, solidTrack ? 'soft' : 'solid')}
            />
          )}
        </MotionView>
      </GestureDetector>
    </View>
  );
}

function isComponent(icon: SwiperProps['icon']): icon is IconSource {
  // `memo` and `forwardRef` make objects.
  return (
    typeof icon === 'function' ||
    (typeof icon === 'object' && icon !== null && '$$typeof' in icon && !isValidElement(icon))
  );
}

const styles = StyleSheet.create((theme) => {
  const { borderRadius, spacing } = theme.metrics;
  // Each stands out from its solid track and still carries the track's text.
  const fillsOnSolid: Partial<Record<ColorScheme, string>> = {
    primary: theme.colors.brand.primaryVariant,
    neutral: theme.colors.text.primary,
  };
  const outer = (rounded: Rounded): number => borderRadius[rounded] && borderRadius[rounded] + INSET / 2;
  return {
    root: (size: Size, rounded: Rounded, disabled: boolean) => ({
      flexDirection: 'row',
      alignItems: 'center',
      alignSelf: 'stretch',
      minHeight: thumbSizes[size] + 2 * INSET,
      borderRadius: outer(rounded),
      opacity: disabled ? 0.45 : 1,
      _web: { userSelect: 'none', '_focus-visible': focusRing(theme) },
    }),
    track: (variant: Variant, scheme: ColorScheme, rounded: Rounded) => ({
      position: 'absolute',
      inset: 0,
      flexDirection: 'row',
      overflow: 'hidden',
      borderRadius: outer(rounded),
      backgroundColor:
        variant === 'outlined'
          ? theme.colors.background.surface
          : palette(theme, scheme)[variant === 'flat' ? 'soft' : 'solid'],
    }),
    edge: (variant: Variant, scheme: ColorScheme, rounded: Rounded) => ({
      position: 'absolute',
      inset: 0,
      borderRadius: outer(rounded),
      borderWidth: theme.border.thin,
      borderColor:
        variant === 'outlined' || theme.effects.inked ? palette(theme, scheme).edge : 'transparent',
    }),
    fill: (solidTrack: boolean, scheme: ColorScheme, rounded: Rounded) => ({
      borderRadius: outer(rounded),
      backgroundColor: solidTrack
        ? (fillsOnSolid[scheme] ?? theme.colors.text.primary)
        : palette(theme, scheme).solid,
    }),
    // Both labels are in the flow, one pulled back over the other, so that the taller sets the height.
    label: (size: Size, thumbSide: 'start' | 'end') => ({
      width: '100%',
      paddingVertical: spacing.p8,
      paddingStart: thumbSide === 'start' ? thumbSizes[size] + 2 * INSET : spacing.p24,
      paddingEnd: thumbSide === 'end' ? thumbSizes[size] + 2 * INSET : spacing.p24,
    }),
    second: { marginStart: '-100%' },
    text: (scheme: ColorScheme, onSolid: boolean) => ({
      color: palette(theme, scheme)[onSolid ? 'onSolid' : 'text'],
    }),
    thumb: (size: Size, rounded: Rounded, shadow: Shadow, scheme: ColorScheme, solidTrack: boolean) => ({
      position: 'absolute',
      start: INSET,
      top: INSET,
      bottom: INSET,
      width: thumbSizes[size],
      alignItems: 'center',
      justifyContent: 'center',
      borderRadius: borderRadius[rounded],
      borderWidth: theme.effects.inked ? theme.border.thin : 0,
      borderColor: theme.colors.border.strong,
      backgroundColor: solidTrack ? theme.colors.text.inverse : palette(theme, scheme).solid,
      boxShadow: theme.shadow[theme.effects.inked && shadow === 'md' ? 'sm' : shadow],
      _web: { cursor: 'grab' },
    }),
    spinner: (scheme: ColorScheme, solidTrack: boolean) => ({
      borderColor: palette(theme, scheme)[solidTrack ? 'text' : 'onSolid'],
    }),
  };
});
