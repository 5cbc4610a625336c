import { ImageIcon } from 'phosphor-react-native/src/icons/Image';
import { useState, type ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle, useTheme } from '../../theme/index.ts';
import { TransferIcon } from '../files/transfer-icon.tsx';
import { isMoving } from '../files/transfer-words.ts';
import { imageRole, usePicture } from '../files/use-picture.tsx';
import type { TransferProps } from '../props/file-props.ts';
import type { CommonProps, Rounded } from '../props/vocabulary.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { Icon } from './icon.tsx';
import { Progress } from './progress.tsx';
import { Text } from './text.tsx';

export interface ImageProps extends CommonProps, TransferProps {
  /** What the picture shows, or `null` for one that only decorates. */
  accessibilityLabel: string | null;
  /** Without one, the frame shows `state`, or stays empty. */
  uri?: string;
  /** Width over height. The frame has it before the picture comes, so nothing moves. @default 4 / 3 */
  aspectRatio?: number;
  /** `cover` crops the picture to the frame, and `contain` shows all of it. @default 'cover' */
  fit?: 'cover' | 'contain';
  /** @default 'lg' */
  rounded?: Rounded;
}

/** The least frame that has room for words, in font sizes. */
const ROOM = { width: 11, height: 8 };

/** A picture in a frame as wide as its parent, which shows progress, waiting and failure. */
export function Image(props: ImageProps): ReactElement {
  useRestyle();
  const { aspectRatio = 4 / 3, rounded = 'lg', progress } = props;
  const { picture, loaded, state, words } = usePicture(props);
  const { sm } = useTheme().metrics.fontSize;
  const [frame, setFrame] = useState({ width: 0, height: 0 });
  const roomy = frame.width >= ROOM.width * sm && frame.height >= ROOM.height * sm;

  const caption =
    roomy && state !== 'loading' && words ? (
      <Text
        size="sm"
        color="secondary"
        align={loaded ? 'start' : 'center'}
        numberOfLines={3}
        style={styles.words}
      >
        {words}
      </Text>
    ) : null;
  const bar =
    roomy && isMoving({ state }) ? <Progress size="sm" value={progress} max={1} style={styles.bar} /> : null;

  return (
    <View
      {...imageRole(props.accessibilityLabel, words)}
      {...forcedColors('edge')}
      aria-busy={state === 'loading' || isMoving({ state }) || undefined}
      onLayout={({ nativeEvent }) => setFrame(nativeEvent.layout)}
      testID={props.testID}
      style={[styles.frame(aspectRatio, rounded), props.style]}
    >
      {picture}
      {!loaded ? (
        <View aria-hidden style={styles.vacant}>
          {state === 'ready' ? (
            <Icon icon={ImageIcon} size="lg" color="secondary" />
          ) : (
            (bar ?? <TransferIcon state={state} size="lg" />)
          )}
          {caption}
        </View>
      ) : words ? (
        <View aria-hidden {...forcedColors('edge')} style={styles.note}>
          <View style={styles.line}>
            {bar ? null : <TransferIcon state={state} size="sm" />}
            {caption}
          </View>
          {bar}
        </View>
      ) : null}
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius } = theme.metrics;
  const edge = {
    borderWidth: theme.effects.inked ? theme.border.thin : 0,
    borderColor: theme.colors.border.strong,
  };
  return {
    frame: (aspectRatio: number, rounded: Rounded) => ({
      ...edge,
      width: '100%',
      aspectRatio,
      overflow: 'hidden',
      borderRadius: borderRadius[rounded],
      backgroundColor: theme.colors.background.surfaceAlt,
    }),
    vacant: {
      position: 'absolute',
      inset: 0,
      alignItems: 'center',
      justifyContent: 'center',
      gap: spacing.p8,
      padding: spacing.p8,
    },
    // The app's own background is opaque in every theme, so the words can be read over any picture.
    note: {
      ...edge,
      position: 'absolute',
      bottom: spacing.p8,
      start: spacing.p8,
      maxWidth: '85%',
      gap: spacing.p4,
      paddingHorizontal: spacing.p8,
      paddingVertical: spacing.p4,
      borderRadius: borderRadius.md,
      backgroundColor: theme.colors.background.app,
    },
    line: { flexDirection: 'row', alignItems: 'center', gap: spacing.p4 },
    words: { flexShrink: 1 },
    bar: { minWidth: spacing.p96, marginBottom: spacing.p4 },
  };
});
