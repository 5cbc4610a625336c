import { get, set } from 'react-hook-form';
import type { Resolver } from 'react-hook-form';
import type { Fields } from '../schema/values.ts';
import { DEFAULT_MESSAGE } from './issue-text.ts';
import type { IssueError } from './issue-text.ts';

/** Adds an error at each path where the user sees a file that a save would not store. */
export function withMissingFiles(resolver: Resolver<Fields>, missing: () => string[]): Resolver<Fields> {
  return async (values, context, options) => {
    const result = await resolver(values, context, options);
    const paths = missing();
    if (paths.length === 0) return result;
    const errors = { ...result.errors };
    for (const path of paths) {
      // One file of a list belongs to the input that holds them all.
      const name = options.names?.find((shown) => shown === path.replace(/\.\d+$/, '')) ?? path;
      const error: IssueError = { type: 'file', message: DEFAULT_MESSAGE, issue: { code: 'missing_file' } };
      if (!get(errors, name)) set(errors, name, error);
    }
    return { values: {}, errors };
  };
}
