import type { ReactElement } from 'react';
import { View } from 'react-native';
import { GestureDetector, type PanGesture } from 'react-native-gesture-handler';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Heading } from '../atoms/heading.tsx';
import { forcedColors } from '../styling/forced-colors.ts';
import { useBar } from './use-bar.ts';

interface PanelHeaderProps {
  title: string;
  small: boolean;
  /** Given for a sheet that can be dragged, which then shows a handle. */
  drag: PanGesture | undefined;
}

/** A panel's title, with room at its end for the close button. A sheet is dragged by it. */
export function PanelHeader({ title, small, drag }: PanelHeaderProps): ReactElement {
  useRestyle();
  const bar = useBar('top');
  const header = (
    <View collapsable={false} testID="panel-header">
      <View ref={bar} collapsable={false} style={styles.header(small, Boolean(drag))}>
        {drag ? <View {...forcedColors('mark')} style={styles.handle} /> : null}
        <Heading level={2} size={small ? 4 : 3} numberOfLines={3}>
          {title}
        </Heading>
      </View>
    </View>
  );
  return drag ? <GestureDetector gesture={drag}>{header}</GestureDetector> : header;
}

const styles = StyleSheet.create(({ metrics: { spacing, touchTarget, borderRadius }, colors, effects }) => ({
  header: (small: boolean, draggable: boolean) => ({
    paddingTop: draggable ? spacing.p28 : small ? spacing.p16 : spacing.p20,
    paddingBottom: spacing.p4,
    paddingStart: small ? spacing.p16 : spacing.p20,
    paddingEnd: touchTarget + spacing.p12,
    _web: { cursor: draggable ? 'grab' : 'auto' },
  }),
  handle: {
    position: 'absolute',
    top: spacing.p8,
    start: '50%',
    width: spacing.p40,
    height: 5,
    marginStart: -spacing.p40 / 2,
    borderRadius: effects.inked ? 0 : borderRadius.full,
    backgroundColor: colors.border.default,
  },
}));
