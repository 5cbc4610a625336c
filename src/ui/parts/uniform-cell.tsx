import type { ReactElement } from 'react';
import type { CellRendererProps } from 'react-native';
import { BareView } from './bare.ts';

/** A FlatList's cell that leaves out `onLayout`. Its height is known, and each measuring has a browser lay the page out. */
export function UniformCell({ children, style, onFocusCapture }: CellRendererProps<unknown>): ReactElement {
  return <BareView {...{ style, onFocusCapture }}>{children}</BareView>;
}
