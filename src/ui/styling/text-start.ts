import { Platform } from 'react-native';

/**
 * The `textAlign` that follows the layout, whatever the script of the text. Devices mirror `left` themselves;
 * React Native Web aligns each text by its own first letter.
 */
export function textStart(rtl: boolean): 'left' | 'right' {
  return Platform.OS === 'web' && rtl ? 'right' : 'left';
}
