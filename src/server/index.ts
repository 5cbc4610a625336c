export type { AdminSpaceInfo } from './admin/admin-spaces.ts';
export type { EraseReport } from './admin/erase-user.ts';
export type { UserExport } from './admin/export-user.ts';
export type { PruneReport } from './admin/prune.ts';
export type {
  Admin,
  AdminCollection,
  AdminQuery,
  AdminRecord,
  AdminSpace,
  AdminTransaction,
  SealedValue,
} from './admin/types.ts';
export type { AuditEvent } from './audit.ts';
export type { ChangeListener, RecordChange, WebhookOptions } from './changes/types.ts';
export { createSyncServer, type SyncServer, type SyncServerOptions } from './create-sync-server.ts';
export type { ServerLimits } from './limits.ts';
export type { Authorize, AuthorizeRequest } from './service/context.ts';
export { signToken, type SignTokenOptions } from './sign-token.ts';
