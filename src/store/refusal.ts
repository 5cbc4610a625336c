import { type ErrorCode, HaversackError } from '../errors.ts';

/** For a `catch`: why the engine refused a write. A failure of the storage, or a bug, is no refusal and is thrown on. */
export function refusalOf(error: unknown): ErrorCode {
  if (!(error instanceof HaversackError) || error.code.startsWith('storage') || error.code === 'closed')
    throw error;
  return error.code;
}
