import { useContext, useId, type ReactElement, type ReactNode } from 'react';
import { Platform, View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { ColorScheme, Theme } from '../../tokens/index.ts';
import { Text } from '../atoms/text.tsx';
import { describedBy } from '../behaviour/described-by.ts';
import { MotionPressable, MotionView, usePressMotion, useReveal } from '../behaviour/motion.ts';
import { SelectionContext, useSelectionItem, type SelectionRole } from '../behaviour/selection.ts';
import { useToggle, type TogglePressableProps } from '../behaviour/use-toggle.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { palette } from '../styling/palette.ts';
import type { ControlProps, Rounded, Shadow, Size } from '../props/vocabulary.ts';
import { Afterimage, FADE } from './afterimage.tsx';
import { Indicator, type IndicatorVariant } from './indicator.tsx';

type Variant = 'filled' | 'outlined' | 'flat' | 'fade';

export interface SelectableCardProps extends ControlProps, TogglePressableProps {
  /** Also the name for screen readers, unless `accessibilityLabel` is given. */
  title?: string;
  description?: string;
  /** Names the card in a group, whose state and callback then replace the card's own. */
  value?: string;
  /** Above the title. */
  header?: ReactNode;
  /** Below the description. */
  footer?: ReactNode;
  /** A picture that runs to the card's edges. */
  media?: ReactNode;
  /** Across the top, or down the side before the title. @default 'top' */
  mediaPosition?: 'top' | 'start';
  /** Before the text. */
  left?: ReactNode;
  /** After the text. */
  right?: ReactNode;
  /** More content, under the description. */
  children?: ReactNode;
  /** @default 'neutral' */
  colorScheme?: ColorScheme;
  /** @default 'outlined' */
  variant?: Variant;
  /** `colorScheme` by default. */
  selectedColorScheme?: ColorScheme;
  /** `variant` by default. */
  selectedVariant?: Variant;
  /** @default 'md' */
  size?: Size;
  /** @default 'md' */
  rounded?: Rounded;
  /** @default 'none' */
  shadow?: Shadow;
  /** @default 'end' */
  indicatorPosition?: 'start' | 'end';
  /** @default 'filled' */
  indicatorVariant?: IndicatorVariant;
}

interface CardFrameProps extends SelectableCardProps {
  role: SelectionRole;
  checked: boolean;
  onToggle(): void;
  pressed: { scale: number; opacity: number };
  indicatorRounded: Rounded;
  indicatorSelectedVariant?: IndicatorVariant;
}

/** What RadioCard and CheckboxCard have in common, which is all but their own state. */
export function CardFrame(props: CardFrameProps): ReactElement {
  useRestyle();
  const { title, description, value, header, footer, media, left, right, children, pressed, style, ...look } =
    props;
  const {
    colorScheme = 'neutral',
    variant = 'outlined',
    size = 'md',
    rounded = 'md',
    shadow = 'none',
    ...more
  } = look;
  const {
    selectedColorScheme = colorScheme,
    selectedVariant = variant,
    indicatorPosition = 'end',
    mediaPosition = 'top',
    ...others
  } = more;
  const {
    indicatorVariant = 'filled',
    indicatorSelectedVariant = indicatorVariant,
    indicatorRounded,
    ...rest
  } = others;

  const state = { ...rest, ...useSelectionItem(rest.role, value, rest.disabled) };
  const inRow = useContext(SelectionContext)?.horizontal;
  const [motion, onPressedChange] = usePressMotion(pressed.scale, pressed.opacity);
  const { pressable, disabled, invalid } = useToggle({
    ...state,
    accessibilityLabel: rest.accessibilityLabel ?? title,
    onPressedChange,
  });
  // The selected colours are a layer that fades in. An animated colour would miss a change of theme.
  const selection = useReveal(state.checked, 1);
  const descriptionId = useId();

  const scheme = state.checked ? selectedColorScheme : colorScheme;
  const isSolid = (checked: boolean): boolean =>
    (checked ? selectedVariant : variant) === 'filled' && (checked || colorScheme !== 'neutral');
  const onSolid = isSolid(state.checked);
  const beside = Boolean(media) && mediaPosition === 'start';
  const words = (checked: boolean, id?: string): ReactElement => {
    const ink = [
      styles.blends,
      isSolid(checked) && styles.onSolid(checked ? selectedColorScheme : colorScheme),
    ];
    return (
      <>
        {title ? (
          <Text size={size} weight="semibold" style={ink}>
            {title}
          </Text>
        ) : null}
        {description ? (
          <Text id={id} size="sm" color="secondary" style={ink}>
            {description}
          </Text>
        ) : null}
      </>
    );
  };
  const indicator = (
    <Indicator
      mark={rest.role === 'radio' ? 'dot' : 'tick'}
      checked={state.checked}
      variant={onSolid ? 'inverted' : state.checked ? indicatorSelectedVariant : indicatorVariant}
      colorScheme={onSolid ? scheme : selectedColorScheme}
      rounded={indicatorRounded}
      shadow="none"
      size={size}
      invalid={invalid}
    />
  );

  return (
    <MotionPressable
      {...pressable}
      {...describedBy(description, descriptionId, pressable)}
      style={[styles.card(rounded, shadow), inRow && styles.inRow, beside && styles.sideways, style, motion]}
    >
      <View style={[styles.skin(variant, colorScheme, rounded, false), disabled && styles.disabled]} />
      <MotionView testID="selected-skin" style={[styles.layer, selection]}>
        <View
          style={[
            styles.skin(selectedVariant, selectedColorScheme, rounded, true),
            disabled && styles.disabled,
          ]}
        />
      </MotionView>
      {media ? (
        <View
          style={[beside ? styles.sideMedia(rounded) : styles.media(rounded), disabled && styles.disabled]}
        >
          {media}
        </View>
      ) : null}
      <View style={[styles.body(size), beside && styles.text, disabled && styles.disabled]}>
        {header}
        <View style={styles.row}>
          {indicatorPosition === 'start' ? indicator : null}
          {left}
          <View style={styles.text}>
            {words(state.checked, descriptionId)}
            {Platform.OS !== 'web' && isSolid(true) !== isSolid(false) ? (
              <Afterimage of={state.checked}>{words(!state.checked)}</Afterimage>
            ) : null}
            {children}
          </View>
          {right}
          {indicatorPosition === 'end' ? indicator : null}
        </View>
        {footer}
      </View>
    </MotionPressable>
  );
}

function paint(
  theme: Theme,
  variant: Variant,
  scheme: ColorScheme,
  selected: boolean,
): { fill: string; edge: string } {
  const { solid, soft, edge } = palette(theme, scheme);
  const { background, border, brand } = theme.colors;
  const { inked } = theme.effects;
  const plain = scheme === 'neutral';
  const resting = plain || inked ? border.subtle : solid;
  const none = inked ? border.subtle : 'transparent';
  if (variant === 'filled')
    return selected || !plain ? { fill: solid, edge } : { fill: background.surface, edge: none };
  if (variant === 'flat')
    return { fill: soft, edge: inked ? border.subtle : selected ? soft : 'transparent' };
  if (variant === 'fade')
    return {
      fill: inked && !selected ? background.app : soft,
      edge: selected ? edge : plain ? border.default : resting,
    };
  return selected
    ? { fill: inked ? (plain ? brand.subtle : soft) : background.surface, edge }
    : { fill: background.surface, edge: resting };
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius, touchTarget, fontSize } = theme.metrics;
  return {
    card: (rounded: Rounded, shadow: Shadow) => ({
      minHeight: touchTarget,
      borderRadius: borderRadius[rounded],
      boxShadow: theme.shadow[shadow],
      _web: { '_focus-visible': focusRing(theme) },
    }),
    inRow: { flexGrow: 1, flexShrink: 1, flexBasis: fontSize.md * 9 },
    layer: { position: 'absolute', inset: 0 },
    skin: (variant: Variant, scheme: ColorScheme, rounded: Rounded, selected: boolean) => ({
      position: 'absolute',
      inset: 0,
      borderRadius: borderRadius[rounded],
      borderWidth: selected ? theme.border.medium : theme.border.thin,
      borderColor: paint(theme, variant, scheme, selected).edge,
      backgroundColor: paint(theme, variant, scheme, selected).fill,
    }),
    sideways: { flexDirection: 'row' },
    sideMedia: (rounded: Rounded) => ({
      overflow: 'hidden',
      width: spacing.p88,
      marginVertical: theme.border.medium,
      marginStart: theme.border.medium,
      borderStartStartRadius: Math.max(0, borderRadius[rounded] - theme.border.medium),
      borderEndStartRadius: Math.max(0, borderRadius[rounded] - theme.border.medium),
    }),
    blends: { _web: { transition: `color ${FADE}ms` } },
    disabled: { opacity: 0.45 },
    media: (rounded: Rounded) => ({
      overflow: 'hidden',
      marginTop: theme.border.medium,
      marginHorizontal: theme.border.medium,
      borderTopLeftRadius: Math.max(0, borderRadius[rounded] - theme.border.medium),
      borderTopRightRadius: Math.max(0, borderRadius[rounded] - theme.border.medium),
    }),
    body: (size: Size) => ({
      flexGrow: 1,
      justifyContent: 'center',
      gap: spacing.p8,
      padding: { sm: spacing.p12, md: spacing.p16, lg: spacing.p20 }[size],
    }),
    row: { flexDirection: 'row', alignItems: 'center', gap: spacing.p12 },
    text: { flex: 1 },
    onSolid: (scheme: ColorScheme) => ({ color: palette(theme, scheme).onSolid }),
  };
});
