import { setTimeout as sleep } from 'node:timers/promises';
import { createRemoteJWKSet, errors, jwtVerify, type JWTVerifyGetKey, type JWTVerifyOptions } from 'jose';
import { HaversackError } from '../errors.ts';
import { isPlainText } from '../protocol/limits.ts';
import { secretBytes } from './sign-token.ts';
import { UnavailableError } from './unavailable-error.ts';

/** Tokens signed with a shared secret (HS256, HS384 or HS512). */
export interface SecretAuth {
  secret: string | Uint8Array;
  issuer?: string | undefined;
  audience?: string | undefined;
}

/** Tokens signed by an identity provider that publishes its keys. */
export interface JwksAuth {
  jwksUrl: string | URL;
  issuer: string;
  /** Null accepts any audience, for providers whose tokens name none. */
  audience: string | string[] | null;
}

export interface Identity {
  userId: string;
  /** When the token ends, in milliseconds since 1970. */
  expiresAt: number;
}

export type Authenticate = (token: unknown) => Promise<Identity>;

const CACHE_MS = 30_000;
const CACHE_SIZE = 10_000;
const REFETCH_MS = 1000;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

function misconfigured(message: string): never {
  throw new HaversackError('invalid-argument', message);
}

function remoteKeys({ jwksUrl, issuer, audience }: JwksAuth): JWTVerifyGetKey {
  const url = URL.canParse(String(jwksUrl)) ? new URL(jwksUrl) : undefined;
  if (!url || !(url.protocol === 'https:' || (url.protocol === 'http:' && LOOPBACK.test(url.hostname)))) {
    misconfigured('auth.jwksUrl must be an https:// URL. Plain HTTP is accepted only for loopback.');
  }
  if (!issuer || (!audience && audience !== null)) {
    misconfigured('auth.jwksUrl needs an issuer and an audience, or tokens meant for other apps would pass.');
  }
  const keys = createRemoteJWKSet(url, { cooldownDuration: REFETCH_MS });
  return async (header, token) => {
    try {
      const recentlyFetched = keys.coolingDown;
      return await keys(header, token).catch(async (error: unknown) => {
        if (!recentlyFetched || !(error instanceof errors.JWKSNoMatchingKey)) throw error;
        // The key may be newer than our copy of the set. Wait until that may be fetched again.
        await sleep(REFETCH_MS + 10);
        return keys(header, token);
      });
    } catch (error) {
      const tokensFault = [
        errors.JWKSNoMatchingKey,
        errors.JWKSMultipleMatchingKeys,
        errors.JOSENotSupported,
      ];
      if (tokensFault.some((type) => error instanceof type)) throw error;
      throw new UnavailableError('key set', error);
    }
  };
}

function keysAndRules(auth: SecretAuth | JwksAuth): [JWTVerifyGetKey, JWTVerifyOptions] {
  const { secret, jwksUrl } = (auth ?? {}) as Partial<SecretAuth & JwksAuth>;
  if ((secret === undefined) === (jwksUrl === undefined)) {
    misconfigured(
      '`auth` must be either { secret } or { jwksUrl, issuer, audience }. There is no default secret.',
    );
  }
  const rules = { issuer: auth.issuer, audience: auth.audience ?? undefined, requiredClaims: ['sub', 'exp'] };
  if (jwksUrl !== undefined) return [remoteKeys(auth as JwksAuth), rules];
  const bytes = secretBytes(secret);
  return [() => bytes, { ...rules, algorithms: ['HS256', 'HS384', 'HS512'] }];
}

function refusal(error: unknown): Error {
  if (error instanceof UnavailableError) return error;
  let cause = 'is not signed with a key that this server accepts';
  if (error instanceof errors.JWTExpired) cause = 'has expired';
  if (error instanceof errors.JWTClaimValidationFailed)
    cause = `has a missing or wrong "${error.claim}" claim`;
  return new HaversackError('unauthorized', `The token ${cause}. Sign in again for a new one.`);
}

export function createAuthenticator(auth: SecretAuth | JwksAuth): Authenticate {
  const [keys, rules] = keysAndRules(auth);
  const verified = new Map<string, { identity: Identity; until: number }>();

  return async (token) => {
    if (typeof token !== 'string' || token === '') {
      throw new HaversackError(
        'unauthorized',
        'The request has no token. Send "Authorization: Bearer <token>".',
      );
    }
    const cached = verified.get(token);
    if (cached && Date.now() < cached.until) return cached.identity;
    verified.delete(token);

    const { payload } = await jwtVerify(token, keys, rules).catch((error: unknown) => {
      throw refusal(error);
    });
    if (!isPlainText(payload.sub)) {
      throw new HaversackError(
        'unauthorized',
        'The token\'s "sub" claim must be a user id of 1 to 512 characters.',
      );
    }
    const identity = { userId: payload.sub, expiresAt: payload.exp! * 1000 };
    if (verified.size >= CACHE_SIZE) verified.delete(verified.keys().next().value!);
    verified.set(token, { identity, until: Math.min(identity.expiresAt, Date.now() + CACHE_MS) });
    return identity;
  };
}
