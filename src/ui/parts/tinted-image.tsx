import type { ReactElement } from 'react';
import { Image, View, type ImageSourcePropType, type StyleProp, type ViewStyle } from 'react-native';
import { StyleSheet, useRestyle, useTheme } from '../../theme/index.ts';
import type { Metrics, ThemeColors } from '../../tokens/index.ts';

interface TintedImageProps {
  source: ImageSourcePropType;
  size: keyof Metrics['iconSize'];
  color: keyof ThemeColors['icon'];
  style?: StyleProp<ViewStyle>;
}

/** Whether an icon is a picture. A component is a function, or an object that React has marked. */
export function isImageSource(icon: unknown): icon is ImageSourcePropType {
  return typeof icon !== 'function' && !(typeof icon === 'object' && icon !== null && '$$typeof' in icon);
}

/** A picture drawn as an icon: only its shape counts. */
export function TintedImage({ source, size, color, style }: TintedImageProps): ReactElement {
  useRestyle();
  const { colors } = useTheme();
  return (
    <View aria-hidden style={[styles.box(size), style]}>
      <Image source={source} tintColor={colors.icon[color]} resizeMode="contain" style={styles.image} />
    </View>
  );
}

const styles = StyleSheet.create(({ metrics }) => ({
  box: (size: TintedImageProps['size']) => ({
    width: metrics.iconSize[size],
    height: metrics.iconSize[size],
  }),
  image: { flex: 1, width: '100%' },
}));
