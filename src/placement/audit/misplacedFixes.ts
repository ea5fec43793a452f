// The rules about fixes that an older branch needs too.
import type { Git } from '../../git/git';
import { isMerge, messageOf, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { branchesBelow, integrationBranch, stableBranches } from '../../workflow/layout';
import { commitsAt, commitsOfTopics, daysBack, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import { kindOfPath } from '../change/paths';
import { judgeCommit } from '../check';
import { askedBackport } from '../intent/declaration';
import { judgeIntent } from '../intent/intent';
import { firstOfFixes } from '../intent/topicIntent';
import { findPresence } from '../presence/findPresence';
import { hasChange } from '../presence/presence';
import { liveTopics, moveOnto, recentOn, type Fault, type Remedy } from './finding';
import { broughtBy } from './mergedDownwards';

const RESTING = { days: 30, commitsElsewhere: 50 };
/** Only a topic with at most this many commits is likely to be just one fix. */
const SMALL_TOPIC = 10;
const MOST_JUDGED = 40;
/** Recent commits of its own that show an older branch to be looked after. */
const MAINTAINED_COMMITS = 10;

/** What is in history was somebody's decision, so only clear fixes are questioned. */
const strict = (snapshot: Snapshot): Snapshot => ({ ...snapshot, policy: { ...snapshot.policy, sensitivity: 'low' } });
const soundsLikeFix = ({ policy }: Snapshot, commit: Commit, branch = ''): boolean =>
  judgeIntent(messageOf(commit), new Map(), branch, policy).kind === 'fix';

export async function fixesOnNewerBranch(snapshot: Snapshot, git: Git): Promise<Fault[]> {
  const findings: Fault[] = [];
  for (const branch of stableBranches(snapshot)) {
    const below = branchesBelow(snapshot, branch.name);
    if (!below.length) continue;
    const recent = recentOn(snapshot, branch);
    // A merged topic of one commit is as good as that commit, unless the topic could be merged downwards too.
    const single = recent
      .filter(isMerge)
      .map((merge) => broughtBy(snapshot, branch, merge))
      .filter((nodes) => nodes.length === 1)
      .flat();
    const stuck = single.filter((node) => !below.some(({ ancestry }) => ancestry?.has(snapshot.graph.parent(node))));
    const commits = [...recent.filter((commit) => !isMerge(commit)), ...(await commitsAt(snapshot, stuck))];
    const isDecided = isActivelyMaintained(snapshot, branch);
    const isOpen = ({ oid, body }: Commit): boolean =>
      !isDecided || branch.unpushed.includes(snapshot.graph.find(oid)) || !!askedBackport(body);
    for (const commit of commits
      .filter((each) => isOpen(each) && soundsLikeFix(snapshot, each))
      .slice(0, MOST_JUDGED)) {
      const { verdict } = await judgeCommit(strict(snapshot), commit, { base: { branch: branch.name, forked: false } });
      const older = integrationBranch(snapshot, verdict.belongsOn ?? undefined);
      if (
        !older ||
        !isInUse(snapshot, older) ||
        kindOfPath(verdict.evidence?.path ?? '') !== 'source' ||
        hasChange(await findPresence(snapshot, git, commit, older.tip))
      )
        continue;
      const message = `${shortOid(commit.oid)} “${commit.subject}” on ${branch.name} fixes code that ${older.name} has too.`;
      const remedy: Remedy = {
        operation: 'pickDown',
        title: `Backport it to ${older.name}`,
        into: older.name,
        commit: commit.oid,
      };
      findings.push({ about: commit.oid, message, commits: [commit.oid], remedy });
    }
  }
  return findings;
}

/** Whether the older branches get commits of their own. Then a published fix that skipped them did so on purpose. */
function isActivelyMaintained(snapshot: Snapshot, branch: BranchStatus): boolean {
  const isOwn = ({ oid }: Commit): boolean => !branch.ancestry?.isFirstParent(snapshot.graph.find(oid));
  return branchesBelow(snapshot, branch.name).some(
    ({ firstParents }) => firstParents.filter(isOwn).length >= MAINTAINED_COMMITS,
  );
}

/** False for a branch without a commit for a month while others were busy. Ordinary fixes do not go there. */
function isInUse(snapshot: Snapshot, older: BranchStatus): boolean {
  const later = Math.max(
    ...stableBranches(snapshot).map(({ firstParents }) => firstParents.filter(({ time }) => time > older.time).length),
  );
  return older.time >= daysBack(snapshot, RESTING.days) || later < RESTING.commitsElsewhere;
}

export async function forkedTooNew(snapshot: Snapshot): Promise<Fault[]> {
  if (snapshot.flow !== 'merge-up') return [];
  const findings: Fault[] = [];
  // Once a topic is in a testing branch it must not be rebased, so there is nothing to advise.
  const movable = liveTopics(snapshot).filter(({ commits, base, mergedInto }) => {
    const settled = mergedInto.some((name) => integrationBranch(snapshot, name)?.role !== 'throwaway');
    return (
      !settled &&
      commits.length <= SMALL_TOPIC &&
      branchesBelow(snapshot, base ?? '').some((older) => isInUse(snapshot, older))
    );
  });
  const commitsOf = await commitsOfTopics(snapshot, movable);
  for (const topic of movable) {
    const base = integrationBranch(snapshot, topic.base);
    if (!base) continue;
    const fix = firstOfFixes(commitsOf(topic), topic.name, snapshot.policy);
    if (!fix || findings.length >= MOST_JUDGED) continue;
    if (!topic.local && isActivelyMaintained(snapshot, base) && !askedBackport(fix.body)) continue;
    const { belongsOn } = (
      await judgeCommit(snapshot, fix, { base: { branch: base.name, forked: true }, topic: topic.name })
    ).verdict;
    if (!belongsOn) continue;
    const message = `${topic.name} was forked from ${topic.base}, but fixes code that ${belongsOn} has too.`;
    const remedy = moveOnto(topic, belongsOn);
    findings.push({ about: `${topic.name}:${belongsOn}`, message, commits: [fix.oid], remedy });
  }
  return findings;
}
