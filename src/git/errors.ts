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
  | 'forge-failed'
  | 'busy';

export const NOT_DOWNLOADED =
  'This partial clone has not downloaded the files needed for the answer, and Branchwise does not fetch them unasked.';

/** Something that an error's hint tells the user to do. The editor makes a button of it. */
export interface NextStep {
  action:
    | 'abort'
    | 'addRemote'
    | 'catchUp'
    | 'commit'
    | 'configure'
    | 'connectForge'
    | 'continue'
    | 'fetch'
    | 'fork'
    | 'importSource'
    | 'mergeTopic'
    | 'mergeUp'
    | 'openPolicy'
    | 'pickDown'
    | 'push'
    | 'reportProblem'
    | 'retry'
    | 'revertTopic'
    | 'showConflicts'
    | 'showJournal'
    | 'skip'
    | 'stash'
    | 'switch'
    | 'undo';
  branch?: string;
  into?: string;
  /** The page on which to fork. */
  url?: string;
}

/** An expected failure. `message` names the cause, `hint` the way out, and `output` is what git or a hook printed. */
export class BranchwiseError extends Error {
  readonly output: string;
  readonly nextSteps: NextStep[] = [];

  constructor(
    readonly kind: ErrorKind,
    message: string,
    readonly hint = '',
    output = '',
  ) {
    super(withoutCredentials(message));
    this.output = withoutCredentials(output);
  }

  offering(...steps: (NextStep | NextStep['action'])[]): this {
    this.nextSteps.push(...steps.map((step) => (typeof step === 'string' ? { action: step } : step)));
    return this;
  }

  causedBy(cause: unknown): this {
    this.cause = cause;
    return this;
  }
}

export const badInput = (message: string, hint?: string): BranchwiseError =>
  new BranchwiseError('bad-input', message, hint);
export const refusal = (message: string, hint?: string, output?: string): BranchwiseError =>
  new BranchwiseError('refused', message, hint, output);
export const nothingToDo = (message: string, hint?: string): BranchwiseError =>
  new BranchwiseError('nothing-to-do', message, hint);
export const cancelled = (): BranchwiseError => new BranchwiseError('cancelled', 'Cancelled.');

/** Anything else is a bug, or a fault of the machine that no code has allowed for. */
export const isExpected = (error: unknown): error is BranchwiseError => error instanceof BranchwiseError;

export function isKind(error: unknown, kind: ErrorKind): error is BranchwiseError {
  return isExpected(error) && error.kind === kind;
}

export function explain(error: unknown): string {
  if (isExpected(error)) return `${error.message} ${error.hint}`.trim();
  return withoutCredentials(error instanceof Error ? error.message : String(error));
}

/** For the user, as a sentence. */
export const explainToUser = (error: unknown): string =>
  isExpected(error) ? explain(error) : `Unexpected error: ${explain(error).replace(/\.$/, '')}.`;

/** For a log: the error and each of its causes, with the stack of those that are unexpected. */
export function explainInFull(error: unknown, seen = new Set<unknown>()): string {
  seen.add(error);
  const stack = error instanceof Error && !isExpected(error) && error.stack;
  const own = stack ? withoutCredentials(stack) : `${explain(error)}\n${outputOf(error)}`.trim();
  const cause = error instanceof Error ? error.cause : undefined;
  return cause === undefined || seen.has(cause) ? own : `${own}\nCaused by: ${explainInFull(cause, seen)}`;
}

export const nextStepsOf = (error: unknown): NextStep[] =>
  isExpected(error) ? error.nextSteps : [{ action: 'reportProblem' }];

/** The mark of an unexpected error that outlasts it, as in the journal. */
export const asksForReport = (steps: NextStep[] = []): boolean =>
  steps.some(({ action }) => action === 'reportProblem');

export const outputOf = (error: unknown): string => (isExpected(error) ? error.output : '');

/** For `catch`: in a partial clone, what cannot be known counts as `fallback`. */
export const unlessNotDownloaded =
  <T>(fallback: T) =>
  (error: unknown): T => {
    if (isKind(error, 'not-downloaded')) return fallback;
    throw error;
  };
