import type { Webhook } from 'standardwebhooks';
import { fingerprint } from '../../protocol/space-id.ts';
import type { Schema } from '../../schema/define-schema.ts';
import { isPlainObject } from '../../schema/values.ts';
import { toPlainJson } from '../admin/plain-json.ts';
import { invalid } from '../service/inputs.ts';
import { after } from '../timers.ts';
import { DeliveryError } from './delivery-error.ts';
import { subscriptionOf } from './subscription.ts';
import type { ChangeListener, ChangeOptions, WebhookOptions } from './types.ts';

export interface WebhookConsumer extends ChangeOptions {
  name: string;
  listener: ChangeListener;
}

const OPTIONS = ['url', 'secret', 'collections', 'name'];
const TIMEOUT_MS = 15_000;
/** 24 bytes or more. */
const SECRET = /^(whsec_)?([A-Za-z0-9+/]{4}){8,}([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

/** No message quotes the URL or the secret, since a URL can hold one too. */
function check(webhook: WebhookOptions, at: string): void {
  if (!isPlainObject(webhook as unknown)) invalid(`${at} must be an object with url and secret.`);
  const stray = Object.keys(webhook).find((option) => !OPTIONS.includes(option));
  if (stray) invalid(`${at} has no option "${stray}". The options are ${OPTIONS.join(', ')}.`);
  const url = typeof webhook.url === 'string' && URL.canParse(webhook.url) ? new URL(webhook.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    invalid(`${at}.url must be an https:// or http:// URL, with no user name or password in it.`);
  if (typeof webhook.secret !== 'string' || !SECRET.test(webhook.secret))
    invalid(
      `${at}.secret must be at least 24 bytes in base64. Make one with: echo whsec_$(openssl rand -base64 32)`,
    );
}

function poster(url: string, signer: Webhook): ChangeListener {
  return async (changes, delivery) => {
    const now = new Date();
    const id = `msg_${fingerprint(changes.map((change) => change.id).join())}`;
    const body = toPlainJson({ type: 'records.changed', timestamp: changes.at(-1)!.at, data: { changes } });
    const control = new AbortController();
    const giveUp = (): void => control.abort();
    delivery.signal.addEventListener('abort', giveUp);
    const cancel = after(TIMEOUT_MS, giveUp);
    const response = await fetch(url, {
      method: 'POST',
      headers: {
        'Content-Type': 'application/json',
        'webhook-id': id,
        'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
        'webhook-signature': signer.sign(id, now, body),
      },
      body,
      // Records go only where the operator sent them.
      redirect: 'manual',
      signal: control.signal,
    })
      .catch(({ cause }: { cause?: { code?: string } }) => {
        const why = control.signal.aborted ? 'no answer in time' : (cause?.code ?? 'no connection');
        throw new DeliveryError(`The webhook could not be reached: ${why}.`);
      })
      .finally(cancel);
    await response.body?.cancel().catch(() => {});
    if (!response.ok) throw new DeliveryError(`The webhook answered ${response.status}.`);
  };
}

/** Checks the `webhooks` option, and makes a consumer of each. */
export async function webhookConsumers(
  webhooks: readonly WebhookOptions[] = [],
  schema: Schema | undefined,
): Promise<WebhookConsumer[]> {
  if (!Array.isArray(webhooks as unknown)) invalid('`webhooks` must be a list, such as [{ url, secret }].');
  if (webhooks.length === 0) return [];
  const { Webhook } = await import('standardwebhooks');
  const names = new Set<string>();
  return webhooks.map((webhook, index) => {
    check(webhook, `webhooks[${index}]`);
    const { url, secret, collections, name = `webhook-${fingerprint(url).slice(0, 16)}` } = webhook;
    subscriptionOf(name, collections, schema);
    if (names.add(name).size <= index)
      invalid(`webhooks[${index}] has the name or the URL of another. Give each a name of its own.`);
    return { name, collections, listener: poster(url, new Webhook(secret)) };
  });
}
