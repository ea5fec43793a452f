// One read of a branch's history for many commits. Only those that have left a trace there need a search of their own.
import { memoize } from 'es-toolkit/function';
import type { Git, Oid } from '../../git/git';
import { isMerge, listCommits, messageOf, not, readCommits, type Commit } from '../../git/log';
import { pickedFrom, textsNaming } from '../../workflow/copies/claims';
import { patchIdOf } from '../../workflow/copies/fingerprint';
import type { ContentReader } from './content';

const MOST_READ = 10_000;

/** Returns a function that gives those of the commits whose message may be about another. */
export function mentionsAmong(commits: readonly Commit[]): (named: Commit) => Commit[] {
  const messages = commits.map((commit) => messageOf(commit).toLowerCase());
  return (named) => {
    const texts = textsNaming(named).map((text) => text.toLowerCase());
    return commits.filter((other, i) => other.oid !== named.oid && texts.some((text) => messages[i]?.includes(text)));
  };
}

/**
 * The commits of which neither `tip` nor any other change has a copy, a revert or a namesake. Each change is a commit
 * with its pull request, or a request with its commits. `base` is an ancestor of them all.
 */
export async function findUntraced(
  git: Git,
  changes: Commit[][],
  { tip, base }: { tip: Oid; base: Oid },
  reader: ContentReader,
): Promise<Set<Oid>> {
  const [commits, range, limit] = [changes.flat(), [tip, not(base)], `--max-count=${MOST_READ}`];
  const [history, lacking, patches] = await Promise.all([
    readCommits(git, range, [limit]),
    listCommits(git, [...commits.map(({ oid }) => oid), not(tip)]).then((oids) => new Set(oids)),
    reader.patchesOf(commits),
  ]);
  if (history.length === MOST_READ) return new Set();
  const paths = new Set(history.length ? commits.flatMap(({ oid }) => patches.get(oid)?.paths ?? []) : []);
  const touching = paths.size ? await readCommits(git, range, ['--no-merges', '--full-history'], [...paths]) : [];
  await reader.patchesOf(touching);

  // Picking a plain commit does not bring its pull request's merge.
  const picked = changes.flatMap((change) => change.filter((commit, i) => !i || !isMerge(commit)));
  const mentionsOf = mentionsAmong([...history, ...picked]);
  const idOf = memoize((commit: Commit) => patchIdOf(patches.get(commit.oid) ?? {}));
  const isTraced = (commit: Commit, change: Commit[]): boolean => {
    const twins = [...touching, ...picked].filter((other) => idOf(commit) && idOf(other) === idOf(commit));
    const traces = [...mentionsOf(commit), ...twins].filter((other) => !change.includes(other));
    return traces.length > 0 || !lacking.has(commit.oid) || pickedFrom(commit).length > 0;
  };
  const untraced = changes.filter((change) => !change.some((commit) => isTraced(commit, change)));
  return new Set(untraced.flat().map(({ oid }) => oid));
}
