import { CaretDownIcon } from 'phosphor-react-native/src/icons/CaretDown';
import {
  useContext,
  useId,
  useImperativeHandle,
  useRef,
  useState,
  type ReactElement,
  type ReactNode,
} from 'react';
import { Platform, View, type TextInput } from 'react-native';
import { StyleSheet, useStrings } from '../../theme/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { Input } from '../atoms/input.tsx';
import { Loading } from '../atoms/loading.tsx';
import { elementOf } from '../behaviour/dom.ts';
import type { KeyEvent } from '../behaviour/keys.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { FieldContext } from '../behaviour/use-field.ts';
import { matching, MOST_OPTIONS } from '../behaviour/use-option-search.ts';
import { useUnfinishedText } from '../behaviour/use-unfinished-text.ts';
import type { Option } from '../props/option.ts';
import type { ControlProps, Size } from '../props/vocabulary.ts';
import { ComboboxList } from './combobox-list.tsx';
import { SpokenText } from './spoken-text.tsx';

export interface ComboboxLook<Value extends string> extends ControlProps {
  options: readonly Option<Value>[];
  /** Called as the user types. With it, `options` are taken for the search's results, and are not filtered. */
  onSearch?: (text: string) => void;
  /** Names a chosen value that `options` may not hold, such as a stored one. */
  labelOf?: (value: Value) => string | undefined;
  /** Shows that `options` are on their way. */
  loading?: boolean;
  placeholder?: string;
  /** @default 'md' */
  size?: Size;
}

interface ComboboxFrameProps<Value extends string> extends ComboboxLook<Value> {
  chosen: readonly Value[];
  multiple: boolean;
  /** What the field shows while nothing is being typed. */
  restingText: string;
  onPick(value: Value): void;
  /** The text was all deleted and the field left, or Backspace was pressed with no text. */
  onErase(): void;
  /** Under the field. */
  children?: ReactNode;
}

/** What Combobox and MultiCombobox have in common, which is all but their own state. */
export function ComboboxFrame<Value extends string>(props: ComboboxFrameProps<Value>): ReactElement {
  const { chosen, multiple, onSearch, loading, placeholder, size, disabled, invalid, accessibilityLabel } =
    props;
  const strings = useStrings();
  const field = useContext(FieldContext);
  const id = useId();
  const box = useRef<View>(null);
  const input = useRef<TextInput>(null);
  useImperativeHandle(props.ref, () => ({ focus: () => input.current?.focus() }), []);
  const [typed, setTyped] = useState<string>();
  const [open, setOpen] = useState(false);
  const [cursor, setCursor] = useState<Value>();

  const matches = matching(props.options, onSearch ? '' : (typed ?? ''));
  const options = matches.slice(0, MOST_OPTIONS);
  const more = matches.length > options.length ? strings.moreMatches : undefined;
  const enabled = options.filter((option) => !option.disabled);
  // After typing, Enter takes the best match.
  const current =
    enabled.find((option) => option.value === cursor) ?? (typed && !loading ? enabled[0] : undefined);
  const active = open && current ? options.indexOf(current) : -1;
  const expanded = open && options.length > 0;

  const type = (text: string | undefined): void => {
    if ((text ?? '') !== (typed ?? '')) onSearch?.(text ?? '');
    setTyped(text);
    setCursor(undefined);
  };
  const close = (): void => {
    type(undefined);
    setOpen(false);
  };
  const pick = (value: Value): void => {
    props.onPick(value);
    if (!multiple) return close();
    type(undefined);
    setCursor(value);
  };
  const leave = (): void => {
    if (typed === '' && !multiple) props.onErase();
    close();
  };
  // A search is not worth keeping, but a box that was emptied must be saved as empty.
  useUnfinishedText({ text: '', restore: type, finish: leave, clear: close });
  const show = (): void => setOpen(!disabled && !field?.disabled);
  const toggle = (): void => {
    input.current?.focus();
    if (open) close();
    else show();
  };
  // For pointers only: keys and screen readers open the list from the field.
  const caret = onWeb({ onMouseDown: (event) => event.preventDefault(), onClick: toggle }) ?? {
    onStartShouldSetResponder: () => true,
    onResponderRelease: toggle,
  };
  const onKey = (event: KeyEvent): void => {
    const { key, isComposing, repeat } = event.nativeEvent;
    if (isComposing) return;
    if (key === 'Backspace' && multiple && !typed && !repeat) props.onErase();
    if (key !== 'ArrowDown' && key !== 'ArrowUp') return;
    event.preventDefault();
    show();
    const from = open && current ? enabled.indexOf(current) : -1;
    const start = open ? undefined : enabled.find((option) => chosen.includes(option.value));
    const next = key === 'ArrowDown' ? (from + 1) % enabled.length : Math.max(from, 0) - 1;
    if (!event.altKey) setCursor((start ?? enabled.at(next))?.value);
  };

  return (
    <View style={[styles.root, props.style]}>
      <View ref={box}>
        <Input
          {...{ placeholder, size, disabled, invalid, accessibilityLabel }}
          ref={input}
          role="combobox"
          aria-expanded={expanded}
          {...onWeb({
            'aria-autocomplete': 'list',
            'aria-controls': expanded ? id : undefined,
            'aria-activedescendant': active >= 0 ? `${id}${active}` : undefined,
            onClick: show,
          })}
          autoComplete="off"
          autoCorrect={false}
          autoCapitalize="none"
          // React Native Web selects after a timeout, by when a first letter may have been typed.
          selectTextOnFocus={Platform.OS !== 'web'}
          onFocus={() => (elementOf(input.current) as HTMLInputElement | null)?.select()}
          submitBehavior="submit"
          // React Native Web knows only the older name of the prop above.
          blurOnSubmit={false}
          value={typed ?? props.restingText}
          onChangeText={(text) => {
            type(text);
            show();
          }}
          onPress={show}
          onKeyPress={(event) => onKey(event as unknown as KeyEvent)}
          onSubmitEditing={() => open && current && pick(current.value)}
          onBlur={() => {
            leave();
            props.onBlur?.();
          }}
          right={
            <View {...caret} style={styles.end}>
              {loading ? <Loading size="sm" /> : <Icon icon={CaretDownIcon} size="sm" color="secondary" />}
            </View>
          }
          testID={props.testID}
        />
      </View>
      {open ? (
        <ComboboxList
          {...{ id, options, chosen, multiple, active, more }}
          label={accessibilityLabel ?? field?.label}
          anchor={box}
          empty={loading ? strings.loading : strings.noMatches}
          onPick={pick}
          onClose={close}
        />
      ) : null}
      {props.children}
      <SpokenText>
        {open && !loading
          ? options.length > 0
            ? (more ?? strings.matches(options.length))
            : strings.noMatches
          : undefined}
      </SpokenText>
    </View>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing } }) => ({
  root: { gap: spacing.p4 },
  end: { alignSelf: 'stretch', justifyContent: 'center', paddingStart: spacing.p12, paddingEnd: spacing.p16 },
}));
