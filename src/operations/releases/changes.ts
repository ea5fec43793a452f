// The changes that a release brings, as they were first made and not as they were backported.
import { uniqBy } from 'es-toolkit/array';
import type { Git, Oid } from '../../git/git';
import { describeCommits, isMerge, not, readCommits, searchMessages, type Commit } from '../../git/log';
import { probeObjects } from '../../git/objects';
import { requestOf } from '../../placement/presence/findPresence';
import { isReleaseChore, mergeSubject } from '../../workflow/commits/messages';
import { isPullRequest, ownRequest, requestsOf } from '../../workflow/commits/requests';
import { standingReverts } from '../../workflow/commits/reverts';
import { isTelling, pickedFrom, titleOf, titleOfRequest } from '../../workflow/copies/claims';
import { integrationBranch, mainline } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import { originalOf } from '../backports/originals';

const MOST_COMMITS = 3000;
/** Each takes a call to the forge. */
const MOST_ASKED = 30;
const MOST_SEARCHED = 120;

export interface ReleasedChange {
  title: string;
  /** Such as `#12`. */
  request?: string;
  author: string;
  /** On the branch. The first is the merge, where there is one. */
  commits: Commit[];
}

/** Oldest first. A merged request is one change. Any other merge stands for the changes that it brought. */
function inChanges(snapshot: Snapshot, commits: Commit[], tip: Oid): Commit[][] {
  const left = new Map(commits.map((commit) => [commit.oid, commit]));
  const changesUpTo = (last = ''): Commit[][] => {
    const line: Commit[] = [];
    for (let each = left.get(last); each; each = left.get(each.parents[0] ?? '')) {
      line.unshift(each);
      left.delete(each.oid);
    }
    return line.flatMap((commit) => {
      if (!isMerge(commit)) return [[commit]];
      const brought = commit.parents.slice(1).flatMap((parent) => changesUpTo(parent));
      const members = brought.flat().filter((each) => !isMerge(each));
      const isOfLine = integrationBranch(snapshot, mergeSubject(commit.subject).from);
      return isPullRequest(commit) && !isOfLine && members.length ? [[commit, ...members]] : brought;
    });
  };
  return changesUpTo(tip);
}

/** Returns a function that gives a backport's original: the commit that it names, or else one with its title. */
async function originalFinder(
  snapshot: Snapshot,
  git: Git,
  commits: Commit[],
  tip: Oid,
): Promise<(commit: Commit) => Commit | undefined> {
  const ids = [...new Set(commits.flatMap(pickedFrom))];
  const present = (await probeObjects(git, ids)).flatMap((object) => (object?.type === 'commit' ? object.oid : []));
  const named = await describeCommits(git, [...new Set(present)]);
  const byName = (commit: Commit): Commit | undefined =>
    pickedFrom(commit).flatMap((id) => named.find(({ oid }) => oid.startsWith(id)) ?? [])[0];
  const main = snapshot.flow === 'backport' ? mainline(snapshot)?.tip : undefined;
  const titles = commits
    .filter((commit) => !byName(commit))
    .map(titleOf)
    .filter(Boolean)
    .slice(0, MOST_SEARCHED);
  const alike = main && titles.length ? await searchMessages(git, [main, not(tip)], titles) : [];
  const byTitle = (commit: Commit): Commit | undefined => {
    const same = alike.filter((other) => titleOf(other) === titleOf(commit));
    return same.length === 1 || isTelling(titleOf(commit)) ? same.at(-1) : undefined;
  };
  return (commit) => byName(commit) ?? byTitle(commit);
}

/** A backport's own number is the last one in its subject. */
function requestNamedBy(commit: Commit): string | undefined {
  const ids = requestsOf(commit);
  return ids.find((id) => id !== ownRequest(commit)) ?? ids[0];
}

async function describeOriginal(
  snapshot: Snapshot,
  git: Git,
  original: Commit,
  mayAsk: boolean,
): Promise<Omit<ReleasedChange, 'commits'>> {
  const merge = (await requestOf(snapshot, git, original)) ?? original;
  const [first] = isMerge(original) ? await describeCommits(git, original.parents.slice(1, 2)) : [original];
  const request = requestNamedBy(merge);
  const onForge = !request && mayAsk ? await originalOf(snapshot, merge) : undefined;
  return {
    title: onForge?.title ?? titleOfRequest(merge, first ? [first] : []),
    request: onForge?.id ?? request,
    author: (first ?? original).author,
  };
}

/** Oldest first, without the chores of releasing, and without what was reverted again meanwhile. */
export async function changesSince(snapshot: Snapshot, git: Git, tip: Oid, since: Oid[]): Promise<ReleasedChange[]> {
  const commits = await readCommits(git, [tip, ...since.map(not)], [`--max-count=${MOST_COMMITS}`]);
  const undone = standingReverts(commits).flatMap(({ commit, target }) => {
    const reverted = commits.find(({ oid }) => oid.startsWith(target));
    return reverted ? [commit, reverted] : [];
  });
  const counts = (commit: Commit): boolean => !isMerge(commit) && !undone.includes(commit) && !isVersionChore(commit);
  const groups = inChanges(snapshot, commits, tip).filter(
    (group) => group.some(counts) && !undone.some((each) => each === group[0]),
  );
  const originalFor = await originalFinder(snapshot, git, groups.flat(), tip);
  const changes: ReleasedChange[] = [];
  for (const [i, group] of groups.entries()) {
    const [own, ...members] = group;
    if (!own) continue;
    const ofMembers = members.flatMap((member) => originalFor(member) ?? []);
    const originals = ofMembers.length ? ofMembers : [originalFor(own) ?? []].flat();
    for (const original of originals)
      changes.push({ ...(await describeOriginal(snapshot, git, original, i < MOST_ASKED)), commits: group });
    if (originals.length) continue;
    const { author } = members[0] ?? own;
    changes.push({ title: titleOfRequest(own, members), request: requestNamedBy(own), author, commits: group });
  }
  return uniqBy(changes, ({ title, request, commits: [own] }) => (request ? `${request} ${title}` : own?.oid));
}

/** “Update left-pad to 1.2” reads like a release's chore too, and belongs in the notes. */
const isVersionChore = (commit: Commit): boolean =>
  isReleaseChore(commit) && /releas|version|change ?log|development|prepar|^\W*v?\d/i.test(commit.subject);
