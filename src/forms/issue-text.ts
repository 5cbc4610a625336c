import type { FieldError } from 'react-hook-form';
import type { FormText } from './text/english.ts';
import type { FormTranslator } from './text/use-form-text.ts';

/** The parts of a Zod issue that choose its wording. */
export interface IssueFacts {
  readonly code: string;
  readonly input?: unknown;
  readonly origin?: string | undefined;
  readonly expected?: string | undefined;
  readonly format?: string | undefined;
  readonly inclusive?: boolean | undefined;
  readonly minimum?: number | bigint | Date;
  readonly maximum?: number | bigint | Date;
  readonly divisor?: number;
}

/** A field's error from `schemaResolver`. Without a message of the app's, the issue decides what is said. */
export interface IssueError extends FieldError {
  issue?: IssueFacts;
}

type IssueKey = keyof FormText['issue'];

/** What `schemaResolver` has Zod say where the schema gives no message. */
export const DEFAULT_MESSAGE = 'haversack:issue.invalid';

const FORMATS: Record<string, IssueKey> = {
  email: 'email',
  url: 'url',
  date: 'date',
  number: 'number',
  int: 'integer',
};

function keyOf({ code, input, origin, expected, format, inclusive, minimum }: IssueFacts): IssueKey {
  if (code === 'invalid_value') return expected === 'literal' ? 'required' : 'choose';
  if (code === 'missing_file') return 'missingFile';
  if (code === 'not_multiple_of') return 'multipleOf';
  if (code !== 'too_small' && code !== 'too_big') {
    const blank = input === undefined || input === null || input === '';
    return blank && code !== 'custom' ? 'required' : (FORMATS[format ?? expected ?? ''] ?? 'invalid');
  }
  const small = code === 'too_small';
  if (origin === 'string') return !small ? 'maxLength' : minimum === 1 ? 'required' : 'minLength';
  if (origin === 'array' || origin === 'set') return small ? 'minItems' : 'maxItems';
  if (origin === 'date') return small ? 'notBefore' : 'notAfter';
  if (inclusive === false) return small ? 'above' : 'below';
  return small ? 'atLeast' : 'atMost';
}

/** Another resolver, such as `zodResolver`, keeps only the code and Zod's English. This reads the facts back. */
function factsFromZodEnglish({ type, message = '' }: FieldError, input: unknown): IssueFacts | undefined {
  const size = /^Too (?:small|big): expected (\w+) to (?:have|be) [<>](=?)(-?[\d.]+)/.exec(message);
  if (size) {
    const limit = { [type === 'too_small' ? 'minimum' : 'maximum']: Number(size[3]) };
    return { code: type, origin: size[1], inclusive: size[2] === '=', ...limit };
  }
  const invalid =
    /^Invalid (?:input$|(?:input|option): expected (\w*)|(email) address$|(URL)$|ISO (date)$)/.exec(message);
  return invalid ? { code: type, input, format: invalid.slice(1).find(Boolean)?.toLowerCase() } : undefined;
}

export function issueText(
  error: IssueError,
  value: unknown,
  { text, message, format }: FormTranslator,
): string {
  const guessed = error.issue ? undefined : factsFromZodEnglish(error, value);
  const facts = error.issue ?? guessed;
  const bound = facts?.minimum ?? facts?.maximum ?? facts?.divisor;
  const values =
    bound === undefined ? {} : { limit: format(facts?.origin === 'date' ? new Date(Number(bound)) : bound) };
  if (error.message && error.message !== DEFAULT_MESSAGE && !guessed) return message(error.message, values);
  return text(`issue.${keyOf(facts ?? { code: error.type, input: value })}`, values);
}
