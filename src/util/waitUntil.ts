import { setTimeout } from 'node:timers/promises';

const POLL_MS = 50;

/** Returns false when the time runs out first. */
export async function waitUntil(isDone: () => boolean, longestMs: number): Promise<boolean> {
  for (let waited = 0; !isDone() && waited < longestMs; waited += POLL_MS) await setTimeout(POLL_MS);
  return isDone();
}
