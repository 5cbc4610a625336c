import type { ServiceContext } from '../service/context.ts';
import { type AdminSpaces, createAdminSpaces } from './admin-spaces.ts';
import { type EraseOptions, type EraseReport, eraseUser } from './erase-user.ts';
import { exportUser, type UserExport } from './export-user.ts';
import { prune, type PruneOptions, type PruneReport } from './prune.ts';

/** The part of `admin` that needs no schema. */
export interface Upkeep {
  readonly spaces: AdminSpaces;
  /** What the server holds of a user. */
  exportUser(userId: string): Promise<UserExport>;
  /** Erases the user's personal space, and removes them from the others. Their devices drop their copies. */
  eraseUser(userId: string, options?: EraseOptions): Promise<EraseReport>;
  /** Drops the tombstones, commits and receipts from before that many days ago. */
  prune(options: PruneOptions): Promise<PruneReport>;
}

export function createUpkeep(context: ServiceContext): Upkeep {
  return {
    spaces: createAdminSpaces(context),
    exportUser: exportUser.bind(null, context),
    eraseUser: eraseUser.bind(null, context),
    prune: prune.bind(null, context),
  };
}
