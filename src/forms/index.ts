'use client';

export { ConflictResolver, type ConflictResolverProps } from './conflict-resolver.tsx';
export { discardDrafts } from './discard-drafts.ts';
export { FieldArray, type FieldArrayProps } from './field-array.tsx';
export { FileField, type FileFieldProps } from './file-field.tsx';
export { FormError, type FormErrorProps } from './form-error.tsx';
export { FormField, type FormFieldProps } from './form-field.tsx';
export { RelationField, type RelationFieldProps } from './relation-field.tsx';
export { schemaResolver } from './schema-resolver.ts';
export { StoredAvatar, type StoredAvatarProps } from './stored-avatar.tsx';
export { StoredImage, type StoredImageProps } from './stored-image.tsx';
export { SubmitButton, type SubmitButtonProps } from './submit-button.tsx';
export { SyncIndicator, type SyncIndicatorProps } from './sync-indicator.tsx';
export type { FormText } from './text/english.ts';
export { useAction, type Action } from './use-action.ts';
export { useErrorMessage } from './use-error-message.ts';
export { useRecordForm, type RecordForm, type RecordFormOptions } from './use-record-form.ts';
