import { goOnWith } from './caught';
import type { Git } from './git';
import { describeCommits, readCommit, type Commit } from './log';
import { requireCommit } from './refs';

/** For a name that a person typed. */
export async function readNamedCommit(git: Git, rev: string): Promise<Commit> {
  // With no option, range or line break in it, the name can go straight to rev-list, which saves a process.
  const [commit] =
    /^\w[\w/~^-]*$/.test(rev) && !rev.includes('^-') ? await describeCommits(git, [rev]).catch(goOnWith([])) : [];
  return commit ?? readCommit(git, await requireCommit(git, rev));
}
