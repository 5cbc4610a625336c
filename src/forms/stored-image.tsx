import type { ReactElement } from 'react';
import { useGivenOrProvided } from '../react/database-provider.tsx';
import type { AnyDatabase } from '../react/database-provider.tsx';
import { useFile } from '../react/use-file.ts';
import type { FileRef } from '../schema/file-field.ts';
import { Image } from '../ui/atoms/image.tsx';
import type { ImageProps } from '../ui/index.ts';
import { useTransfer } from './use-transfer.ts';
import type { Transfer } from './use-transfer.ts';

export interface StoredImageProps extends Omit<ImageProps, keyof Transfer> {
  /** The value of a `file()` field. */
  file: FileRef | null | undefined;
  /** The `DatabaseProvider`'s by default. */
  db?: AnyDatabase;
}

/** An Image of a record's file, which is downloaded if need be. */
export function StoredImage({ file, db: given, ...rest }: StoredImageProps): ReactElement {
  const db = useGivenOrProvided(given);
  const transferOf = useTransfer(db);
  return <Image {...rest} {...transferOf(useFile(file, db))} />;
}
