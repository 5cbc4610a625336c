import type { FileStatus } from '../src/files/types.ts';
import type { AnyDatabase } from '../src/react/database-provider.tsx';
import type { FileRef } from '../src/schema/file-field.ts';

const HILLS = `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="300">
<path d="M0 0h400v300H0z" fill="#bfe0f5"/><circle cx="270" cy="95" r="34" fill="#ffd166"/>
<path d="M0 210Q110 90 240 200T400 180V300H0z" fill="#6aa87a"/><path d="M0 260Q200 170 400 250V300H0z" fill="#3d7a57"/></svg>`;

export const hills = `data:image/svg+xml;base64,${btoa(HILLS)}`;

export const storedFile = (digit: number, name: string, type: string, size: number): FileRef => ({
  id: `file1-${String(digit).repeat(96)}`,
  name,
  type,
  size,
});

export const arrived = storedFile(1, 'hills.jpg', 'image/jpeg', 2_400_000);
export const awaited = storedFile(2, 'valley.jpg', 'image/jpeg', 1_800_000);

const uris = new Map([[arrived.id, hills]]);

/** Storybook opens no database, so this answers what the components ask about files. */
export const filesDatabase = {
  sync: { status: { state: 'idle' } },
  files: {
    async add(blob: File) {
      const id = `file1-${String(uris.size).padStart(96, '0')}`;
      uris.set(id, hills);
      return { id, name: blob.name, type: blob.type, size: blob.size };
    },
    watch({ id }: FileRef, listener: (status: Partial<FileStatus>) => void) {
      listener(uris.has(id) ? { state: 'ready', uri: uris.get(id) } : { state: 'waiting' });
      return () => undefined;
    },
  },
} as unknown as AnyDatabase;
