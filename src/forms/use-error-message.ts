import { useCallback } from 'react';
import type { HaversackError } from '../errors.ts';
import { has } from '../schema/values.ts';
import { DEFAULT_MESSAGE } from './issue-text.ts';
import { english } from './text/english.ts';
import { useFormText } from './text/use-form-text.ts';
import type { TextKey } from './text/use-form-text.ts';

/** Turns a failure into a sentence for the user, in their language. An error's own `message` is for developers. */
export function useErrorMessage(): (error: unknown) => string {
  const { text, message } = useFormText();
  return useCallback(
    (error) => {
      const { code = '', issues } = (error ?? {}) as Partial<HaversackError>;
      const wholeRecord = issues?.find((issue) => issue.path === '' && issue.message !== DEFAULT_MESSAGE);
      if (wholeRecord) return message(wholeRecord.message);
      return text(has(english.error, code) ? (`error.${code}` as TextKey) : 'error.unknown');
    },
    [text, message],
  );
}
