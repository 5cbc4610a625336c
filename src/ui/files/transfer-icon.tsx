import { CloudArrowDownIcon } from 'phosphor-react-native/src/icons/CloudArrowDown';
import { CloudArrowUpIcon } from 'phosphor-react-native/src/icons/CloudArrowUp';
import { WarningCircleIcon } from 'phosphor-react-native/src/icons/WarningCircle';
import type { ReactElement } from 'react';
import { StyleSheet } from '../../theme/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { Spinner } from '../parts/spinner.tsx';
import type { TransferState } from '../props/file-props.ts';

/** Each state has a shape of its own, so that none rests on colour. */
export function TransferIcon({
  state,
  size,
}: {
  state: TransferState;
  size: 'xs' | 'sm' | 'lg';
}): ReactElement | null {
  if (state === 'ready') return null;
  if (state === 'failed') return <Icon icon={WarningCircleIcon} size={size} color="error" weight="fill" />;
  if (state !== 'waiting' && state !== 'unsent') return <Spinner size={size} style={styles.spinner} />;
  const cloud = state === 'waiting' ? CloudArrowDownIcon : CloudArrowUpIcon;
  // An outline is a smudge at the smallest size.
  return <Icon icon={cloud} size={size} color="secondary" weight={size === 'xs' ? 'fill' : undefined} />;
}

const styles = StyleSheet.create(({ colors }) => ({ spinner: { borderColor: colors.text.accent } }));
