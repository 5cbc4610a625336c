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
