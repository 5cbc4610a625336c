import { ArrowsClockwiseIcon } from 'phosphor-react-native/src/icons/ArrowsClockwise';
import { CloudArrowUpIcon } from 'phosphor-react-native/src/icons/CloudArrowUp';
import { CloudCheckIcon } from 'phosphor-react-native/src/icons/CloudCheck';
import { CloudSlashIcon } from 'phosphor-react-native/src/icons/CloudSlash';
import { CloudWarningIcon } from 'phosphor-react-native/src/icons/CloudWarning';
import { DeviceMobileIcon } from 'phosphor-react-native/src/icons/DeviceMobile';
import { PauseIcon } from 'phosphor-react-native/src/icons/Pause';
import type { ReactElement } from 'react';
import { View } from 'react-native';
import { useSyncStatus } from '../react/index.ts';
import { useAnnouncement } from '../ui/behaviour/use-announcement.ts';
import { Chip } from '../ui/atoms/chip.tsx';
import type { ChipProps } from '../ui/index.ts';
import { useFormText } from './text/use-form-text.ts';

export type SyncIndicatorProps = Pick<ChipProps, 'size' | 'variant' | 'onPress' | 'style' | 'testID'>;

const LOOKS = {
  disabled: { icon: DeviceMobileIcon, colorScheme: 'neutral' },
  idle: { icon: CloudCheckIcon, colorScheme: 'success' },
  waiting: { icon: CloudArrowUpIcon, colorScheme: 'info' },
  syncing: { icon: ArrowsClockwiseIcon, colorScheme: 'info' },
  offline: { icon: CloudSlashIcon, colorScheme: 'warning' },
  paused: { icon: PauseIcon, colorScheme: 'neutral' },
  error: { icon: CloudWarningIcon, colorScheme: 'error' },
} as const;

/** The sync state of the `DatabaseProvider`'s database, in words, with the number of unsent records and files. */
export function SyncIndicator({ style, testID, ...chip }: SyncIndicatorProps): ReactElement {
  const { state, pending: records, pendingFiles, lastSyncedAt } = useSyncStatus();
  const pending = records + pendingFiles;
  const { text, format } = useFormText();
  const shown = state === 'idle' && (pending > 0 || !lastSyncedAt) ? 'waiting' : state;
  const name = text(`sync.${shown}`);
  const label =
    pending > 0 && state !== 'disabled'
      ? text('sync.withPending', { state: name, pending: format(pending) })
      : name;

  // Every write passes through "syncing" and "up to date". Only trouble is worth interrupting for.
  const trouble = state === 'offline' || state === 'error';
  useAnnouncement(trouble ? name : undefined);
  return (
    <View role="status" aria-live={trouble ? 'polite' : 'off'} style={style} testID={testID}>
      <Chip {...LOOKS[shown]} {...chip}>
        {label}
      </Chip>
    </View>
  );
}
