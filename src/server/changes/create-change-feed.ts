import { HaversackError } from '../../errors.ts';
import type { Schema } from '../../schema/define-schema.ts';
import { createReader } from '../admin/create-reader.ts';
import type { ServerLimits } from '../limits.ts';
import { type Logger, warnOperator } from '../logger.ts';
import type { Metrics } from '../metrics.ts';
import { invalid } from '../service/inputs.ts';
import type { Sql } from '../sql/sql.ts';
import { every } from '../timers.ts';
import { abandonedConsumers, dropBacklog, listConsumers } from './backlog.ts';
import { keepRegistered, registerConsumer, unregisterConsumer } from './consumer-table.ts';
import { runConsumer, type RunningConsumer } from './run-consumer.ts';
import { checkConsumerName, subscriptionOf } from './subscription.ts';
import type { ChangeListener, ChangeOptions, Consumers } from './types.ts';
import type { WebhookConsumer } from './webhooks.ts';

export interface ChangeFeed {
  onChange(name: string, listener: ChangeListener, options?: ChangeOptions): Promise<() => Promise<void>>;
  readonly consumers: Consumers;
  /** Registers the webhooks, and warns of consumers that nobody runs. */
  start(webhooks: readonly WebhookConsumer[]): Promise<void>;
  /** This instance has committed something. */
  wake(): void;
  stop(): Promise<void>;
}

interface FeedParts {
  sql: Sql;
  schema: Schema | undefined;
  limits: ServerLimits;
  logger: Logger;
  metrics: Metrics;
}

const REGISTER_AGAIN_MS = 30_000;

/** The consumers that run on this instance. */
export function createChangeFeed({ sql, schema, limits, logger, metrics }: FeedParts): ChangeFeed {
  /** Undefined while it registers. */
  const running = new Map<string, RunningConsumer | undefined>();
  let closed = false;

  function checkOpen(): void {
    if (closed) throw new HaversackError('closed', 'This server is closed. Create a new one.');
  }

  const onChange: ChangeFeed['onChange'] = async (name, listener, options) => {
    const subscription = subscriptionOf(name, options?.collections, schema);
    if (typeof listener !== 'function') invalid('onChange takes a name, then a function.');
    checkOpen();
    if (running.has(name))
      throw new HaversackError(
        'in-use',
        `This server already runs "${name}". Stop that, or use another name.`,
      );
    running.set(name, undefined);
    try {
      await registerConsumer(sql, subscription);
      checkOpen();
    } catch (error) {
      running.delete(name);
      throw error;
    }
    const { wake, stop } = runConsumer({
      name,
      listener,
      sql,
      logger,
      metrics,
      read: createReader(schema, limits),
    });
    // A failure here is the database's, which the consumer's own polling reports.
    const stopRegistering = every(
      REGISTER_AGAIN_MS,
      () => void keepRegistered(sql, subscription).catch(() => {}),
    );
    let stopping: Promise<void> | undefined;
    const stopOnce = (): Promise<void> => {
      stopRegistering();
      return (stopping ??= stop().then(() => void running.delete(name)));
    };
    running.set(name, { wake, stop: stopOnce });
    return stopOnce;
  };

  return {
    onChange,
    consumers: {
      list: () => listConsumers(sql),
      async remove(name) {
        checkConsumerName(name);
        await running.get(name)?.stop();
        const found = await unregisterConsumer(sql, name);
        // Also if it was not found, which finishes a removal that was cut short.
        await dropBacklog(sql, name);
        return found;
      },
    },
    async start(webhooks) {
      for (const { name, listener, collections } of webhooks) await onChange(name, listener, { collections });
      for (const name of (await abandonedConsumers(sql)).filter((each) => !running.has(each))) {
        warnOperator(
          logger,
          `No instance has run the consumer "${name}" for a day, and its changes pile up. If it is gone for good, call server.consumers.remove("${name}").`,
        );
      }
    },
    wake: () => running.forEach((consumer) => consumer?.wake()),
    async stop() {
      closed = true;
      await Promise.all(Array.from(running.values(), (consumer) => consumer?.stop()));
    },
  };
}
