import type { ColorScheme } from '../../tokens/index.ts';
import type { IconSource } from '../atoms/icon.tsx';
import type { CommonProps } from './vocabulary.ts';

export interface ToastProps extends CommonProps {
  title: string;
  description?: string;
  /** An `error` interrupts a screen reader; the others wait their turn. @default 'neutral' */
  colorScheme?: ColorScheme;
  /** The scheme's by default. */
  icon?: IconSource;
  action?: { label: string; onPress: () => void };
  /** Shows a button that dismisses the toast. */
  onDismiss?: () => void;
}
