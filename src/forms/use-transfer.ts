import type { AnyDatabase } from '../react/database-provider.tsx';
import type { UseFileResult } from '../react/use-file.ts';
import { useStrings } from '../theme/index.ts';
import type { TransferProps } from '../ui/props/file-props.ts';

export type Transfer = TransferProps & { uri?: string };

/** Gives the function that turns a file's status into the props of Image, Avatar and FileInput. */
export function useTransfer(db: AnyDatabase): (status: UseFileResult) => Transfer {
  const strings = useStrings();
  // With no server, a file is neither on its way to one nor to be expected from one.
  const alone = db.sync.status.state === 'disabled';
  return ({ state, uri, progress, error }) => {
    if (state === 'none' || (alone && state === 'unsent')) return { uri, state: 'ready' };
    if (alone && state === 'waiting') return { state: 'failed' };
    const reasons: Record<string, string> = {
      'too-large': strings.fileTooLargeToSend,
      'storage-full': strings.deviceFull,
    };
    return { state, uri, progress, errorMessage: error && reasons[error.code] };
  };
}
