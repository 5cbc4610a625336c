import { useState } from 'react';
import { messageOf } from '../errors.ts';

/** Runs a button's work, and keeps the message of its failure as the library words it. */
export function useAttempt(): {
  attempt(work: () => Promise<unknown>): Promise<void>;
  problem: string | undefined;
} {
  const [problem, setProblem] = useState<string>();
  async function attempt(work: () => Promise<unknown>): Promise<void> {
    setProblem(undefined);
    try {
      await work();
    } catch (error) {
      setProblem(messageOf(error));
    }
  }
  return { attempt, problem };
}
