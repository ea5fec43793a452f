// Turns the commands that can follow into the tool calls that do the same.
import type { NextJson } from '../../json/types';

interface NextCall {
  tool: string;
  input: object;
  does: string;
}

const CONTINUES = 'Goes on. Name the conflicted files that you have resolved in "resolved".';

/** No tool passes by hooks, commits conflict markers or skips a step: those are for the user to decide. */
const INPUTS = new Map<string, object>([
  ['continue', {}],
  ['continue --accept-proposals', { acceptProposals: true }],
  ['continue --include-unstaged', { unstaged: 'include' }],
  ['continue --leave-unstaged', { unstaged: 'leave' }],
  ['abort', {}],
]);

export function withToolsNext<T extends { id?: string | null; next: NextJson[] }>(
  json: T,
): Omit<T, 'next'> & { next: NextCall[] } {
  const next = json.next.flatMap(({ args, does }) => {
    const input = INPUTS.get(args.join(' '));
    return input && json.id
      ? {
          tool: `branchwise_${args[0]}`,
          input: { operation: json.id, ...input },
          does: args.join(' ') === 'continue' ? CONTINUES : does,
        }
      : [];
  });
  return { ...json, next };
}
