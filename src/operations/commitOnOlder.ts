// Puts a fix that was staged or committed on too new a branch where it belongs.
import { changedFiles } from '../git/diff';
import { BranchwiseError } from '../git/errors';
import type { Oid } from '../git/git';
import { isAncestor, isMerge, not, readCommit, readCommits, type Commit } from '../git/log';
import { commitTree, treeOf } from '../git/objects';
import { HEADS, refsContaining, shortOid, shortRef } from '../git/refs';
import { indexTree, workTreeTree } from '../git/staging';
import { actionInProgress } from '../git/state';
import { branchesAbove } from '../workflow/layout';
import type { Snapshot } from '../workflow/snapshot';
import { listed } from '../workflow/words';
import { Draft } from './draft';
import { addCascade } from './mergeUp';
import { planPickDown } from './pickDown';
import type { Plan } from './plan';
import { filesStep } from './steps';

export interface Destination {
  branch: string;
  /** Commit on a new topic of this name, forked from the branch. */
  topic?: string;
  /** Stop once the commit is made, as for a topic that is to be reviewed. */
  stay?: boolean;
}

/** The pending change as a commit that no branch holds yet. Stages the working changes if nothing is staged. */
async function commitPending(draft: Draft, message: string): Promise<Commit> {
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

async function commitOn(draft: Draft, commit: Commit, branch: string): Promise<void> {
  if (await draft.commit(commit, branch)) return;
  throw new BranchwiseError('nothing-to-do', `${branch} already has this change.`, 'Merge it upwards instead.');
}

async function deliver(draft: Draft, commit: Commit, { branch, topic, stay }: Destination): Promise<void> {
  if (topic) await draft.create(topic, await draft.source(branch));
  await commitOn(draft, commit, topic ?? branch);
  if (stay) return;
  if (topic) await draft.merge(await draft.source(topic), branch, { noFastForward: true });
  await addCascade(draft, { from: branch });
}

/** Whether the change comes back to the current branch with the merges. */
const comesBack = (snapshot: Snapshot, { branch, stay }: Destination, current?: string): boolean =>
  !stay && branchesAbove(snapshot, branch).some(({ name }) => name === current);

/** Tells the runner that the work tree has the change already. */
function markStaged(draft: Draft, current: string, base: Oid): void {
  draft.plan.stagedChange = { ref: HEADS + current, base };
}

export async function planCommitOnOlder(snapshot: Snapshot, message: string, destination: Destination): Promise<Plan> {
  const { head } = snapshot.refs;
  if (head.branch === destination.branch && !destination.topic) {
    throw new BranchwiseError('bad-input', `You are on ${head.branch} already.`, 'Commit as usual.');
  }
  const draft = new Draft(
    snapshot,
    `Commit on ${destination.topic ?? destination.branch} instead of ${head.branch ?? 'here'}`,
  );
  const commit = await commitPending(draft, message);
  if (comesBack(snapshot, destination, head.branch)) markStaged(draft, head.branch!, commit.oid);
  else
    draft.add(
      filesStep(`Take the staged change off ${head.branch ?? 'the work tree'}`, draft.git.cwd, commit.oid, head.oid!),
    );
  await deliver(draft, commit, destination);
  return draft.finish();
}

/** For a backport flow: the commit goes where it was going, and then down. */
export async function planCommitAndBackport(snapshot: Snapshot, message: string, targets: string[]): Promise<Plan> {
  const { branch } = snapshot.refs.head;
  if (!branch) throw new BranchwiseError('refused', 'HEAD is detached.', 'Switch to a branch first.');
  const draft = new Draft(snapshot, `Commit on ${branch} and backport to ${listed(targets)}`);
  const commit = await commitPending(draft, message);
  markStaged(draft, branch, commit.oid);
  await commitOn(draft, commit, branch);
  for (const target of targets) await draft.pick(commit, target, HEADS + branch);
  return draft.finish();
}

/** Why a commit cannot be taken off the current branch, if so. */
async function pinnedBy(snapshot: Snapshot, commit: Commit, later: Commit[]): Promise<string | undefined> {
  const { git } = snapshot.repository;
  const { head } = snapshot.refs;
  if (!head.branch || !(await isAncestor(git, commit.oid, head.oid!))) return 'is not on the current branch';
  const holders = await refsContaining(git, commit.oid, 'refs/remotes', 'refs/tags', 'refs/heads');
  const published = holders.find((ref) => !ref.startsWith(HEADS) && !ref.endsWith('/HEAD'));
  if (published) return `has been published in ${shortRef(published)}`;
  const other = holders.find((ref) => ref.startsWith(HEADS) && ref !== HEADS + head.branch);
  if (other) return `is also in ${shortRef(other)}`;
  return commit.parents.length !== 1 || later.some(isMerge) ? 'cannot be taken out without redoing a merge' : undefined;
}

/** Moves a commit that nobody else can have. Any other is cherry-picked downwards. */
export async function planMoveCommit(snapshot: Snapshot, oid: Oid, destination: Destination): Promise<Plan> {
  const { git } = snapshot.repository;
  const { head } = snapshot.refs;
  const commit = await readCommit(git, oid);
  const later = await readCommits(git, [head.oid ?? oid, not(oid)], ['--reverse']);
  const pinned =
    snapshot.flow === 'backport' ? 'stays where it is in a backport flow' : await pinnedBy(snapshot, commit, later);
  if (pinned) {
    const plan = await planPickDown(snapshot, [oid], [destination.branch]);
    return { ...plan, warnings: [`${shortOid(oid)} ${pinned}, so it is copied and not moved.`, ...plan.warnings] };
  }
  const current = head.branch!;
  const parent = commit.parents[0]!;
  const draft = new Draft(
    snapshot,
    `Move ${shortOid(oid)} from ${current} to ${destination.topic ?? destination.branch}`,
  );
  if (later.length)
    await draft.rebase(
      current,
      { label: `${shortOid(parent)}, leaving out ${shortOid(oid)}`, oid: parent },
      oid,
      later,
    );
  else {
    const returns = comesBack(snapshot, destination, current);
    draft.move(`Take ${shortOid(oid)} off ${current}`, current, parent, returns);
    if (returns) markStaged(draft, current, oid);
  }
  await deliver(draft, commit, destination);
  return draft.finish();
}
