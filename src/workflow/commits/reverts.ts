import type { Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import { bareSubject } from '../copies/claims';

export interface Revert {
  commit: Commit;
  /** The commit that it takes back. */
  target: Oid;
}

/** The reverts among the commits, newest first, that have not been reverted themselves. */
export function standingReverts(commits: readonly Commit[]): Revert[] {
  const reverts: Revert[] = [];
  commits.forEach((commit, i) => {
    const mayRevert = commit.reverts || commit.subject.includes('Revert "');
    if (!mayRevert || reverts.some(({ target }) => commit.oid.startsWith(target))) return;
    for (const target of revertedBy(commit, commits, i)) reverts.push({ commit, target });
  });
  return reverts;
}

/** The ids, perhaps abbreviated, of what the standing reverts take back. */
export const revertedCommits = (commits: readonly Commit[]): Oid[] =>
  standingReverts(commits).map(({ target }) => target);

/** A revert that was squashed or cherry-picked has no id, or one from another branch. Its subject still tells. */
function revertedBy({ subject, body }: Commit, commits: readonly Commit[], at: number): Oid[] {
  const ids = [...body.matchAll(/(?<=This reverts commit )[0-9a-f]{7,64}/g)].map(([id]) => id);
  const found = ids.map((id) => commits.find(({ oid }) => oid.startsWith(id))?.oid);
  const named = ids.map((id, i) => found[i] ?? id);
  const quoted = /^Revert "(.*)"$/.exec(bareSubject(subject))?.[1];
  if (!quoted || found.some(Boolean)) return named;
  const namesake = commits
    .slice(at + 1)
    .find((other) => other.parents.length === 1 && bareSubject(other.subject) === quoted);
  return namesake ? [...named, namesake.oid] : named;
}
