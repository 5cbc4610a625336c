import type { Strings } from '../../theme/index.ts';
import { share } from '../behaviour/snap.ts';
import type { TransferProps } from '../props/file-props.ts';

export const isMoving = ({ state }: TransferProps): boolean =>
  state === 'downloading' || state === 'uploading';

/** Undefined when there is nothing to report. */
export function stateWords(
  transfer: TransferProps & { uri?: string },
  strings: Required<Strings>,
): string | undefined {
  const { state = 'ready', errorMessage, uri } = transfer;
  return {
    loading: strings.loading,
    waiting: strings.fileWaiting,
    downloading: strings.downloading,
    unsent: strings.fileUnsent,
    uploading: strings.uploading,
    ready: undefined,
    failed: errorMessage ?? (uri ? strings.fileNotSent : strings.fileNotLoaded),
  }[state];
}

export function percentWords(transfer: TransferProps, locale: string): string | undefined {
  if (!isMoving(transfer) || transfer.progress === undefined) return undefined;
  return new Intl.NumberFormat(locale, { style: 'percent' }).format(share(transfer.progress, 0, 1));
}
