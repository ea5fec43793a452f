// The steps that turn the staged change into a commit.
import { changedFiles } from '../../git/diff';
import { BranchwiseError } from '../../git/errors';
import type { Oid } from '../../git/git';
import { readCommit, type Commit } from '../../git/log';
import { commitTree, treeOf } from '../../git/objects';
import { HEADS } from '../../git/refs';
import { indexTree, workTreeTree } from '../../git/staging';
import { actionInProgress } from '../../git/state';
import type { Snapshot } from '../../workflow/snapshot';
import { Draft } from '../plan/planBuilder';
import { filesStep } from '../plan/steps';

/** The pending change as a commit that no branch holds yet. Stages the working changes if nothing is staged. */
export async function commitPending(draft: Draft, message: string): Promise<Commit> {
  const { git, snapshot } = draft;
  const { head } = snapshot.refs;
  const action = await actionInProgress(git, snapshot.repository.gitDir);
  if (action) throw new BranchwiseError('refused', `A git ${action} is under way.`, 'Finish or abort it first.');
  if (!message.trim()) throw new BranchwiseError('bad-input', 'The commit has no message.', 'Write one first.');
  const base = head.oid && (await treeOf(git, head.oid));
  const staged = await indexTree(git);
  const tree = staged === base ? await workTreeTree(git) : staged;
  if (!base || tree === base) throw new BranchwiseError('nothing-to-do', 'There are no changes to commit.');
  if (tree !== staged) {
    // Of the files that the index does not have, only those marked by `git add -N` can be among the changes.
    const added = (await changedFiles(git, { from: base, to: tree })).filter(({ status }) => status === 'A');
    const more = { indexOnly: true, intentToAdd: added.map(({ path }) => path), commands: [['add', '--update']] };
    draft.add(filesStep('Stage your changes to tracked files', git.cwd, base, tree, more));
  }
  if (head.branch) draft.plan.expect[HEADS + head.branch] = head.oid!;
  const oid = await commitTree(git, tree, [head.oid!], `${message.trim()}\n`);
  draft.keep(oid);
  draft.plan.commitMessage = message.trim();
  return readCommit(git, oid);
}

export async function commitOn(draft: Draft, commit: Commit, branch: string, base = branch): Promise<void> {
  if (await draft.commit(commit, branch)) return;
  throw new BranchwiseError('nothing-to-do', `${base} already has this change.`, 'Merge it upwards instead.');
}

/** Tells the runner that the work tree has the change already. */
export function markStaged(draft: Draft, current: string, base: Oid): void {
  draft.plan.stagedChange = { ref: HEADS + current, base };
}

export function takeOffWorkTree(draft: Draft, commit: Commit): void {
  const { head } = draft.snapshot.refs;
  draft.add(
    filesStep(`Take the staged change off ${head.branch ?? 'the work tree'}`, draft.git.cwd, commit.oid, head.oid!),
  );
}

export function requireCurrent({ refs }: Snapshot): string {
  if (refs.head.branch) return refs.head.branch;
  throw new BranchwiseError('refused', 'HEAD is detached.', 'Switch to a branch first.');
}

export async function commitHere(draft: Draft, commit: Commit, current: string): Promise<void> {
  markStaged(draft, current, commit.oid);
  await commitOn(draft, commit, current);
}
