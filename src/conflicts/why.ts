import { changedFiles } from '../git/diff';
import type { Git, Oid } from '../git/git';
import { describeCommits, not, readCommits, type Commit } from '../git/log';
import { pathsIn } from '../git/objects';
import { findPresence } from '../placement/presence/findPresence';
import { hasChange } from '../placement/presence/presence';
import type { Layout } from '../workflow/layout';
import type { Situation } from './situation';

export interface Contribution {
  heading: string;
  commits: Commit[];
  /** The names that the file has had. */
  paths: string[];
}

const OPTIONS = ['--no-merges', '--max-count=50'];

async function namesOf(git: Git, path: string, base: Oid | undefined, tips: Oid[]): Promise<string[]> {
  if (!base) return [path];
  const present = await Promise.all([base, ...tips].map(async (commit) => (await pathsIn(git, commit, [path])).length));
  if (present.every(Boolean)) return [path];
  const changes = (await Promise.all(tips.map((to) => changedFiles(git, { from: base, to }, true)))).flat();
  const original = changes.find((change) => change.path === path)?.oldPath ?? path;
  return [
    ...new Set([path, original, ...changes.filter(({ oldPath }) => oldPath === original).map((change) => change.path)]),
  ];
}

/** The commits on each side that touched the file. */
export async function whyConflict(
  known: Layout,
  git: Git,
  { action, base, ours, theirs }: Situation,
  path: string,
): Promise<Contribution[]> {
  const [mine, other] = [ours.oid, theirs.oid];
  if (!mine) return [];
  const paths = await namesOf(git, path, base, other ? [mine, other] : [mine]);
  const touching = (tip: Oid, without?: Oid): Promise<Commit[]> =>
    readCommits(git, [tip, ...(without ? [not(without)] : [])], OPTIONS, paths);
  const groups: [string, Commit[]][] = [[`:2: ${ours.name}`, await touching(mine, other)]];
  if (other) {
    const whole = action === 'merge' || action === 'other';
    groups.push([`:3: ${theirs.name}`, whole ? await touching(other, mine) : await describeCommits(git, [other])]);
    if (action === 'cherry-pick' && base) {
      const [missing, copied]: [Commit[], Commit[]] = [[], []];
      for (const commit of await touching(base, mine))
        (hasChange(await findPresence(known, git, commit, mine)) ? copied : missing).push(commit);
      groups.push([`Before it, and missing from ${ours.name}`, missing]);
      groups.push([`Before it, and backported to ${ours.name}`, copied]);
    }
  }
  return groups.filter(([, commits]) => commits.length).map(([heading, commits]) => ({ heading, commits, paths }));
}
