import { ArrowLeftIcon } from 'phosphor-react-native/src/icons/ArrowLeft';
import { ArrowRightIcon } from 'phosphor-react-native/src/icons/ArrowRight';
import { XIcon } from 'phosphor-react-native/src/icons/X';
import { useContext, type ReactElement, type ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet, useDirection, useRestyle, useStrings } from '../../theme/index.ts';
import { Heading } from '../atoms/heading.tsx';
import { IconButton } from '../atoms/icon-button.tsx';
import { Text } from '../atoms/text.tsx';
import { DetailPaneContext } from '../behaviour/pane.ts';
import { useShortWindow } from '../behaviour/window-size.ts';
import { useBar } from '../overlay/use-bar.ts';
import { column } from '../styling/column.ts';
import type { CommonProps } from '../props/vocabulary.ts';

export interface TopNavBarProps extends CommonProps {
  /** The screen's level 1 heading. */
  title: string;
  subtitle?: string;
  /** Shows a back button. */
  onBack?: () => void;
  /** Before the title. */
  left?: ReactNode;
  /** After the title, usually IconButtons. */
  right?: ReactNode;
}

/** A screen's title and actions, clear of the status bar. The title is large unless there is a way back. */
export function TopNavBar({
  title,
  subtitle,
  onBack,
  left,
  right,
  style,
  testID,
}: TopNavBarProps): ReactElement {
  useRestyle();
  const strings = useStrings();
  const backIcon = useDirection() === 'rtl' ? ArrowRightIcon : ArrowLeftIcon;
  const pane = useContext(DetailPaneContext);
  // Beside its list, a screen is closed and not left.
  const beside = pane === 'beside';
  const short = useShortWindow();
  const bar = useBar('top');
  return (
    <View
      ref={bar}
      collapsable={false}
      role={pane ? undefined : 'banner'}
      testID={testID}
      style={[styles.bar, short && styles.shortBar, style]}
    >
      {onBack ? (
        <IconButton
          icon={beside ? XIcon : backIcon}
          accessibilityLabel={beside ? strings.close : strings.back}
          onPress={onBack}
          style={styles.back}
        />
      ) : null}
      {left}
      <View style={styles.wrap}>
        <View style={styles.titles}>
          <Heading size={short ? 4 : onBack ? 3 : 1} numberOfLines={short ? 1 : 2} style={styles.title}>
            {title}
          </Heading>
          {subtitle && !short ? (
            <Text numberOfLines={2} size="sm" color="secondary">
              {subtitle}
            </Text>
          ) : null}
        </View>
        {right ? <View style={styles.actions}>{right}</View> : null}
      </View>
    </View>
  );
}

const styles = StyleSheet.create((theme, rt) => {
  const { spacing, touchTarget, fontSize } = theme.metrics;
  return {
    bar: {
      ...column(theme),
      flexDirection: 'row',
      alignItems: 'center',
      gap: spacing.p4,
      paddingTop: rt.insets.top + spacing.p12,
      paddingBottom: spacing.p8,
    },
    shortBar: { paddingTop: rt.insets.top, paddingBottom: 0 },
    // It takes the focus when its screen appears, and is no control.
    title: { _web: { outline: 'none' } },
    back: { marginStart: -spacing.p12 },
    wrap: { flex: 1, flexDirection: 'row', flexWrap: 'wrap', alignItems: 'center', columnGap: spacing.p8 },
    titles: {
      flexGrow: 1,
      flexShrink: 1,
      flexBasis: fontSize.md * 7,
      justifyContent: 'center',
      minHeight: touchTarget + spacing.p4,
    },
    actions: {
      flexDirection: 'row',
      flexWrap: 'wrap',
      alignItems: 'center',
      gap: spacing.p8,
      maxWidth: '100%',
    },
  };
});
