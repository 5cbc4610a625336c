import Constants from 'expo-constants';
import { HaversackError } from 'haversack';
import { Platform } from 'react-native';

const TIMEOUT_MS = 20_000;

/** The exported site talks to the server that served it. In development, that is port 3000 of the machine that runs Metro. */
function findServer(): string {
  if (process.env.EXPO_PUBLIC_SERVER_URL) return process.env.EXPO_PUBLIC_SERVER_URL.replace(/\/$/, '');
  if (Platform.OS === 'web' && !__DEV__) return location.origin;
  return `http://${Constants.expoConfig?.hostUri?.split(':')[0] ?? 'localhost'}:3000`;
}

export const SERVER_URL = findServer();

/** A refusal carries the server's own code as its `cause`. */
export async function callServer<Answer>(path: string, token?: string, body: object = {}): Promise<Answer> {
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), TIMEOUT_MS);
  let response: Response;
  let answer: Answer & { code?: string };
  try {
    response = await fetch(`${SERVER_URL}/api/${path}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      body: JSON.stringify(body),
      credentials: 'omit',
      signal: timeout.signal,
    });
    answer = await response.json();
  } catch (cause) {
    throw new HaversackError('offline', `${SERVER_URL} did not answer.`, { cause });
  } finally {
    clearTimeout(timer);
  }
  if (response.ok) return answer;
  const { status } = response;
  const code =
    status === 401
      ? 'unauthorized'
      : status === 429
        ? 'rate-limited'
        : status < 500
          ? 'validation'
          : 'server-error';
  throw new HaversackError(code, `The server answered ${path} with ${status}.`, { cause: answer.code });
}
