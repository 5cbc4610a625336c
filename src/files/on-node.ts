import { nodeFileHost } from '../platform/node/file-host.ts';
import { FileRoom, type OpenFiles } from './file-room.ts';

export const openFiles: OpenFiles = (options) => FileRoom.open(nodeFileHost, options);
