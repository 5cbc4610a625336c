// The part of the `haversack` entry point that is the same on every platform.

export { type ErrorCode, HaversackError, type ValidationIssue } from '../errors.ts';
export type { FileOptions, FileSchema } from '../files/file-field.ts';
export type { AddFileOptions, Files, FileSource, FileState, FileStatus } from '../files/types.ts';
export { assistedMerge, type AssistedMergeOptions, type MergeQuestion } from '../merge/assisted.ts';
export { positionBetween } from '../merge/position.ts';
export type { RecordLimits } from '../protocol/limits.ts';
export type { Role } from '../protocol/wire.ts';
export {
  collection,
  type CollectionDefinition,
  type CollectionOptions,
  type ConflictSides,
  type ConflictStrategy,
} from '../schema/collection.ts';
export { defineSchema, type Migration, type Schema } from '../schema/define-schema.ts';
export type { AggregateGroup, AggregateQuery } from '../schema/aggregate-types.ts';
export type { FileRef } from '../schema/file-field.ts';
export type { Include, RecordSync, RecordWith } from '../schema/include-types.ts';
export type { MergeAssistant, MergeRule } from '../schema/merge-rules.ts';
export type { Filter, Query } from '../schema/query-types.ts';
export type { InputOf, ListedRecordOf, PatchOf, RecordOf, UpsertOf } from '../schema/record-types.ts';
export type { RelatedCollection, RelatedCollections } from '../schema/relation-types.ts';
export type { UnionSchema } from '../schema/union-types.ts';
export type { OrderBy, Where } from '../schema/where-types.ts';
export type { AuditEntry } from '../store/commit/audit.ts';
export type { SyncOptions } from '../sync/options.ts';
export type { SyncState, SyncStatus } from '../sync/status.ts';
export type { CheckReport } from './check.ts';
export type {
  Collection,
  ImportOptions,
  ImportResult,
  RecordImportOptions,
  TransactionCollection,
} from './collection.ts';
export type { Conflict } from './conflicts/describe.ts';
export type { Database, Transaction, Undoable } from './database.ts';
export { deriveKey, type DeriveKeyOptions } from './derive-key.ts';
export type { KeyStore } from './keys.ts';
export { configFromEnv, type StorageConfig } from './manager/config-from-env.ts';
export type { StorageEvent, StorageManager, StorageManagerOptions } from './manager/storage-manager.ts';
export type { DatabaseOptions } from './options.ts';
export type { Rejection } from './rejections.ts';
export type { SetAsideRecord } from './set-aside.ts';
export type { Space, SpaceMember } from './spaces.ts';
export type { DatabaseStats } from './stats.ts';
