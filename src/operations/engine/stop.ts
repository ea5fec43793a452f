// Why an operation waits. The journal stores a stop as it is, and `status --json` prints it.
import type { Objection } from '../../conflicts/beforeCommit';
import { BranchwiseError, explainToUser, isKind, nextStepsOf, outputOf, type NextStep } from '../../git/errors';

/** Journals and `status --json` hold this text, so it stays. */
export const CHOOSE_WORKTREE = 'needs-room';

export interface FailedStop {
  reason: 'failed';
  message: string;
  /** What git or a hook printed. */
  output?: string;
  /** The server does not let this user push there. */
  isPushRefused?: boolean;
  /** What the message tells the user to do. */
  nextSteps?: NextStep[];
}

export interface HookStop extends FailedStop {
  /** The hook that refused. */
  hook: string;
  /** The message of the refused commit, where another can be given. */
  commitMessage?: string;
}

/** A branch is checked out for the user to look at, by their wish or because their command failed. */
export interface CheckStop {
  reason: 'check';
  message: string;
  hasFailed?: boolean;
}

export type Stop =
  | { reason: 'conflict'; message: string }
  /** A step conflicts, and the user has uncommitted changes, so they must choose where to resolve it. */
  | { reason: typeof CHOOSE_WORKTREE; message: string }
  | Objection
  /** Cancelled, or `isBehind`: others have added to the branch that is to be pushed, and Continue brings that in. */
  | { reason: 'paused'; message: string; isBehind?: boolean }
  | CheckStop
  | FailedStop
  | HookStop;

export const isHookStop = (stop?: Stop): stop is HookStop => !!stop && 'hook' in stop;

export const isObjection = (stop?: Stop): stop is Objection =>
  stop?.reason === 'unstaged' || stop?.reason === 'markers' || stop?.reason === 'unintended';

export const isBehind = (stop?: Stop): boolean => stop?.reason === 'paused' && !!stop.isBehind;

export const printedAt = (stop?: Stop): string => (stop?.reason === 'failed' && stop.output) || '';

export function stopFor(error: unknown): FailedStop {
  const stop: FailedStop = { reason: 'failed', message: explainToUser(error), output: outputOf(error) };
  if (nextStepsOf(error).length) stop.nextSteps = nextStepsOf(error);
  if (isKind(error, 'push-refused')) stop.isPushRefused = true;
  return stop;
}

/** For an operation that has stopped before it changed anything. */
export function errorFor(stop: Stop): BranchwiseError {
  const hint = 'Nothing was changed.';
  if (stop.reason !== 'failed')
    return new BranchwiseError(stop.reason === 'paused' ? 'cancelled' : 'refused', stop.message, hint);
  const kind = stop.isPushRefused ? 'push-refused' : 'refused';
  return new BranchwiseError(kind, stop.message, hint, stop.output).offering(...(stop.nextSteps ?? []));
}
