import { Children, cloneElement, isValidElement, type ReactElement, type ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Text } from '../atoms/text.tsx';
import { JoinedContext, joinedStyles } from '../behaviour/joined.ts';
import type { CommonProps } from '../props/vocabulary.ts';

export interface InputGroupProps extends CommonProps {
  /** Text inputs, Selects and pickers, which share the width; Buttons with `onPress`; and plain text. */
  children: ReactNode;
  /** Names the group, where it has several inputs. */
  accessibilityLabel?: string;
}

/** Inputs, buttons and words joined into one box. */
export function InputGroup({ children, accessibilityLabel, style, testID }: InputGroupProps): ReactElement {
  useRestyle();
  const parts = Children.toArray(children);
  return (
    <View role="group" aria-label={accessibilityLabel} testID={testID} style={[styles.group, style]}>
      {parts.map((part, index) => {
        const joints = { start: index > 0, end: index < parts.length - 1 };
        const overlap = joints.start && styles.overlap;
        if (!isValidElement<CommonProps>(part)) {
          return (
            <View key={index} style={[styles.words, joinedStyles.box(joints), styles.fixed, overlap]}>
              <Text color="secondary">{part}</Text>
            </View>
          );
        }
        if ('onPress' in part.props)
          return cloneElement(part, {
            style: [joinedStyles.box(joints), styles.fixed, overlap, part.props.style],
          });
        return (
          <View key={part.key} style={[styles.input, overlap]}>
            <JoinedContext value={joints}>{part}</JoinedContext>
          </View>
        );
      })}
    </View>
  );
}

const styles = StyleSheet.create(({ metrics, colors, border }) => ({
  group: { flexDirection: 'row', alignItems: 'flex-start' },
  // Two edges that meet are drawn as one, and that of the focused part is on top.
  overlap: { marginStart: -border.thin },
  input: { flex: 1, _web: { '_focus-within': { zIndex: 1 } } },
  fixed: { maxWidth: '45%' },
  words: {
    justifyContent: 'center',
    paddingHorizontal: metrics.spacing.p12,
    borderWidth: border.thin,
    borderColor: colors.border.default,
    backgroundColor: colors.background.surfaceAlt,
  },
}));
