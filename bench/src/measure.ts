import { readFileSync } from 'node:fs';

export type Figures = Record<string, number>;

/** A slow peer's loop stops after this long, and is reported by the operation like any other. */
const BUDGET_MS = 3000;

export function quantile(values: readonly number[], share: number): number {
  return [...values].sort((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))]!;
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

export function medians(runs: readonly Figures[]): Figures {
  return Object.fromEntries(Object.keys(runs[0]!).map((key) => [key, median(runs.map((run) => run[key]!))]));
}

/** The mean time of up to `times` awaited calls, in milliseconds. */
export async function meanMs(times: number, work: (i: number) => unknown): Promise<number> {
  const start = performance.now();
  let done = 0;
  do await work(done++);
  while (done < times && performance.now() - start < BUDGET_MS);
  return (performance.now() - start) / done;
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

export function expectSame(actual: unknown, expected: unknown): void {
  if (actual === expected || JSON.stringify(actual) === JSON.stringify(expected)) return;
  throw new Error(`Wrong answer: ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}`);
}

/** A figure of a process's memory, in bytes, on Linux. */
export function memoryOf(pid: number | 'self', name: 'VmRSS' | 'VmHWM'): number {
  return (
    Number(new RegExp(`${name}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) * 1024
  );
}

/** In bytes. On Linux, `maxRSS` starts from the size of the process that started this one. */
export function peakRss(): number {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS * 1024;
  return memoryOf('self', 'VmHWM');
}
