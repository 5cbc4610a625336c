import { CheckIcon } from 'phosphor-react-native/src/icons/Check';
import type { ReactElement } from 'react';
import { Platform, Pressable, View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Divider } from '../atoms/divider.tsx';
import { Icon } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { onWeb } from '../behaviour/on-web.ts';
import { useListKeys } from '../behaviour/use-list-keys.ts';
import type { MenuItem } from '../props/menu-item.ts';
import { choiceStyles } from './choice-styles.ts';
import { rowStyles } from './row.tsx';

interface MenuListProps {
  label: string;
  items: readonly (MenuItem | 'separator')[];
  /** Which end takes the focus. */
  from: 'first' | 'last';
  onPick(item: MenuItem): void;
}

function roleOf({ checked }: MenuItem): object {
  if (checked !== undefined)
    return { role: Platform.OS === 'web' ? 'menuitemcheckbox' : 'checkbox', 'aria-checked': checked };
  // VoiceOver gives the menuitem role no trait.
  return { role: Platform.OS === 'ios' ? 'button' : 'menuitem' };
}

/** The items of an open menu. */
export function MenuList({ label, items, from, onPick }: MenuListProps): ReactElement {
  useRestyle();
  const onKeyDown = useListKeys('menuitem');
  const tabStop = items
    .filter((item) => item !== 'separator' && !item.disabled)
    .at(from === 'first' ? 0 : -1);
  return (
    <View role="menu" aria-label={label} {...onWeb({ onKeyDown })}>
      {items.map((item, index) =>
        item === 'separator' ? (
          <Divider key={index} style={styles.separator} />
        ) : (
          <Pressable
            key={index}
            {...roleOf(item)}
            {...onWeb({ tabIndex: item === tabStop ? 0 : -1 })}
            disabled={item.disabled}
            onPress={() => onPick(item)}
            style={({ pressed }) => [
              rowStyles.pressable,
              choiceStyles.row,
              pressed && rowStyles.pressed,
              item.disabled && rowStyles.disabled,
            ]}
          >
            {item.icon ? <Icon icon={item.icon} color={item.destructive ? 'error' : 'secondary'} /> : null}
            <Text weight="medium" color={item.destructive ? 'error' : 'primary'} style={styles.label}>
              {item.label}
            </Text>
            {item.checked ? <Icon icon={CheckIcon} color="accent" weight="bold" /> : null}
          </Pressable>
        ),
      )}
    </View>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing } }) => ({
  separator: { marginVertical: spacing.p4, marginHorizontal: spacing.p12 },
  label: { flexGrow: 1, flexShrink: 1, userSelect: 'none' },
}));
