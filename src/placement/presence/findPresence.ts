// Gathers the evidence on one commit and one branch. The board gathers it for many, in backports/holdings.ts.
import { goOnWith } from '../../git/caught';
import type { Git, Oid } from '../../git/git';
import { describeCommits, not, searchMessages, type Commit } from '../../git/log';
import { mergerFor, parentOrEmpty } from '../../git/merger';
import { treeOf } from '../../git/objects';
import { idsOf } from '../../util/lists';
import { cached } from '../../util/memoryCache';
import { isPullRequest } from '../../workflow/commits/requests';
import { REVERT_WORDS, standingReverts } from '../../workflow/commits/reverts';
import { isTelling, pickedFrom, textsNaming, titleOf } from '../../workflow/copies/claims';
import { findCopies } from '../../workflow/copies/findCopies';
import type { Copy } from '../../workflow/copies/recogniser';
import { NONE } from '../../workflow/graph/graph';
import { mainline, type Layout } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { ContentReader } from './content';
import { judgePresence, type Presence, type PresenceEvidence } from './presence';

const MOST_CANDIDATES = 5;

export const isEmptyCommit = async (git: Git, commit: Commit): Promise<boolean> =>
  commit.tree === (await treeOf(git, await parentOrEmpty(git, commit)));

/** The commit of `tip` that takes back the commit or a copy of it, unless that was reverted in turn. */
export async function findRevert(git: Git, commit: Commit, tip: Oid): Promise<Commit | undefined> {
  const texts = [...REVERT_WORDS, ...textsNaming(commit)];
  const found = await searchMessages(git, [tip, ...commit.parents.slice(0, 1).map(not)], texts);
  const isSame = (other: Commit): boolean =>
    (titleOf(other) === titleOf(commit) && isTelling(titleOf(commit))) ||
    pickedFrom(other).some((id) => commit.oid.startsWith(id));
  const ids = [commit.oid, ...pickedFrom(commit), ...found.filter(isSame).map(({ oid }) => oid)];
  return standingReverts(found).find(({ target }) => ids.some((id) => id.startsWith(target)))?.commit;
}

/** The merged pull request that brought a commit to the mainline. Many projects pick that as a whole. */
export async function requestOf(known: Layout | Snapshot, git: Git, { oid }: Commit): Promise<Commit | undefined> {
  if (!('graph' in known)) return undefined;
  const { graph } = known;
  const entry = mainline(known)?.ancestry?.entry(graph.find(oid)) ?? NONE;
  if (entry === NONE || graph.oid(entry) === oid) return undefined;
  return (await describeCommits(git, [graph.oid(entry)])).find(isPullRequest);
}

/** By lines alone: a merge driver that drops the change must not make it look as if it were there. */
async function tryPicking(layout: Layout, git: Git, commit: Commit, tip: Oid): Promise<PresenceEvidence['pick']> {
  if (await isEmptyCommit(git, commit)) return undefined;
  const trial = await mergerFor({ ...layout, git }, 'text')
    .pick(commit, tip)
    .catch(goOnWith(undefined));
  if (!trial || trial.conflicts.length) return trial && 'conflicts';
  return trial.tree === (await treeOf(git, tip)) ? 'changes-nothing' : 'clean';
}

async function gather(known: Layout, git: Git, commit: Commit, tip: Oid, request?: Commit): Promise<PresenceEvidence> {
  const copiesOf = (original: Commit): Promise<Copy[]> => findCopies(git, original, tip).catch(goOnWith([]));
  const [own, revert, pick] = await Promise.all([
    copiesOf(commit),
    findRevert(git, commit, tip),
    tryPicking(known, git, commit, tip).catch(goOnWith(undefined)),
  ]);
  const copies = (own.length || revert || !request ? own : await copiesOf(request)).slice(0, MOST_CANDIDATES);
  const commits = await describeCommits(git, idsOf(copies));
  const evidenceOn = await new ContentReader(git).read([commit, ...commits], tip);
  const evidence = await evidenceOn(commit.oid, copies);
  // Other copies that were reverted are not found in the first place.
  for (const copy of revert ? evidence.candidates : [])
    copy.isGone ||= [commit.oid, ...pickedFrom(commit)].some((id) => copy.oid.startsWith(id));
  return { ...evidence, revert, pick };
}

export interface PresenceScope {
  /** Its pull request is known to have no copy as a whole. */
  isAlone?: boolean;
  /** Given where the branch's history is known to have no trace of the commit. It has read the commit's patch. */
  untraced?: ContentReader;
}

/** `tip` may be a stand-in for the branch as a plan will leave it. */
export async function findPresence(
  known: Layout | Snapshot,
  git: Git,
  commit: Commit,
  tip: Oid,
  { isAlone, untraced }: PresenceScope = {},
): Promise<Presence> {
  if (untraced) {
    const evidence = await (await untraced.read([commit], tip))(commit.oid);
    const isLacking = evidence.content.unchanged.length + evidence.content.missing.length > 0;
    return judgePresence({ ...evidence, pick: isLacking ? undefined : await tryPicking(known, git, commit, tip) });
  }
  const request = isAlone ? undefined : await requestOf(known, git, commit);
  return cached(`presence ${commit.oid} ${tip} ${request?.oid} ${git.options.online}`, async () =>
    judgePresence(await gather(known, git, commit, tip, request)),
  );
}
