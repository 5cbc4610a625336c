import type { Change } from '../../protocol/wire.ts';
import type { Rejection, ServiceContext } from './context.ts';
import { keyOf } from './inputs.ts';

const LONGEST_MESSAGE = 1000;
const UNPAIRED_SURROGATE = /\p{Surrogate}/gu;

export function bytesOf({ data }: Change): number {
  return data === null ? 0 : Buffer.byteLength(data);
}

/**
 * The text as sent. The one exception is half of a surrogate pair, which has no UTF-8 form and would
 * turn into U+FFFD; its JSON escape stands for the same value.
 */
export function storable({ data }: Change): string | null {
  return data?.replace(UNPAIRED_SURROGATE, (half) => `\\u${half.charCodeAt(0).toString(16)}`) ?? null;
}

/** Works on the text, so that nothing recurses into a record before it is known to be shallow. */
function isDeeperThan(json: string, maxDepth: number): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > maxDepth) return true;
  }
  return false;
}

function isJsonObject(text: string): boolean {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null && !Array.isArray(value);
  } catch {
    return false;
  }
}

function faultOf(
  { limits, validate }: ServiceContext,
  change: Change,
): Omit<Rejection, 'status'> | undefined {
  const { data } = change;
  if (data !== null) {
    if (bytesOf(change) > limits.recordBytes) {
      const message = `${keyOf(change)} is larger than ${limits.recordBytes} bytes. Split it, or keep large files elsewhere.`;
      return { code: 'too-large', message };
    }
    if (isDeeperThan(data, limits.recordDepth)) {
      const message = `${keyOf(change)} is nested more than ${limits.recordDepth} levels deep. Flatten it.`;
      return { code: 'too-large', message };
    }
    if (!isJsonObject(data)) {
      return {
        code: 'validation',
        message: `The data of ${keyOf(change)} must be the text of a JSON object.`,
      };
    }
  }
  return validate?.(change);
}

/** Why a unit cannot be stored, whatever the server holds now. */
export function screenUnit(context: ServiceContext, unit: readonly Change[]): Rejection | undefined {
  for (const change of unit) {
    const fault = faultOf(context, change);
    if (fault)
      return { status: 'rejected', code: fault.code, message: fault.message.slice(0, LONGEST_MESSAGE) };
  }
  return undefined;
}
