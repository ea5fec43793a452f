// Holds the edits that the user leaves out of a commit, while an operation that git started goes on.
import type { Git } from '../git/git';
import { writeTree } from '../git/staging';
import { commonDirOf } from '../git/worktrees';
import { findAtRisk, type AtRisk } from '../uncommitted/atRisk';
import { putBack } from '../uncommitted/putBack';
import { describeSaved, listSaved } from '../uncommitted/saved';
import { describeKept, idOf, readSetAside, setAside, type SetAside } from '../uncommitted/setAside';
import type { Kept } from './door';

/** A rebase would not go on with them, and hooks should see what is committed. */
export const unstagedWork = async (git: Git): Promise<AtRisk> =>
  findAtRisk(git, { base: await writeTree(git), incoming: [], needsClean: true });

export async function setEditsAside({ git }: Kept, title: string): Promise<void> {
  const options = { why: `Left out of “${title}”`, stash: true, onSaved: () => Promise.resolve() };
  const saved = await setAside(git, await unstagedWork(git), options);
  if (saved) await describeSaved({ ...saved, untilGitEnds: true });
}

/** Oldest first. */
export async function editsAside(git: Git): Promise<SetAside[]> {
  const waiting: SetAside[] = [];
  for (const saved of (await listSaved(await commonDirOf(git))).toReversed()) {
    const work = saved.untilGitEnds && saved.worktree === git.cwd && (await readSetAside(git, idOf(saved)));
    if (work) waiting.push(work);
  }
  return waiting;
}

/** Returns what to say about those that no longer fit. */
export async function putEditsBack({ git }: Kept): Promise<string[]> {
  const notes: string[] = [];
  for (const saved of await editsAside(git)) {
    const kept = await putBack(git, { ...saved, untilGitEnds: undefined });
    if (kept) notes.push(await describeKept(git, kept));
  }
  return notes;
}
