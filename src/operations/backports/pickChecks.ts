// What to know before a cherry-pick: whether it is there already, or was reverted.
import { withoutHint } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { describeCommits, not, searchMessages, type Commit } from '../../git/log';
import { refsContaining, shortOid } from '../../git/refs';
import { isPullRequest } from '../../workflow/commits/messages';
import { standingReverts } from '../../workflow/commits/reverts';
import { isTelling, pickedFrom, titleOf } from '../../workflow/copies/claims';
import { findCopy } from '../../workflow/copies/findCopy';
import type { Copy } from '../../workflow/copies/recogniser';
import { NONE } from '../../workflow/graph/graph';
import { activeBranches, mainline } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { PlanBuilder } from '../plan/planBuilder';

/** The merged pull request that brought a commit to the mainline. Many projects pick that as a whole. */
async function requestOf(snapshot: Snapshot, git: Git, { oid }: Commit): Promise<Commit | undefined> {
  const { graph } = snapshot;
  const entry = mainline(snapshot)?.ancestry?.entry(graph.find(oid)) ?? NONE;
  if (entry === NONE || graph.oid(entry) === oid) return undefined;
  return (await describeCommits(git, [graph.oid(entry)])).find(isPullRequest);
}

/** The commit of `tip` that takes back the commit or a copy of it, unless that was reverted in turn. */
async function revertOn(git: Git, commit: Commit, tip: Oid): Promise<Commit | undefined> {
  const texts = ['This reverts commit', 'Revert "', commit.oid, titleOf(commit)].filter(Boolean);
  const found = await searchMessages(git, [tip, ...commit.parents.slice(0, 1).map(not)], texts);
  const isSame = (other: Commit): boolean =>
    (titleOf(other) === titleOf(commit) && isTelling(titleOf(commit))) ||
    pickedFrom(other).some((id) => commit.oid.startsWith(id));
  const ids = [commit.oid, ...found.filter(isSame).map(({ oid }) => oid)];
  return standingReverts(found).find(({ target }) => ids.some((id) => id.startsWith(target)))?.commit;
}

/** A commit that the branch has reverted is no longer there. */
export async function copyOn(
  snapshot: Snapshot,
  git: Git,
  commit: Commit,
  tip: Oid,
): Promise<{ copy?: Copy; revert?: Commit }> {
  const [own, revert] = await Promise.all([
    findCopy(git, commit, tip).catch(withoutHint(undefined)),
    revertOn(git, commit, tip),
  ]);
  if (own && own.how !== 'contained') return { copy: own };
  if (revert) return { revert };
  const request = own ? undefined : await requestOf(snapshot, git, commit);
  return { copy: own ?? (request && (await findCopy(git, request, tip).catch(withoutHint(undefined)))) };
}

export async function warnAboutSource(builder: PlanBuilder, commits: Commit[]): Promise<void> {
  const { snapshot, git } = builder;
  for (const commit of commits) {
    const id = shortOid(commit.oid);
    const holders = activeBranches(snapshot).filter(({ ancestry }) =>
      ancestry?.reaches(snapshot.graph.find(commit.oid)),
    );
    const source = holders.find((branch) => branch === mainline(snapshot)) ?? holders[0];
    const revert = source && (await revertOn(git, commit, source.tip));
    if (revert && !commits.some(({ oid }) => oid === revert.oid))
      builder.warn(`${id} was reverted on ${source.name}, in ${shortOid(revert.oid)}.`);
    if (!source && !(await refsContaining(git, commit.oid, 'refs/heads', 'refs/remotes')).length)
      builder.warn(`${id} is on no branch. It may have been amended or rebased since.`);
  }
}
