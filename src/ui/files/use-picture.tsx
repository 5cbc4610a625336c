import { useState, type ReactElement } from 'react';
import { Image, View } from 'react-native';
import { StyleSheet, useLocale, useStrings } from '../../theme/index.ts';
import type { TransferProps, TransferState } from '../props/file-props.ts';
import { percentWords, stateWords } from './transfer-words.ts';

interface Picture {
  /** Fills its parent. Null without a URI, or with one that cannot be drawn. */
  picture: ReactElement | null;
  loaded: boolean;
  /** The given state, unless the picture is still being read or is no picture. */
  state: TransferState;
  words: string | undefined;
}

/** Draws a URI, and joins how that went with where its file stands. */
export function usePicture(props: TransferProps & { uri?: string; fit?: 'cover' | 'contain' }): Picture {
  const { uri, fit = 'cover', state = 'ready' } = props;
  const strings = useStrings();
  const locale = useLocale();
  const [outcome, setOutcome] = useState<{ uri: string; loaded: boolean }>();
  const loaded = uri && outcome?.uri === uri ? outcome.loaded : undefined;
  // A URI that comes back is read again, and may fare better.
  if (outcome && outcome.uri !== uri) setOutcome(undefined);
  if (loaded === false)
    return {
      picture: null,
      loaded,
      state: 'failed',
      words: state === 'failed' ? stateWords(props, strings) : strings.imageBroken,
    };

  const picture = uri ? (
    <View aria-hidden style={styles.layer}>
      <Image
        key={uri}
        testID="picture"
        source={{ uri }}
        resizeMode={fit}
        // Android would otherwise decode a camera's photo at full size for a thumbnail.
        resizeMethod="resize"
        accessibilityIgnoresInvertColors
        onLoad={() => setOutcome({ uri, loaded: true })}
        onError={() => setOutcome({ uri, loaded: false })}
        style={styles.image}
      />
    </View>
  ) : null;
  const shown = { ...props, state: uri && !loaded && state === 'ready' ? 'loading' : state } as const;
  const words = [stateWords(shown, strings), percentWords(shown, locale)].filter(Boolean).join(' ');
  return { picture, loaded: Boolean(loaded), state: shown.state, words: words || undefined };
}

/** Props that make a view one image to screen readers, or hide it if there is nothing to say. */
export function imageRole(...sentences: (string | null | undefined)[]): object {
  const label = sentences.filter(Boolean).join('. ');
  return label ? { accessible: true, role: 'img', 'aria-label': label } : { 'aria-hidden': true };
}

const styles = StyleSheet.create({
  layer: { position: 'absolute', inset: 0 },
  image: { width: '100%', height: '100%' },
});
