import { SignJWT } from 'jose';
import { HaversackError } from '../errors.ts';
import { isPlainText } from '../protocol/limits.ts';

export interface SignTokenOptions {
  secret: string | Uint8Array;
  userId: string;
  /** A span such as '15m', '1h' or '30d', or a number of seconds. One hour unless given. */
  expiresIn?: string | number | undefined;
  issuer?: string | undefined;
  audience?: string | undefined;
}

export function secretBytes(secret: unknown): Uint8Array {
  const bytes = typeof secret === 'string' ? new TextEncoder().encode(secret) : secret;
  if (bytes instanceof Uint8Array && bytes.length > 0) return bytes;
  throw new HaversackError(
    'invalid-argument',
    'The secret is missing or empty. Make one with `openssl rand -hex 32`, and keep it out of the app.',
  );
}

/** Signs a token that a server with the same secret accepts. For backends and development, never for an app. */
export async function signToken(options: SignTokenOptions): Promise<string> {
  const { userId, expiresIn = '1h', issuer, audience } = options;
  const secret = secretBytes(options.secret);
  if (!isPlainText(userId)) {
    throw new HaversackError('invalid-argument', 'userId must be text of 1 to 512 characters.');
  }
  const token = new SignJWT({ sub: userId, iss: issuer, aud: audience })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuedAt();
  try {
    token.setExpirationTime(
      typeof expiresIn === 'number' ? Math.floor(Date.now() / 1000) + expiresIn : expiresIn,
    );
  } catch (cause) {
    throw new HaversackError(
      'invalid-argument',
      `"${expiresIn}" is not a span of time. Write it like 15m, 1h or 30d.`,
      { cause },
    );
  }
  return token.sign(secret);
}
