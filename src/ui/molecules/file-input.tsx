import { useLayoutEffect, useRef, useState, type FocusEvent, type ReactElement } from 'react';
import { Platform, View } from 'react-native';
import { StyleSheet, useLocale, useRestyle, useStrings } from '../../theme/index.ts';
import { Button } from '../atoms/button.tsx';
import { Text } from '../atoms/text.tsx';
import { focusView } from '../behaviour/focus-view.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { useField } from '../behaviour/use-field.ts';
import { FileRow } from '../files/file-row.tsx';
import { sortOut } from '../files/file-rules.ts';
import { pickButtons } from '../files/pick-buttons.ts';
import { pickOnDevice } from '../files/pick-on-device.ts';
import { isTouchScreen, pickOnWeb } from '../files/pick-on-web.ts';
import type { PickSource } from '../files/picking.ts';
import { shownName } from '../files/shown-name.ts';
import { useDrop } from '../files/use-drop.ts';
import { ErrorMessage } from '../parts/error-message.tsx';
import { SpokenText } from '../parts/spoken-text.tsx';
import type { FileItem } from '../props/file-props.ts';
import type { ControlProps } from '../props/vocabulary.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { inputBox, type InputLook } from '../styling/input-box.ts';

export interface FileInputProps extends ControlProps {
  /** A list, also without `multiple`. Give an item a `state` to show its transfer. */
  value?: readonly FileItem[];
  defaultValue?: readonly FileItem[];
  onValueChange?: (files: FileItem[]) => void;
  /** Picked files join those that are there. Otherwise a new one replaces the old. */
  multiple?: boolean;
  /** The most files, with `multiple`. */
  max?: number;
  /** Media types, such as `['image/*', 'application/pdf']`. Any, unless given. */
  types?: readonly string[];
  /** The largest file. */
  maxBytes?: number;
  /** Offers to take a photo, on a phone or a tablet, if `types` allows a JPEG. @default true */
  camera?: boolean;
}

const NONE: readonly FileItem[] = [];

/** Files that are picked, dropped or photographed. It refuses a wrong type or size, and reads no file itself. */
export function FileInput(props: FileInputProps): ReactElement {
  useRestyle();
  const { multiple = false, types, maxBytes, camera = true, onValueChange, onBlur } = props;
  const strings = useStrings();
  const locale = useLocale();
  const [current, setFiles] = useControllableState(props.value, props.defaultValue ?? NONE, (next) =>
    onValueChange?.([...next]),
  );
  const files = current ?? NONE;
  const max = multiple ? (props.max ?? Infinity) : 1;
  const room = multiple ? Math.max(0, max - files.length) : 1;
  const [told, setTold] = useState<{ refusals: string[]; news?: string; turn: number }>({
    refusals: [],
    turn: 0,
  });
  const tell = (refusals: string[], news?: string): void =>
    setTold(({ turn }) => ({ refusals, news, turn: turn + 1 }));

  const box = useRef<View>(null);
  const firstButton = useRef<View>(null);
  const focus = (): void => focusView(firstButton.current);
  const { label, disabled, invalid, labelling } = useField({ ...props, focus, requirable: false });
  const web = Platform.OS === 'web';

  const take = (picked: FileItem[], folders: string[] = []): void => {
    if (disabled || picked.length + folders.length === 0) return;
    const { taken, refusals } = sortOut(picked, { types, maxBytes, max, room }, strings, locale);
    if (folders.length > 0) refusals.push(strings.folderRefused);
    if (taken.length === 0) return tell(refusals);
    tell(refusals, strings.filesChosen(taken.map(shownName)));
    setFiles(multiple ? [...files, ...taken] : taken);
  };
  const over = useDrop(box, disabled, take);
  // The value may change while a picker is open.
  const latest = useRef({ take, onBlur });
  useLayoutEffect(() => void (latest.current = { take, onBlur }));

  const pickerIsOpen = useRef(false);
  const pick = async (source: PickSource): Promise<void> => {
    // A disabled button would drop the focus, and not say why.
    if (room === 0) return tell([strings.tooManyFiles(max)]);
    const request = { source, types, room };
    if (Platform.OS === 'web') return pickOnWeb(request).then((picked) => latest.current.take(picked));
    // iOS forgets the first of two pickers.
    if (pickerIsOpen.current) return;
    pickerIsOpen.current = true;
    const picked = await pickOnDevice(request).catch((error: unknown) => void console.error(error));
    pickerIsOpen.current = false;
    if (Array.isArray(picked)) latest.current.take(picked);
    else tell([picked === 'denied' ? strings.cameraDenied : strings.submitFailed]);
    latest.current.onBlur?.();
  };

  const remove = (file: FileItem): void => {
    // The pressed button is about to go, and would take the focus with it.
    focus();
    tell([], strings.removed(shownName(file)));
    setFiles(files.filter(({ id }) => id !== file.id));
  };

  return (
    <View testID={props.testID} style={[styles.root, props.style]}>
      <View
        {...(web && labelling)}
        {...onWeb({
          role: 'group',
          'aria-disabled': disabled || undefined,
          onBlur: (event: FocusEvent<HTMLElement>) =>
            event.currentTarget.contains(event.relatedTarget) || onBlur?.(),
        })}
        {...forcedColors(invalid ? 'invalid' : over && 'selected')}
        ref={box}
        style={[styles.box({ size: 'md', shape: 'default', invalid, disabled }), over && styles.over]}
      >
        {files.length > 0 ? (
          <View role="list">
            {files.map((file) => (
              <FileRow key={file.id} file={file} disabled={disabled} onRemove={() => remove(file)} />
            ))}
          </View>
        ) : null}
        <View style={styles.buttons}>
          {pickButtons({ types, multiple, camera }, strings).map(({ source, icon, label: action }, index) => (
            <Button
              // A device has no groups, so each button says what it is for.
              {...(!web && { ...labelling, 'aria-label': [label, action].filter(Boolean).join(', ') })}
              key={source}
              ref={index === 0 ? firstButton : undefined}
              variant="secondary"
              size="sm"
              icon={icon}
              disabled={disabled}
              onPress={() => void pick(source)}
            >
              {action}
            </Button>
          ))}
          {web && !disabled && !isTouchScreen() ? (
            <Text size="sm" color="secondary" style={styles.hint}>
              {multiple ? strings.dropFiles : strings.dropFile}
            </Text>
          ) : null}
        </View>
      </View>
      {/* By turn, so that the same mistake made twice is announced twice. */}
      {told.refusals.map((refusal, index) => (
        <ErrorMessage key={`${told.turn} ${index}`}>{refusal}</ErrorMessage>
      ))}
      <SpokenText>{told.news}</SpokenText>
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing } = theme.metrics;
  return {
    root: { gap: spacing.p8 },
    box: (look: InputLook) => ({ ...inputBox(theme, look) }),
    over: { borderColor: theme.colors.border.focus, backgroundColor: theme.colors.brand.subtle },
    buttons: {
      flexDirection: 'row',
      flexWrap: 'wrap',
      alignItems: 'center',
      gap: spacing.p8,
      padding: spacing.p12,
    },
    hint: { flexShrink: 1, marginStart: spacing.p4 },
  };
});
