// Works out which operation left the conflicts, and so what each stage stands for.
import { changesByCommit, type FileChange } from '../git/diff';
import type { Git, Oid } from '../git/git';
import { countCommits, describeCommits, mergeBase, not, readCommit } from '../git/log';
import { readReflog } from '../git/reflog';
import { currentBranch, refsAt, resolveRev, shortOid, shortRef } from '../git/refs';
import { readResolved, type Stages } from '../git/staging';
import { actionInProgress, readStateFile, timeOfStop, type GitAction } from '../git/state';
import { rebasedRef } from '../git/worktrees';
import { mergeSubject } from '../workflow/commits/messages';

const MOVES_READ = 500;
const STASHES_READ = 50;

export interface Side {
  /** A branch where there is one. */
  name: string;
  /** What it is in this operation. */
  role: string;
  oid?: Oid;
}

export interface Situation {
  /** `other` covers commands that leave no trace, such as `merge --squash` and `checkout --merge`. */
  action: GitAction | 'stash' | 'other';
  title: string;
  /** Such as "2 of 5". */
  progress?: string;
  base?: Oid;
  ours: Side;
  theirs: Side;
  /** When git stopped, in milliseconds. */
  since?: number;
}

/** Reads a file in the git directory. */
type StateFileReader = (name: string) => string | undefined;

/** A branch that points at the commit: the one that `hint` names, else a local one, else any. */
async function nameFor(git: Git, oid: Oid, hint?: string, except?: string): Promise<string | undefined> {
  const names = (await refsAt(git, oid)).map(shortRef).filter((name) => name !== except && !name.endsWith('/HEAD'));
  return names.find((name) => name === hint) ?? names.find((name) => name.endsWith(`/${hint}`)) ?? names[0];
}

/** `branch` names a detached HEAD that stands in for a branch. */
export async function readSituation(
  git: Git,
  gitDir: string,
  unmerged: Map<string, Stages>,
  branch?: string,
): Promise<Situation | undefined> {
  const action = await actionInProgress(git, gitDir);
  if (!action && !unmerged.size) return undefined;
  const file = (name: string): string | undefined => readStateFile(gitDir, name);
  const [current, head] = await Promise.all([currentBranch(git), resolveRev(git, 'HEAD')]);
  const ours: Side = { name: current ?? branch ?? `HEAD at ${shortOid(head ?? '')}`, role: 'current', oid: head };
  const read = async (): Promise<Situation> => {
    if (action === 'merge') return mergeSituation(git, ours, file);
    if (action === 'rebase') return rebaseSituation(git, gitDir, head, branch);
    if (action === 'am') return amSituation(ours, file);
    if (action) return pickSituation(git, action, ours, file);
    return (await stashSituation(git, ours, unmerged)) ?? otherSituation(ours, file);
  };
  return { ...(await read()), since: timeOfStop(gitDir) };
}

function progressOf(file: StateFileReader, doneFile: string, totalFile: string): string | undefined {
  const [done, total] = [file(doneFile), file(totalFile)];
  return done && total ? `${done} of ${total}` : undefined;
}

const applyProgress = (file: StateFileReader): string | undefined =>
  progressOf(file, 'rebase-apply/next', 'rebase-apply/last');

async function mergeSituation(git: Git, ours: Side, file: StateFileReader): Promise<Situation> {
  const [oid = ''] = file('MERGE_HEAD')?.split('\n') ?? [];
  const message = file('MERGE_MSG') ?? '';
  const said = mergeSubject(message).from;
  const name = (await nameFor(git, oid, said)) ?? (said && /^Merge (branch|tag) /.test(message) ? said : shortOid(oid));
  const base = ours.oid && (await mergeBase(git, ours.oid, oid));
  return {
    action: 'merge',
    title: `Merging ${name} into ${ours.name}`,
    base,
    ours,
    theirs: { name, role: 'being merged', oid },
  };
}

async function rebaseSituation(git: Git, gitDir: string, head?: Oid, branch?: string): Promise<Situation> {
  const file: StateFileReader = (name) => readStateFile(gitDir, name);
  const rewritten = rebasedRef(gitDir);
  const topic = rewritten?.startsWith('refs/') ? shortRef(rewritten) : (branch ?? 'detached HEAD');
  const onto = file('rebase-merge/onto') ?? file('rebase-apply/onto') ?? '';
  const start = (await readReflog(git, ['HEAD'], MOVES_READ)).find(
    (entry) => entry.oid === onto && /: checkout \S+$/.test(entry.action),
  );
  const name = (await nameFor(git, onto, start?.action.split(' ').at(-1), topic)) ?? shortOid(onto);
  const oid = await resolveRev(git, 'REBASE_HEAD');
  return {
    action: 'rebase',
    title: `Rebasing ${topic} onto ${name}`,
    progress: progressOf(file, 'rebase-merge/msgnum', 'rebase-merge/end') ?? applyProgress(file),
    base: oid && (await readCommit(git, oid)).parents[0],
    ours: { name, role: head === onto ? 'new base' : 'new base, with your earlier commits', oid: head },
    theirs: { name: topic, role: `your commit${oid ? ` ${shortOid(oid)}` : ''}`, oid },
  };
}

function amSituation(ours: Side, file: StateFileReader): Situation {
  const subject = file('rebase-apply/final-commit')?.split('\n')[0];
  const theirs = {
    name: `patch ${file('rebase-apply/next')}`,
    role: subject ? `being applied: ${subject}` : 'being applied',
  };
  return {
    action: 'am',
    title: `Applying patches to ${ours.name} (git am)`,
    progress: applyProgress(file),
    ours,
    theirs,
  };
}

async function pickSituation(
  git: Git,
  action: 'cherry-pick' | 'revert',
  ours: Side,
  file: StateFileReader,
): Promise<Situation> {
  const oid = await resolveRev(git, action === 'revert' ? 'REVERT_HEAD' : 'CHERRY_PICK_HEAD');
  const parent = oid && (await readCommit(git, oid)).parents[0];
  const left = file('sequencer/todo')
    ?.split('\n')
    .filter((line) => /^\w/.test(line)).length;
  const start = file('sequencer/head');
  const done = left && start && ours.oid ? await countCommits(git, [ours.oid, not(start)]) : 0;
  const progress = left ? `${done + 1} of ${done + left}` : undefined;
  const id = oid ? shortOid(oid) : 'a commit';
  if (action === 'revert') {
    return {
      action,
      title: `Reverting ${id} on ${ours.name}`,
      progress,
      base: oid,
      ours,
      theirs: { name: `the revert of ${id}`, role: 'being applied', oid },
    };
  }
  const from = oid && (await nameFor(git, oid));
  const theirs = { name: from ? `${id} from ${from}` : id, role: 'being cherry-picked', oid };
  return { action, title: `Cherry-picking ${id} onto ${ours.name}`, progress, base: parent, ours, theirs };
}

/** A stash pop leaves no state file. It is recognised by a stash that makes the incoming side's changes. */
async function stashSituation(git: Git, ours: Side, unmerged: Map<string, Stages>): Promise<Situation | undefined> {
  const oids = (await readReflog(git, ['refs/stash'], STASHES_READ)).map(({ oid }) => oid);
  if (!oids.length) return undefined;
  const bases = new Map((await describeCommits(git, oids)).map(({ oid, parents }) => [oid, parents[0]]));
  const changes = await changesByCommit(
    git,
    [...bases].map(([oid, base]) => `${oid} ${base}`),
  );
  const explains = ([path, { 1: base, 3: theirs }]: [string, Stages], change: FileChange): boolean => {
    if (theirs) return change.oid === theirs.oid;
    // Our file has been moved to `path~side` where the stash brings a folder.
    return base
      ? change.status === 'D' && change.oldOid === base.oid
      : change.path.startsWith(path.replace(/~[^/]+$|$/, '/'));
  };
  // The conflict that tells may be resolved by now.
  const conflicts = [...(await readResolved(git)), ...unmerged];
  const explained = oids.map(
    (oid) => conflicts.filter((conflict) => changes.get(oid)?.some((change) => explains(conflict, change))).length,
  );
  const at = explained.indexOf(Math.max(1, ...explained));
  const oid = oids[at];
  if (!oid) return undefined;
  const theirs = { name: `stash@{${at}}`, role: 'your stashed changes', oid };
  return { action: 'stash', title: `Applying ${theirs.name} to ${ours.name}`, base: bases.get(oid), ours, theirs };
}

function otherSituation(ours: Side, file: StateFileReader): Situation {
  const squashed = /^commit ([0-9a-f]+)$/m.exec(file('SQUASH_MSG') ?? '')?.[1];
  const theirs = squashed
    ? { name: shortOid(squashed), role: 'being squashed in', oid: squashed }
    : { name: 'the other side', role: 'incoming' };
  return {
    action: 'other',
    title: squashed ? `Squashing ${theirs.name} into ${ours.name}` : `Conflicts on ${ours.name}`,
    ours,
    theirs,
  };
}
