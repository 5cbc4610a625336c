import { Counter, Gauge, Histogram, Registry } from 'prom-client';

/** Each server has a registry of its own. No label names a user or a space. */
export interface Metrics {
  registry: Registry;
  responses: Counter<'status'>;
  operations: Histogram<'operation' | 'outcome'>;
  units: Counter<'status'>;
  recordsRead: Counter;
  sockets: Gauge;
  deliveries: Counter<'consumer' | 'outcome'>;
}

export function createMetrics(): Metrics {
  const registry = new Registry();
  const registers = [registry];
  return {
    registry,
    responses: new Counter({
      name: 'haversack_http_responses_total',
      help: 'HTTP responses, by status.',
      labelNames: ['status'],
      registers,
    }),
    operations: new Histogram({
      name: 'haversack_operation_duration_seconds',
      help: 'Time spent on sync operations, by name and outcome.',
      labelNames: ['operation', 'outcome'],
      buckets: [0.002, 0.01, 0.05, 0.25, 1, 5, 20],
      registers,
    }),
    units: new Counter({
      name: 'haversack_pushed_units_total',
      help: 'Pushed units, by whether they applied, conflicted or were rejected.',
      labelNames: ['status'],
      registers,
    }),
    recordsRead: new Counter({ name: 'haversack_pulled_records_total', help: 'Records pulled.', registers }),
    deliveries: new Counter({
      name: 'haversack_delivered_changes_total',
      help: 'Changes handed to consumers, by whether that was ok or failed.',
      labelNames: ['consumer', 'outcome'],
      registers,
    }),
    sockets: new Gauge({ name: 'haversack_open_sockets', help: 'Open WebSockets.', registers }),
  };
}
