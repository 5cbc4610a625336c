/** Where a file stands. These are the states of `useFile`. */
export type TransferState =
  'loading' | 'waiting' | 'downloading' | 'unsent' | 'uploading' | 'ready' | 'failed';

export interface TransferProps {
  /** Where the file stands. All but `ready` are shown, and told to screen readers. @default 'ready' */
  state?: TransferState;
  /** From 0 to 1, while it is downloading or uploading. */
  progress?: number;
  /** Says why it has `failed`, in place of the built-in words. */
  errorMessage?: string;
}

/** A file in a FileInput. One that the user has just picked has a `blob` on the web, and a `uri` on a device. */
export interface FileItem extends TransferProps {
  /** Tells it from the others. */
  id: string;
  name: string;
  /** Such as `image/jpeg`. Empty if it is not known. */
  type: string;
  /** In bytes. */
  size?: number;
  uri?: string;
  blob?: Blob;
}
