import { useRef, type ReactElement, type ReactNode, type Ref } from 'react';
import {
  Platform,
  Pressable,
  View,
  type GestureResponderEvent,
  type ImageSourcePropType,
  type PressableProps,
  type StyleProp,
  type TextStyle,
  type ViewStyle,
} from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { Theme } from '../../tokens/index.ts';
import { handleKeys } from '../behaviour/keys.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { Spinner } from '../parts/spinner.tsx';
import { isImageSource, TintedImage } from '../parts/tinted-image.tsx';
import { focusRing } from '../styling/focus-ring.ts';
import { controlHeight } from '../styling/input-box.ts';
import { shapeRadius } from '../styling/shape-radius.ts';
import type { CommonProps, Shape, Size } from '../props/vocabulary.ts';
import { Icon, type IconSource } from './icon.tsx';
import { Text } from './text.tsx';

type Variant = 'primary' | 'secondary' | 'outline' | 'ghost' | 'destructive';
type IconPosition = 'left' | 'right' | 'top' | 'bottom';

export interface ButtonProps extends CommonProps, Omit<PressableProps, 'style' | 'children'> {
  children?: ReactNode;
  /** @default 'primary' */
  variant?: Variant;
  /** @default 'md' */
  size?: Size;
  /** The theme's by default. */
  shape?: Shape;
  /** Adds a shadow. */
  elevated?: boolean;
  /** Shows a spinner and ignores presses. The button keeps its width, its name and the focus. */
  loading?: boolean;
  disabled?: boolean;
  /** Takes a double click, or a double tap, for one press. For a button that adds something each time. */
  ignoreDoublePress?: boolean;
  fullWidth?: boolean;
  /** A Phosphor icon, or an image, which is tinted like one. */
  icon?: IconSource | ImageSourcePropType;
  /** `left` and `right` swap in right-to-left layouts. @default 'left' */
  iconPosition?: IconPosition;
  textStyle?: StyleProp<TextStyle>;
  iconStyle?: StyleProp<ViewStyle>;
  /** The spinner's colour. The text's by default. */
  loadingColor?: string;
  ref?: Ref<View>;
}

const DOUBLE_TAP = 400;

const inks = {
  primary: 'onAccent',
  secondary: 'accent',
  outline: 'primary',
  ghost: 'primary',
  destructive: 'inverse',
} as const;

const iconSizes = {
  besideText: { sm: 'sm', md: 'md', lg: 'md' },
  alone: { sm: 'md', md: 'lg', lg: 'lg' },
} as const;

// React Native Web leaves a link's Enter to the browser, which gives it only to an anchor.
const linkKeys = onWeb({ onKeyDown: handleKeys({ Enter: (event) => event.currentTarget.click() }) });

/** Starts an action. */
export function Button(props: ButtonProps): ReactElement {
  useRestyle();
  const {
    children,
    variant = 'primary',
    size = 'md',
    shape,
    elevated = false,
    loading = false,
    disabled = false,
    ...others
  } = props;
  const {
    fullWidth,
    ignoreDoublePress,
    icon,
    iconPosition = 'left',
    textStyle,
    iconStyle,
    loadingColor,
    style,
    accessibilityLabel,
    ...rest
  } = others;
  const hasText = children !== undefined && children !== null;
  const iconLook = {
    size: iconSizes[hasText ? 'besideText' : 'alone'][size],
    color: inks[variant],
    style: iconStyle,
  };
  const lastPress = useRef(-Infinity);
  const pressOnce = (event: GestureResponderEvent): void => {
    const before = lastPress.current;
    lastPress.current = Date.now();
    // A browser counts clicks by the system's own setting.
    const again =
      Platform.OS === 'web'
        ? (event as unknown as UIEvent).detail > 1
        : lastPress.current - before < DOUBLE_TAP;
    if (!again) rest.onPress?.(event);
  };
  const ignored = loading && {
    onPress: undefined,
    onLongPress: undefined,
    onPressIn: undefined,
    onPressOut: undefined,
  };
  return (
    <Pressable
      role="button"
      aria-label={accessibilityLabel}
      aria-busy={loading || undefined}
      disabled={disabled}
      {...(rest.role === 'link' && !('href' in rest) && linkKeys)}
      {...rest}
      {...(ignoreDoublePress && { onPress: pressOnce })}
      {...ignored}
      style={({ pressed }) => [
        styles.button(variant, elevated, pressed && !loading, disabled),
        styles.box(size, shape ?? null, hasText),
        fullWidth && styles.fullWidth,
        style,
      ]}
    >
      <View style={styles.content(iconPosition, loading)}>
        {!icon ? null : isImageSource(icon) ? (
          <TintedImage source={icon} {...iconLook} />
        ) : (
          <Icon icon={icon} {...iconLook} />
        )}
        {hasText ? (
          <Text
            size={size}
            weight="semibold"
            color={inks[variant]}
            align="center"
            style={[styles.text, textStyle]}
          >
            {children}
          </Text>
        ) : null}
      </View>
      {loading ? (
        <View style={styles.overlay}>
          <Spinner size="md" style={styles.spinner(variant, loadingColor ?? null)} />
        </View>
      ) : null}
    </Pressable>
  );
}

function paint(theme: Theme, variant: Variant): { fill: string; active: string; edge: string } {
  const { brand, background, border, state } = theme.colors;
  const inkedEdge = theme.effects.inked ? border.strong : 'transparent';
  return {
    primary: { fill: brand.primary, active: brand.primaryVariant, edge: inkedEdge },
    secondary: { fill: brand.subtle, active: background.surfaceAlt, edge: inkedEdge },
    outline: { fill: background.surface, active: background.surfaceAlt, edge: border.default },
    ghost: { fill: 'transparent', active: background.surfaceAlt, edge: 'transparent' },
    destructive: { fill: state.error, active: state.error, edge: inkedEdge },
  }[variant];
}

const directions = { left: 'row', right: 'row-reverse', top: 'column', bottom: 'column-reverse' } as const;

const styles = StyleSheet.create((theme) => {
  const { spacing } = theme.metrics;
  return {
    button: (variant: Variant, elevated: boolean, pressed: boolean, disabled: boolean) => {
      const { fill, active, edge } = paint(theme, variant);
      // An inked button stands on its shadow, and sinks into it when pressed.
      const raised = theme.effects.inked && variant !== 'ghost' && !disabled;
      return {
        backgroundColor: pressed ? active : fill,
        borderColor: edge,
        borderWidth: theme.border.thin,
        opacity: disabled ? 0.45 : pressed && !raised ? 0.85 : 1,
        boxShadow: theme.shadow[pressed || disabled ? 'none' : elevated ? 'md' : raised ? 'sm' : 'none'],
        transform: pressed && raised ? [{ translateX: 2 }, { translateY: 2 }] : [{ translateX: 0 }],
        _web: { _hover: { backgroundColor: disabled ? fill : active }, '_focus-visible': focusRing(theme) },
      };
    },
    box: (size: Size, shape: Shape | null, hasText: boolean) => ({
      alignItems: 'center',
      justifyContent: 'center',
      alignSelf: hasText ? 'flex-start' : 'auto',
      maxWidth: '100%',
      width: hasText ? 'auto' : controlHeight(theme, size),
      minWidth: controlHeight(theme, size),
      minHeight: controlHeight(theme, size),
      paddingHorizontal: hasText ? { sm: spacing.p16, md: spacing.p20, lg: spacing.p28 }[size] : 0,
      paddingVertical: hasText ? spacing.p8 : 0,
      // A full radius would turn a button of several lines into an oval that cuts into its text.
      borderRadius: Math.min(shapeRadius(theme, shape ?? undefined), controlHeight(theme, 'lg') / 2),
    }),
    fullWidth: { alignSelf: 'stretch', width: '100%' },
    content: (position: IconPosition, hidden: boolean) => ({
      flexDirection: directions[position],
      alignItems: 'center',
      maxWidth: '100%',
      columnGap: spacing.p8,
      rowGap: spacing.p4,
      opacity: hidden ? 0 : 1,
    }),
    text: { flexShrink: 1 },
    overlay: { position: 'absolute', inset: 0, alignItems: 'center', justifyContent: 'center' },
    spinner: (variant: Variant, color: string | null) => ({
      borderColor: color ?? theme.colors.text[inks[variant]],
    }),
  };
});
