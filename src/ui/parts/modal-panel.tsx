import { XIcon } from 'phosphor-react-native/src/icons/X';
import { useEffect, useId, useState, type ReactElement, type ReactNode } from 'react';
import { KeyboardAvoidingView, Modal, Platform, ScrollView, View } from 'react-native';
import { GestureHandlerRootView } from 'react-native-gesture-handler';
import { useReducedMotion } from 'react-native-reanimated';
import { StyleSheet, useDirection, useStrings, type Direction } from '../../theme/index.ts';
import { Heading } from '../atoms/heading.tsx';
import { IconButton } from '../atoms/icon-button.tsx';
import { Surface } from '../atoms/surface.tsx';
import { Text } from '../atoms/text.tsx';
import { MotionView, useReveal } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { SelectionContext } from '../behaviour/selection.ts';
import { FieldContext } from '../behaviour/use-field.ts';
import type { CommonProps } from '../props/vocabulary.ts';

interface ModalPanelProps extends CommonProps {
  title: string;
  description?: string;
  children: ReactNode;
  /** Without it the panel has no close button, and ignores Escape, Back and the backdrop. */
  onClose: (() => void) | undefined;
  /** Moves focus into the panel on the web. By default its first control takes it. */
  onShow?: () => void;
}

/** A titled panel over the screen: at the bottom on a phone, centred when there is room. Mount it to open it. */
export function ModalPanel({
  title,
  description,
  children,
  onClose,
  onShow,
  style,
  testID,
}: ModalPanelProps): ReactElement {
  const id = useId();
  const strings = useStrings();
  const direction = useDirection();
  const fades = !useReducedMotion() && Platform.OS !== 'web';
  const entrance = useReveal(true, 0.96, Platform.OS === 'web');
  const close = (): void => onClose?.();
  useReturnedFocus();

  return (
    <Modal
      transparent
      statusBarTranslucent
      navigationBarTranslucent
      supportedOrientations={['portrait', 'landscape']}
      // React Native Web holds focus only once its own fade has ended, so the web gets a spring instead.
      animationType={fades ? 'fade' : 'none'}
      onRequestClose={close}
      onShow={onShow}
      {...onWeb({
        'aria-labelledby': `${id}title`,
        'aria-describedby': description ? `${id}description` : undefined,
      })}
    >
      <GestureHandlerRootView>
        <KeyboardAvoidingView behavior="padding" style={styles.overlay}>
          <View style={styles.position(direction)}>
            {/* Not a Pressable, which the web's focus trap would pick as the first thing to focus. */}
            <View
              testID="backdrop"
              style={StyleSheet.absoluteFill}
              {...(onWeb({ onClick: close }) ?? {
                onStartShouldSetResponder: () => true,
                onResponderRelease: close,
              })}
            />
            <MotionView style={[styles.sizer, entrance]}>
              <Surface
                aria-modal={Platform.OS === 'web' ? undefined : true}
                onAccessibilityEscape={onClose}
                elevation="lg"
                radius="xl"
                padding="none"
                border
                testID={testID}
                style={[styles.panel, style]}
              >
                <ScrollView keyboardShouldPersistTaps="handled" alwaysBounceVertical={false}>
                  <View style={styles.content}>
                    <View style={styles.header}>
                      <Heading id={`${id}title`} level={2} size={3} style={onClose && styles.besideClose}>
                        {title}
                      </Heading>
                      {description ? (
                        <Text id={`${id}description`} color="secondary">
                          {description}
                        </Text>
                      ) : null}
                    </View>
                    <FieldContext value={null}>
                      <SelectionContext value={null}>{children}</SelectionContext>
                    </FieldContext>
                    {/* Last in order, so that focus starts on the content. */}
                    {onClose ? (
                      <IconButton
                        icon={XIcon}
                        size="sm"
                        accessibilityLabel={strings.close}
                        onPress={onClose}
                        style={styles.close}
                      />
                    ) : null}
                  </View>
                </ScrollView>
              </Surface>
            </MotionView>
          </View>
        </KeyboardAvoidingView>
      </GestureHandlerRootView>
    </Modal>
  );
}

// React Native Web notes the opener in an effect, by when an autoFocus field has already taken the focus.
function useReturnedFocus(): void {
  const [opener] = useState(() =>
    Platform.OS === 'web' ? (document.activeElement as HTMLElement | null) : null,
  );
  // After the commit, because the focus trap is still listening during it.
  useEffect(
    () => () =>
      queueMicrotask(() => {
        if (opener && document.activeElement === document.body) opener.focus();
      }),
    [opener],
  );
}

const styles = StyleSheet.create((theme, rt) => {
  const { spacing } = theme.metrics;
  return {
    overlay: { flex: 1, backgroundColor: theme.colors.overlay },
    position: (direction: Direction) => ({
      flex: 1,
      direction,
      alignItems: 'center',
      justifyContent: { xs: 'flex-end', sm: 'center' },
      paddingHorizontal: spacing.p12,
      paddingTop: rt.insets.top + spacing.p16,
      paddingBottom: rt.insets.bottom + spacing.p16,
    }),
    sizer: { flexShrink: 1, width: '100%', maxWidth: 460 },
    panel: { flexShrink: 1 },
    content: { gap: spacing.p16, padding: spacing.p20 },
    header: { gap: spacing.p8 },
    besideClose: { width: '86%' },
    close: { position: 'absolute', top: spacing.p12, end: spacing.p8 },
  };
});
