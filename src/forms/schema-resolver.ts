import { get, set } from 'react-hook-form';
import type { FieldErrors, FieldValues, Resolver } from 'react-hook-form';
import type { z } from 'zod';
import { toSchemaInput } from './form-values.ts';
import { DEFAULT_MESSAGE } from './issue-text.ts';
import type { IssueError, IssueFacts } from './issue-text.ts';

/** Where the error of a rule without a `path` goes. react-hook-form lets a form submit despite errors under `root`. */
export const WHOLE_RECORD = 'wholeRecord';

/** A react-hook-form resolver for a Zod schema. It takes an empty input for an absent value, and its errors translate. */
export function schemaResolver<Input extends FieldValues, Output>(
  schema: z.ZodType<Output, Input>,
): Resolver<Input, unknown, Output> {
  return async (values, _context, { names = [] }) => {
    const result = await schema.safeParseAsync(toSchemaInput(schema, values, names), {
      error: () => DEFAULT_MESSAGE,
      reportInput: true,
    });
    if (result.success) return { values: result.data, errors: {} };

    const errors: FieldErrors<Input> = {};
    for (const issue of result.error.issues) {
      const path = issue.path.join('.') || WHOLE_RECORD;
      // A fault in one tag belongs to the input that holds all the tags.
      const name = names.includes(path as never)
        ? path
        : (names.find((shown) => path.startsWith(`${shown}.`)) ?? path);
      const literal = issue.code === 'invalid_value' && issue.values.length === 1;
      const facts = { ...issue, ...(literal && { expected: 'literal' }) } as IssueFacts;
      if (!get(errors, name))
        set(errors, name, { type: issue.code, message: issue.message, issue: facts } satisfies IssueError);
    }
    return { values: {}, errors };
  };
}

/** The errors in react-hook-form's tree, each with its field's name. */
export function listErrors(errors: unknown, path = ''): [string, IssueError][] {
  if (typeof errors !== 'object' || errors === null) return [];
  // An app's own `setError` may give a message and no type.
  const { type, message } = errors as IssueError;
  if (typeof type === 'string' || typeof message === 'string') return [[path, errors as IssueError]];
  return Object.entries(errors).flatMap(([key, below]) => listErrors(below, path ? `${path}.${key}` : key));
}
