import type { ReactElement } from 'react';
import { ErrorMessage } from '../ui/parts/error-message.tsx';
import { useErrorMessage } from './use-error-message.ts';

export interface FormErrorProps {
  /** Such as `useRecordForm`'s `error`. Without one, nothing is shown. */
  error: unknown;
}

/** Shows and announces a failure that belongs to no one field. */
export function FormError({ error }: FormErrorProps): ReactElement | null {
  const describe = useErrorMessage();
  return error ? <ErrorMessage>{describe(error)}</ErrorMessage> : null;
}
