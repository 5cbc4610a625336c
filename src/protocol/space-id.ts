import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';

/** The id by which each user names their own space. */
export const PERSONAL_SPACE = 'personal';

export const SHARED_SPACE_ID = /^[0-9a-f]{32}-[0-9a-f]{32}$/;

/** 32 hex digits that stand for `text`. */
export function fingerprint(text: string): string {
  return bytesToHex(sha256(utf8ToBytes(text))).slice(0, 32);
}

/** The id starts with its creator's fingerprint, so nobody else can claim it on a wiped server. */
export function sharedSpaceId(creator: string, randomHex: string): string {
  return `${fingerprint(creator)}-${randomHex}`;
}

export function isCreatorOf(spaceId: string, userId: string): boolean {
  return SHARED_SPACE_ID.test(spaceId) && spaceId.startsWith(fingerprint(userId));
}
