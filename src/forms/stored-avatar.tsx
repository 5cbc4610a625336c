import type { ReactElement } from 'react';
import { useGivenOrProvided } from '../react/database-provider.tsx';
import type { AnyDatabase } from '../react/database-provider.tsx';
import { useFile } from '../react/use-file.ts';
import type { FileRef } from '../schema/file-field.ts';
import { Avatar } from '../ui/atoms/avatar.tsx';
import type { AvatarProps } from '../ui/index.ts';
import { useTransfer } from './use-transfer.ts';
import type { Transfer } from './use-transfer.ts';

export interface StoredAvatarProps extends Omit<AvatarProps, keyof Transfer> {
  /** The value of a `file()` field. */
  file: FileRef | null | undefined;
  /** The `DatabaseProvider`'s by default. */
  db?: AnyDatabase;
}

/** An Avatar of a record's file, which is downloaded if need be. */
export function StoredAvatar({ file, db: given, ...rest }: StoredAvatarProps): ReactElement {
  const db = useGivenOrProvided(given);
  const transferOf = useTransfer(db);
  return <Avatar {...rest} {...transferOf(useFile(file, db))} />;
}
