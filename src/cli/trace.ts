// What BRANCHWISE_TRACE adds to standard error.
import { explain, explainInFull, isExpected } from '../git/errors';
import type { GitOptions } from '../git/git';
import { warn } from './terminal';

const isTracing = !!process.env.BRANCHWISE_TRACE;
let hasMentionedTrace = false;

export const tracedGit: GitOptions = isTracing
  ? { log: (args, ms) => warn(`${ms.toFixed(0).padStart(5)} ms  git ${args.join(' ')}`) }
  : {};

export const trace = isTracing ? warn : undefined;

/** Without the trace, an unexpected error still gets one line, however often it comes. */
export function traceError(error: unknown): void {
  if (isTracing) return warn(`trace: ${explainInFull(error)}`);
  if (isExpected(error) || hasMentionedTrace) return;
  hasMentionedTrace = true;
  warn(`Branchwise met an unexpected error (${explain(error)}). Run it with BRANCHWISE_TRACE=1 to see where.`);
}
