import { withoutCredentials } from '../util/credentials';

export type ErrorKind =
  | 'no-git'
  | 'old-git'
  | 'no-repository'
  | 'git-failed'
  | 'not-downloaded'
  | 'shallow'
  | 'cancelled'
  | 'bad-input'
  | 'nothing-to-do'
  | 'refused'
  | 'hook-refused'
  | 'push-refused'
  | 'busy';

export const NOT_DOWNLOADED =
  'This partial clone has not downloaded the files that would tell, and Branchwise does not fetch them.';

/** An expected failure. `message` names the cause, `hint` the way out, and `output` is what git or a hook printed. */
export class BranchwiseError extends Error {
  readonly output: string;

  constructor(
    readonly kind: ErrorKind,
    message: string,
    readonly hint = '',
    output = '',
  ) {
    super(withoutCredentials(message));
    this.output = withoutCredentials(output);
  }
}

export function isKind(error: unknown, kind: ErrorKind): error is BranchwiseError {
  return error instanceof BranchwiseError && error.kind === kind;
}

export function explain(error: unknown): string {
  if (error instanceof BranchwiseError) return `${error.message} ${error.hint}`.trim();
  return withoutCredentials(error instanceof Error ? error.message : String(error));
}

export const outputOf = (error: unknown): string => (error instanceof BranchwiseError ? error.output : '');

/** For `catch`: in a partial clone, what cannot be known counts as `fallback`. */
export const unlessNotDownloaded =
  <T>(fallback: T) =>
  (error: unknown): T => {
    if (isKind(error, 'not-downloaded')) return fallback;
    throw error;
  };

/** For `catch` on a hint that is nice to have. Only cancelling gets through. */
export const withoutHint =
  <T>(fallback: T) =>
  (error: unknown): T => {
    if (isKind(error, 'cancelled')) throw error;
    return fallback;
  };
