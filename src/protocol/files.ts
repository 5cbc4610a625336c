import { fingerprint } from './space-id.ts';

// A file travels in parts. Part 0 is its manifest, and the others hold its bytes. docs/protocol.md has the format.

/** A sealed part still passes a proxy that takes 1 MiB, as nginx does by default. */
export const PART_BYTES = 1_000_000;
export const HASH_BYTES = 32;
export const SIZE_BYTES = 8;
/** What encryption adds to each part. */
export const TAG_BYTES = 16;
export const DEFAULT_FILE_BYTES: number = 200 * 1024 * 1024;
/** The manifest of a larger file would not fit one part. */
export const MAX_FILE_BYTES = 30_000_000_000;

/** Each names a part as `<space>/<name>/<number>`. */
export const UPLOAD_HEADER = 'haversack-upload';
export const DOWNLOAD_HEADER = 'haversack-download';
/** With an upload: the part's SHA-256 in hex. */
export const HASH_HEADER = 'haversack-hash';
/** With a download: the last answer was damaged, so the server checks what it holds. */
export const RECHECK_HEADER = 'haversack-recheck';
export const PART_TYPE = 'application/octet-stream';

export const ID_PREFIX = 'file1-';
/** The prefix, 16 random bytes, and the SHA-256 of the manifest. */
export const FILE_ID = /^file1-[0-9a-f]{96}$/;
export const FILE_NAME = /^[0-9a-f]{32}$/;
/** Follows the ciphertext of an encrypted field, and is followed by the names of the files in it. */
export const FILES_MARK = '.files';
/** In a record's text: an id, or an encrypted field's list of names. Postgres reads this pattern too. */
export const MENTION = 'file1-[0-9a-f]{96}|[.]files(?:-[0-9a-f]{32})+';
/** An encrypted field that does not say which files it holds, as an app that knows no files writes it. */
export const UNMARKED = '"~x1[.][0-9a-f]{16}[.][^".]*"';

export function partCount(size: number): number {
  return Math.ceil(size / PART_BYTES);
}

/** Before sealing. */
export function partLength(size: number, part: number): number {
  if (part === 0) return SIZE_BYTES + HASH_BYTES * partCount(size);
  return Math.min(PART_BYTES, size - (part - 1) * PART_BYTES);
}

/** What the server calls a file. A sealed file's id is its key, which this does not give away. */
export function fileName(id: string, sealed: boolean): string {
  return fingerprint(`${sealed ? 'sealed' : 'plain'} ${id}`);
}

export function mayMention(text: string): boolean {
  return text.includes(ID_PREFIX) || text.includes(`${FILES_MARK}-`);
}

export function mentionsIn(text: string): string[] {
  return mayMention(text) ? (text.match(new RegExp(MENTION, 'g')) ?? []) : [];
}

export function idsIn(text: string): string[] {
  return [...new Set(mentionsIn(text).filter((mention) => mention.startsWith(ID_PREFIX)))];
}

/** The names that one match of `MENTION` stands for. */
export function namesOf(mention: string): string[] {
  return mention.startsWith(ID_PREFIX) ? [fileName(mention, false)] : mention.split('-').slice(1);
}
