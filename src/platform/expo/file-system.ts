import type * as FileSystem from 'expo-file-system';
import { HaversackError } from '../../errors.ts';

declare const require: (name: string) => unknown;

/** Metro takes a `require` inside `try` as optional, so an app with no files bundles without this package. */
export function fileSystem(): typeof FileSystem {
  try {
    return require('expo-file-system') as typeof FileSystem;
  } catch (cause) {
    const message =
      'Files need expo-file-system. Run `npx expo install expo-file-system`, and build the app again.';
    throw new HaversackError('unsupported', message, { cause });
  }
}
