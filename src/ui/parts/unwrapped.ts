// Unistyles' Babel plugin swaps imports of these for its wrappers, and leaves a re-export alone.
export { Pressable, Text, View } from 'react-native';
