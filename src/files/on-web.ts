import { webFileHost } from '../platform/web/file-host.ts';
import { FileRoom, type OpenFiles } from './file-room.ts';

export const openFiles: OpenFiles = (options) => FileRoom.open(webFileHost, options);
