import { gunzipSync } from 'node:zlib';
import { parseAddress } from '../../src/server/service/files/parts.ts';
import type { Dice } from './dice.ts';
import { errorReply, type Reply, type RequestName, type SimulatedServer } from './server.ts';
import type { Timeline } from './timeline.ts';

export interface Exchange {
  device: string;
  userId: string;
  name: RequestName;
  input: never;
  /** Undefined unless the server answered with data. */
  answer: never;
  reply: Reply;
}

export interface Wiretap {
  /** A device is sending a request. */
  sent(device: string, name: RequestName, input: never, body: string): void;
  /** The server has just handled a request. */
  served(exchange: Exchange): Promise<void> | void;
  /** An answer is about to reach its device. */
  delivered(exchange: Exchange): void;
  fault(name: string): void;
}

/** Several times what any sound seed needs. Past it, something goes round in circles. */
const MAX_REQUESTS = 6000;

const FAULTS = {
  'request refused': 3,
  'request lost': 1,
  'answer cut off': 5,
  'answer lost': 2,
  'request repeated': 4,
  'request delayed': 3,
  'answer delayed': 4,
  'server crash': 2,
  'captive portal': 1,
  'rate limit': 1,
};

function readRequest(headers: Record<string, string>, body: string | Uint8Array) {
  const way = (['upload', 'download'] as const).find((name) => headers[`haversack-${name}`]);
  if (way) {
    const part = {
      hash: headers['haversack-hash'],
      recheck: 'haversack-recheck' in headers,
      receive: () => body,
    };
    const variables = { ...parseAddress(headers[`haversack-${way}`]!), ...part };
    return { name: way, variables, text: Buffer.from(body).toString('latin1') };
  }
  const text = typeof body === 'string' ? body : String(gunzipSync(body));
  const { operationName: name, variables } = JSON.parse(text);
  return { name, variables, text };
}

/** Carries requests to the server and answers back, badly. Delays put both out of order. */
export class Network {
  /** The share of requests that meet a fault. */
  faultRate = 0;
  /** Devices that will not hear the answer to their next push. */
  readonly jinxed = new Set<string>();
  /** A proxy refuses a push whose records have more characters than this. */
  proxyLimit = Infinity;
  requests = 0;
  private readonly time: Timeline;
  private readonly dice: Dice;
  private readonly server: SimulatedServer;
  private readonly tap: Wiretap | undefined;

  constructor(time: Timeline, dice: Dice, server: SimulatedServer, tap?: Wiretap) {
    this.time = time;
    this.dice = dice;
    this.server = server;
    this.tap = tap;
  }

  /** A token is its user and the moment at which it ends. */
  issueToken(userId: string): string {
    return `${userId}@${this.time.now + (this.faultRate > 0 ? this.dice.between(2000, 120_000) : 86_400_000)}`;
  }

  send(device: string, { headers, body }: RequestInit, alive: () => boolean): Promise<Response> {
    const { time, dice, server, tap } = this;
    const { name, text, variables } = readRequest(
      headers as Record<string, string>,
      body as string | Uint8Array,
    );
    const { client, ...input } = variables;
    if (++this.requests > MAX_REQUESTS)
      time.failure ??= new Error(`The devices sent more than ${MAX_REQUESTS} requests`);
    tap?.sent(device, name, input as never, text);
    const size = input.units?.flat().reduce((sum, { data }) => sum + (data?.length ?? 0), 0) ?? 0;
    const [userId, expiry] = (headers as Record<string, string>)
      .authorization!.slice('Bearer '.length)
      .split('@');
    if (client && userId !== client.userId) throw new Error("A request went out under another user's token");

    const chanceFault = dice.chance(this.faultRate) ? dice.weighted(FAULTS) : undefined;
    const fault = name === 'push' && this.jinxed.delete(device) ? 'answer cut off' : chanceFault;
    if (fault) tap?.fault(fault);
    // Some delays outlast the device's timeout, so that the message turns up after its retry.
    const latency = (slow: boolean): number =>
      slow ? dice.between(200, dice.pick([3000, 12_000])!) : dice.between(5, 80);

    async function arrive(): Promise<Exchange> {
      if (fault === 'server crash') server.fuse = dice.between(0, 8);
      const expired = Number(expiry) <= time.now;
      if (expired) tap?.fault('token expired');
      const reply = expired
        ? errorReply(401, 'unauthorized', 'The token has expired.')
        : await server.handle(userId!, name, input);
      if (fault === 'server crash') server.fuse = undefined;
      const answer = reply.status === 200 && !reply.bytes ? JSON.parse(reply.text).data?.[name] : undefined;
      const exchange = { device, userId, name, input, answer, reply } as Exchange;
      await tap?.served(exchange);
      return exchange;
    }

    return new Promise((resolve, reject) => {
      const fail = (): void =>
        void time.after(latency(false), () => alive() && reject(new TypeError('fetch failed')));
      const respond = (reply: Reply, exchange?: Exchange): void =>
        void time.after(latency(fault === 'answer delayed'), () => {
          if (!alive()) return;
          if (exchange) tap?.delivered(exchange);
          // A real Response reads its body on Node's own schedule, which no seed controls.
          const type = reply.bytes && 'application/octet-stream';
          resolve({
            status: reply.status,
            headers: { get: (header) => (header === 'content-type' ? type : reply.retryAfter) ?? null },
            text: async () => reply.text,
            arrayBuffer: async () => Uint8Array.from(reply.bytes!).buffer,
          } as unknown as Response);
        });

      if (size > this.proxyLimit) {
        tap?.fault('proxy limit');
        return respond({ status: 413, text: '<html>Request Entity Too Large</html>' });
      }
      if (fault === 'request lost') return;
      if (fault === 'request refused') return fail();
      if (fault === 'captive portal')
        return respond({ status: 200, text: '<html>Sign in to the Wi-Fi</html>' });
      if (fault === 'rate limit')
        return respond({ ...errorReply(429, 'rate-limited', 'Slow down.'), retryAfter: '2' });
      if (fault === 'request repeated') time.after(latency(true), arrive);
      time.after(latency(fault === 'request delayed'), async () => {
        const exchange = await arrive();
        if (fault === 'answer cut off') fail();
        else if (fault !== 'answer lost') respond(exchange.reply, exchange);
      });
    });
  }
}
