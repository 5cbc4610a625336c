import type { Theme } from '../../tokens/index.ts';

interface Column {
  width: '100%';
  maxWidth: number;
  alignSelf: 'center';
  paddingHorizontal: number;
}

/** The centred column that keeps a screen readable in a wide window. */
export function column({ metrics }: Theme): Column {
  return { width: '100%', maxWidth: 720, alignSelf: 'center', paddingHorizontal: metrics.spacing.p16 };
}
