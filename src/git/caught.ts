// An error that is caught and not passed on is still told to the log, so that a bug cannot pass for "no answer".
import { isKind } from './errors';

type Listener = (error: unknown) => void;

const listeners = new Set<Listener>();

export function onCaught(listener: Listener): { dispose(): void } {
  listeners.add(listener);
  return { dispose: () => listeners.delete(listener) };
}

export function reportCaught(error: unknown): void {
  // Node gives the errors of fs/promises no frames, so the place of the catch has to do.
  if (error instanceof Error && !error.stack?.includes('\n'))
    error.stack = `${error.stack}${new Error().stack?.replace(/.*/, '')}`;
  for (const listener of listeners) listener(error);
}

/** For `catch` on an answer that is nice to have. Only cancelling gets through. */
export const goOnWith =
  <T>(fallback: T) =>
  (error: unknown): T => {
    if (isKind(error, 'cancelled')) throw error;
    reportCaught(error);
    return fallback;
  };
