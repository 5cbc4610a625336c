import { HaversackError } from '../errors.ts';
import { signToken } from '../server/sign-token.ts';

export interface TokenFlags {
  user?: string;
  secret?: string;
  expiresIn: string;
  issuer?: string;
  audience?: string;
}

/** Prints the token alone, so that a shell can capture it. */
export async function token({ user, secret, expiresIn, issuer, audience }: TokenFlags): Promise<void> {
  if (!user) throw new HaversackError('invalid-argument', 'Name the user, as in: haversack token alice');
  if (!secret) {
    throw new HaversackError(
      'invalid-argument',
      "Set HAVERSACK_SECRET to the server's secret, or pass --secret.",
    );
  }
  const span = /^\d+$/.test(expiresIn) ? Number(expiresIn) : expiresIn;
  console.log(await signToken({ secret, userId: user, expiresIn: span, issuer, audience }));
}
