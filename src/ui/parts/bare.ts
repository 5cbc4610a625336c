import { Platform, Pressable, Text, View } from 'react-native';
import * as unwrapped from './unwrapped.ts';

// For `bareStyle`. Devices still need Unistyles' wrappers, which are what update a view when the theme changes.
export const BarePressable = Platform.OS === 'web' ? unwrapped.Pressable : Pressable;
export const BareText = Platform.OS === 'web' ? unwrapped.Text : Text;
export const BareView = Platform.OS === 'web' ? unwrapped.View : View;
