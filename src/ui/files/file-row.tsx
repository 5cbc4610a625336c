import { FileIcon } from 'phosphor-react-native/src/icons/File';
import { ImageIcon } from 'phosphor-react-native/src/icons/Image';
import { XIcon } from 'phosphor-react-native/src/icons/X';
import type { ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useLocale, useStrings } from '../../theme/index.ts';
import { IconButton } from '../atoms/icon-button.tsx';
import { Icon } from '../atoms/icon.tsx';
import { Progress } from '../atoms/progress.tsx';
import { Text } from '../atoms/text.tsx';
import { ErrorMessage } from '../parts/error-message.tsx';
import type { FileItem } from '../props/file-props.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { sizeWords } from './file-rules.ts';
import { shownName } from './shown-name.ts';
import { isMoving, stateWords } from './transfer-words.ts';
import { usePicture } from './use-picture.tsx';
import { usePreview } from './use-preview.ts';

interface FileRowProps {
  file: FileItem;
  disabled: boolean;
  onRemove(): void;
}

/** One file of a FileInput. */
export function FileRow({ file, disabled, onRemove }: FileRowProps): ReactElement {
  const strings = useStrings();
  const locale = useLocale();
  // A thumbnail that cannot be drawn says nothing against the file, so the icon just stays.
  const { picture, loaded } = usePicture({ uri: usePreview(file) });
  const words = stateWords(file, strings);
  const name = shownName(file);
  const failed = file.state === 'failed';
  const facts = [file.size !== undefined && sizeWords(file.size, strings, locale), !failed && words];
  return (
    <View role="listitem" style={styles.row}>
      <View aria-hidden {...forcedColors('edge')} style={styles.thumbnail}>
        {loaded ? null : (
          <Icon icon={file.type.startsWith('image/') ? ImageIcon : FileIcon} size="lg" color="secondary" />
        )}
        {picture}
      </View>
      <View style={styles.text}>
        <Text weight="medium" numberOfLines={1} ellipsizeMode="middle">
          {name}
        </Text>
        <Text aria-live="polite" size="sm" color="secondary">
          {facts.filter(Boolean).join(' · ')}
        </Text>
        {failed ? <ErrorMessage>{words!}</ErrorMessage> : null}
        {isMoving(file) || file.state === 'loading' ? (
          <Progress
            size="sm"
            value={isMoving(file) ? file.progress : undefined}
            max={1}
            accessibilityLabel={`${name}: ${words}`}
            style={styles.bar}
          />
        ) : null}
      </View>
      <IconButton
        icon={XIcon}
        size="sm"
        accessibilityLabel={strings.remove(name)}
        disabled={disabled}
        onPress={onRemove}
      />
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius } = theme.metrics;
  return {
    row: {
      flexDirection: 'row',
      alignItems: 'center',
      gap: spacing.p12,
      padding: spacing.p12,
      paddingEnd: spacing.p4,
      borderBottomWidth: theme.border.thin,
      borderColor: theme.colors.border.subtle,
    },
    thumbnail: {
      alignItems: 'center',
      justifyContent: 'center',
      width: spacing.p48,
      height: spacing.p48,
      overflow: 'hidden',
      borderRadius: borderRadius.md,
      borderWidth: theme.effects.inked ? theme.border.thin : 0,
      borderColor: theme.colors.border.strong,
      backgroundColor: theme.colors.background.surfaceAlt,
    },
    text: { flex: 1 },
    bar: { marginTop: spacing.p4 },
  };
});
