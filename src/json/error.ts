import { asksForReport, explain, isExpected, nextStepsOf, type NextStep } from '../git/errors';
import type { ErrorJson, FailureJson, NextJson } from './types';

export const CONTINUE: NextJson = { args: ['continue'], does: 'Goes on with the operation that waits' };
export const ABORT: NextJson = { args: ['abort'], does: 'Takes the operation back' };

export const mergeUpFrom = (from?: string, to?: string): NextJson => ({
  args: ['merge-up', ...(from ? [`--from=${from}`] : []), ...(to ? [`--to=${to}`] : [])],
  does: 'Merges upwards',
});

/** The others have no command here, and the hint says what to do. */
const COMMANDS: Partial<Record<NextStep['action'], (step: NextStep) => NextJson>> = {
  abort: () => ABORT,
  continue: () => CONTINUE,
  mergeUp: ({ branch, into }) => mergeUpFrom(branch, into),
  pickDown: ({ into }) => ({ args: ['pick-down', 'COMMIT', `--to=${into ?? 'BRANCH'}`], does: 'Backports a commit' }),
  showConflicts: () => ({ args: ['status'], does: 'Lists the conflicts' }),
};

export function failureJson(error: unknown): FailureJson {
  if (!isExpected(error)) return { code: 'internal', message: explain(error), hint: '', output: '' };
  const { kind, message, hint, output, nextSteps } = error;
  return { code: asksForReport(nextSteps) ? 'internal' : kind, message, hint, output };
}

export const errorJson = (error: unknown): ErrorJson => ({
  status: 'error',
  error: failureJson(error),
  next: nextStepsOf(error).flatMap((step) => COMMANDS[step.action]?.(step) ?? []),
});
