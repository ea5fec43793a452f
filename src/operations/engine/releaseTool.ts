// What is left to do after the user's own release tool, which may have edited, committed and tagged, or only edited.
import { changeWorkTree } from '../../conflicts/door';
import { newFiles } from '../../conflicts/beforeCommit';
import type { Git } from '../../git/git';
import { isAncestor } from '../../git/log';
import { HEADS, requireCommit, TAGS } from '../../git/refs';
import { addPaths } from '../../git/staging';
import { hasStagedChanges } from '../../git/status';
import { unstagedPaths } from '../../uncommitted/changes';
import type { CheckStep } from '../plan/plan';
import { runningOf } from './entry';
import { isNewSince } from './fixUps';
import type { Operation } from './operation';
import type { CheckStop } from './stop';

/** So that Abort and Undo take away a tag that the tool has made. */
export async function adoptTag(operation: Operation, { prepares }: CheckStep): Promise<void> {
  const { entry } = operation;
  const ref = TAGS + prepares?.tag;
  const to = prepares && !entry.expected[ref] ? await operation.read(ref) : null;
  if (!to) return;
  entry.expected[ref] = to;
  operation.record({ kind: 'ref', ref, from: null, to });
  await operation.save();
}

export async function commitWhatIsLeft(operation: Operation, git: Git, message: string): Promise<void> {
  const { entry } = operation;
  await addPaths(git, [...(await unstagedPaths(git)), ...(await newFiles(git, isNewSince(runningOf(entry))))]);
  if (!(await hasStagedChanges(git))) return;
  const args = ['commit', '--cleanup=whitespace', '--file=-', ...(entry.noVerify ? ['--no-verify'] : [])];
  await changeWorkTree(git, 'committing the release', () => git.run(args, { plain: true, input: message }));
}

/** The tool's own tag takes the place of the plan's. */
export async function settleTag(
  operation: Operation,
  { name, command, prepares }: CheckStep,
): Promise<CheckStop | undefined> {
  const { entry, git } = operation;
  const ref = TAGS + prepares?.tag;
  if (!entry.expected[ref]) return undefined;
  const { steps, requests } = entry.plan;
  const failed = (why: string): CheckStop => ({
    reason: 'check',
    hasFailed: true,
    message: `“${command}” has made ${prepares?.tag}, ${why}`,
  });
  if (requests?.some(({ head, branch }) => (branch ?? head) === name))
    return failed('which has to wait for the merge. Abort, and give it a flag that leaves the tag out.');
  if (!(await isAncestor(git, await requireCommit(git, ref), HEADS + name)))
    return failed(`but not on ${name}. Abort to take it back.`);
  const at = steps.findIndex((step, i) => i > entry.next && step.kind === 'run' && step.watch?.includes(ref));
  if (at >= 0) steps.splice(at, 1);
  return undefined;
}
