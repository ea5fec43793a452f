// The steps that turn the staged change into a commit.
import { withTrailers } from '../../git/commit';
import { changedFiles } from '../../git/diff';
import { badInput, nothingToDo, refusal } from '../../git/errors';
import type { Oid } from '../../git/git';
import { readCommit, type Commit } from '../../git/log';
import { commitTree, treeOf } from '../../git/objects';
import { HEADS } from '../../git/refs';
import { editTree, indexTree, workTreeTree } from '../../git/staging';
import { requireNoAction } from '../../git/state';
import { pathsOf } from '../../util/lists';
import { required } from '../../util/required';
import type { Snapshot } from '../../workflow/snapshot';
import { addCommit } from '../plan/addCommits';
import type { PlanBuilder } from '../plan/planBuilder';
import { filesStep } from '../plan/steps';

/** The pending change as a commit that no branch holds yet. Stages the working changes if nothing is staged. */
export async function commitPending(builder: PlanBuilder, message: string, signOff?: boolean): Promise<Commit> {
  const { git, snapshot } = builder;
  const { head } = snapshot.refs;
  await requireNoAction(snapshot.repository);
  if (!message.trim()) throw badInput('The commit has no message.', 'Write one first.').offering('commit');
  const base = head.oid && (await treeOf(git, head.oid));
  const staged = await indexTree(git);
  const tree = staged === base ? await workTreeTree(git) : staged;
  if (!head.oid || !base || tree === base) throw nothingToDo('There are no changes to commit.');
  if (tree !== staged) {
    // Of the files that the index does not have, only those marked by `git add -N` can be among the changes.
    const added = (await changedFiles(git, { from: base, to: tree })).filter(({ status }) => status === 'A');
    const more = { indexOnly: true, intentToAdd: pathsOf(added), commands: [['add', '--update']] };
    builder.add(filesStep('Stage your changes to tracked files', git.cwd, base, tree, more));
  }
  if (head.branch) builder.plan.expect[HEADS + head.branch] = head.oid;
  const text = await withTrailers(git, `${message.trim()}\n`, { signOff });
  const oid = await commitTree(git, tree, [head.oid], text);
  builder.keep(oid);
  builder.plan.commitMessage = message.trim();
  return readCommit(git, oid);
}

export async function commitOn(builder: PlanBuilder, commit: Commit, branch: string, base = branch): Promise<void> {
  if (await addCommit(builder, commit, branch)) return;
  throw nothingToDo(`${base} already has this change.`, 'Merge it upwards instead.').offering({
    action: 'mergeUp',
    branch: base,
  });
}

/** Tells the runner that the work tree has the change already. */
export function markStaged(builder: PlanBuilder, current: string, base: Oid): void {
  builder.plan.stagedChange = { ref: HEADS + current, base };
}

/** A merge driver may keep a part of the change from coming back. Those files are treated as any uncommitted work. */
export async function keepStagedPastDrivers({ plan, git }: PlanBuilder, commit: Commit): Promise<void> {
  const driven = new Set(plan.steps.flatMap((step) => step.driven ?? []).map(({ path }) => path));
  const [parent] = commit.parents;
  if (!plan.stagedChange || !parent || !driven.size) return;
  const reversal = await changedFiles(git, { from: commit.oid, to: parent });
  plan.stagedChange.base = await editTree(
    git,
    commit.oid,
    reversal.filter(({ path }) => driven.has(path)),
  );
}

export function takeOffWorkTree(builder: PlanBuilder, commit: Commit): void {
  const { head } = builder.snapshot.refs;
  builder.add(
    filesStep(
      `Take the staged change off ${head.branch ?? 'the work tree'}`,
      builder.git.cwd,
      commit.oid,
      required(head.oid, 'HEAD'),
    ),
  );
}

export function requireCurrent({ refs }: Snapshot): string {
  if (refs.head.branch) return refs.head.branch;
  throw refusal('HEAD is detached.', 'Switch to a branch first.').offering('switch');
}

export async function commitHere(builder: PlanBuilder, commit: Commit, current: string): Promise<void> {
  markStaged(builder, current, commit.oid);
  await commitOn(builder, commit, current);
}
