import { expoFileHost, removeFiles } from '../platform/expo/file-host.ts';
import { alsoRemove } from '../platform/expo/remove.ts';
import type { FileField } from '../schema/file-field.ts';
import { FileRoom, type OpenFiles } from './file-room.ts';

const openFiles: OpenFiles = (options) => FileRoom.open(expoFileHost, options);

/** A phone's bundle is one file, so there is nothing to load later. */
export function filesOnExpo(): FileField['load'] {
  alsoRemove.add(removeFiles);
  return async () => ({ openFiles });
}
