// Resolves the commits and ranges that a person has typed.
import { BranchwiseError } from './errors';
import type { Git, Oid } from './git';
import { describeCommits, listCommits, not, readCommit, type Commit } from './log';
import { requireCommit } from './refs';

/** For a name that a person typed. */
export async function readNamedCommit(git: Git, rev: string): Promise<Commit> {
  // With no option, range or line break in it, the name can go straight to rev-list, which saves a process.
  const [commit] =
    /^\w[\w/~^-]*$/.test(rev) && !rev.includes('^-') ? await describeCommits(git, [rev]).catch(() => []) : [];
  return commit ?? readCommit(git, await requireCommit(git, rev));
}

/** For what a person typed: commits, and ranges such as `A..B`, oldest first. A merged pull request is one commit. */
export async function commitsNamed(git: Git, revs: readonly string[]): Promise<Oid[]> {
  const oids: Oid[] = [];
  for (const rev of revs) {
    const [, from, to] = /^(.*?)\.\.(.*)$/s.exec(rev) ?? [];
    if (from === undefined || to === undefined) oids.push(await requireCommit(git, rev));
    else oids.push(...(await commitsInRange(git, rev, from, to)));
  }
  return oids;
}

async function commitsInRange(git: Git, range: string, from: string, to: string): Promise<Oid[]> {
  const hint = 'Write FROM..TO, for the commits that TO has and FROM lacks.';
  if (to.startsWith('.')) throw new BranchwiseError('bad-input', `"${range}" has three dots.`, hint);
  const [base, tip] = [await requireCommit(git, from || 'HEAD'), await requireCommit(git, to || 'HEAD')];
  const oids = await listCommits(git, [tip, not(base)], ['--first-parent', '--reverse']);
  if (!oids.length) throw new BranchwiseError('bad-input', `There is no commit in "${range}".`, hint);
  return oids;
}
