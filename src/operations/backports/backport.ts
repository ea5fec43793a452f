// The one planner for backports. The editor, the board, the warning, the command line and the agent each make a request.
import { groupBy, uniqBy } from 'es-toolkit/array';
import { goOnWith } from '../../git/caught';
import { badInput } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { describeCommits, listCommits, mergeBase, not, type Commit } from '../../git/log';
import { withOpenObjects } from '../../git/openObjects';
import { shortOid, withSubject } from '../../git/refs';
import { requestOf } from '../../placement/presence/findPresence';
import { idsOf } from '../../util/lists';
import { cached } from '../../util/memoryCache';
import { count, listed } from '../../util/words';
import type { Snapshot } from '../../workflow/snapshot';
import { requireParent } from '../engine/shallow';
import { addNewFix, topicRequest, type NewFix } from '../fixes/newFix';
import type { Plan, Prerequisite, PullRequest } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { forgeFailure } from '../pullRequests/onForge';
import { addRequest } from '../pullRequests/requests';
import { addBatch, keyOf, type Batch } from './batch';
import { asRequests, idOf, isWholeAmong, nameChange, withOriginal } from './changeNames';
import { findCorrections } from './corrections';
import { readMergedRequest } from './mergedRequest';
import { knownOriginal, originalOf } from './originals';
import { warningsAboutSource } from './pickChecks';
import { commitsOf, Picker, type ChangeToPick, type PickerOptions } from './picker';

export interface BackportRequest extends PickerOptions {
  changes: Oid[];
  /** A change that is committed first, and then backported. One for a topic goes to that topic's open backports. */
  fix?: NewFix;
  targets: string[];
  /** Where the targets do not all get the same: the changes for each. */
  changesFor?: Map<string, Oid[]>;
  /** One pull request for each branch, in place of moving it. */
  byRequest?: boolean;
  /** With that, one for each change on each branch. */
  requestPerChange?: boolean;
  /** Changelog entries that would land under a past release go to the unreleased changes. */
  moveEntries?: boolean;
  /** The merges that were left out of a range, to tell the user. */
  leftOut?: Commit[];
  /** Those of an earlier plan that the user wants added. */
  prerequisites?: Prerequisite[];
  /** Before each change is tried. It may throw to give up. */
  onChange?: (label: string) => void;
}

/** Undefined for a single commit. */
async function commonBase(git: Git, commits: Commit[]): Promise<Oid | undefined> {
  const oids = idsOf(commits).sort();
  return oids.length < 2 ? undefined : cached(`base ${oids.join()}`, () => mergeBase(git, ...oids));
}

/** Ancestors before descendants, and otherwise in the order given. */
export async function inOrder(git: Git, oids: Oid[]): Promise<Commit[]> {
  const commits = await describeCommits(git, [...new Set(oids)]);
  if (commits.length < 2) return commits;
  const base = await commonBase(git, commits);
  const order = await listCommits(git, [...oids, ...(base ? [not(base)] : [])], ['--date-order', '--reverse']);
  return commits.sort((a, b) => order.indexOf(a.oid) - order.indexOf(b.oid));
}

async function readChangesToPick({ snapshot, git }: PlanBuilder, request: BackportRequest): Promise<ChangeToPick[]> {
  const { changes: oids, prerequisites = [], without = [] } = request;
  const changes: ChangeToPick[] = [];
  for (const commit of await inOrder(git, [...oids, ...prerequisites.map((each) => each.commit)])) {
    requireParent(snapshot.repository, commit);
    const merged = await readMergedRequest(snapshot, git, commit);
    const mergedBy = await requestOf(snapshot, git, commit);
    changes.push({ ...nameChange(commit, merged?.members, mergedBy), request: merged, mergedBy });
  }
  const stray = without.find((oid) => !changes.flatMap(commitsOf).some((commit) => commit.oid === oid));
  if (!stray) return changes.filter(({ commit }) => !without.includes(commit.oid));
  const hint = 'Only a commit that would be picked can be left out.';
  throw badInput(`${shortOid(stray)} is in none of these changes.`, hint);
}

/** Only a pull request's text is worth a call. Newest first, since a rebased request is found by its last commit. */
async function withOriginals(snapshot: Snapshot, changes: ChangeToPick[], mayAsk?: boolean): Promise<ChangeToPick[]> {
  const named: ChangeToPick[] = [];
  for (const change of changes.toReversed()) {
    const commit = change.mergedBy ?? change.commit;
    named.unshift(
      withOriginal(change, mayAsk ? await originalOf(snapshot, commit) : knownOriginal(snapshot, commit.oid)),
    );
  }
  return named;
}

/** The commits of a rebased request stay together. */
const eachRequest = (changes: ChangeToPick[]): ChangeToPick[][] =>
  Object.values(groupBy(changes, (change) => `of ${isWholeAmong(changes, change) ? change.number : keyOf(change)}`));

/** From the newest branch to the oldest, so that each can build on how the one before was adapted. */
function inBatches(
  snapshot: Snapshot,
  all: ChangeToPick[],
  places: Pick<Batch, 'base' | 'topic'>[],
  request: BackportRequest,
): Batch[] {
  const { changes, changesFor, byRequest, requestPerChange, prerequisites = [] } = request;
  const age = (branch: string): number => snapshot.integration.findIndex(({ name }) => name === branch);
  return places
    .toSorted((a, b) => age(b.base) - age(a.base))
    .flatMap((place) => {
      const oids = changesFor?.get(place.base) ?? changes;
      const wanted = all.filter(({ commit, madeOn }) => madeOn || oids.includes(commit.oid));
      return (byRequest && requestPerChange ? eachRequest(wanted) : [wanted]).map((asked) => {
        const added = prerequisites.filter(({ branch, of }) => branch === place.base && asked.map(keyOf).includes(of));
        const isAdded = (change: ChangeToPick): boolean => added.some(({ commit }) => commit === change.commit.oid);
        return { ...place, asked, changes: all.filter((change) => asked.includes(change) || isAdded(change)) };
      });
    })
    .filter(({ asked }) => asked.length);
}

function titleOf(changes: ChangeToPick[], { targets, byRequest }: BackportRequest): string {
  const named = asRequests(changes);
  const [first] = named;
  if (!first || !targets.length) throw badInput('A commit and a branch are needed.', 'Name both.');
  const hasRequests = named.length < changes.length || changes.some(({ request }) => request);
  const one = idOf(isWholeAmong(changes, first) ? first : nameChange(first.commit));
  const what = named.length > 1 ? count(named.length, hasRequests ? 'change' : 'commit') : one;
  return `Backport ${what} to ${listed(targets)}${byRequest ? ' by pull request' : ''}`;
}

async function addBackport(builder: PlanBuilder, request: BackportRequest): Promise<Plan> {
  const { snapshot, git, plan } = builder;
  const { targets, leftOut = [] } = request;
  const existing = await withOriginals(snapshot, await readChangesToPick(builder, request), request.byRequest);
  const fix = request.fix && (await addNewFix(builder, request.fix, request));
  plan.title = fix?.title ?? titleOf(existing, request);
  builder.movesEntries = request.moveEntries;
  for (const merge of leftOut)
    builder.warn(`The merge ${withSubject(merge)} is left out, as it would bring another branch’s work along.`);
  const all = [...existing, ...(fix ? [{ ...nameChange(fix.commit), madeOn: fix.branch }] : [])];
  const ancestor = await commonBase(git, all.flatMap(commitsOf));
  const corrections = findCorrections(builder, existing);
  const sourceWarnings = warningsAboutSource(
    builder,
    existing.map(({ commit }) => commit),
    ancestor,
  ).catch(goOnWith([]));

  const picker = new Picker(builder, request);
  const places = fix?.backports ?? targets.map((base) => ({ base }));
  const requests: PullRequest[] = [];
  for (const batch of inBatches(snapshot, all, places, request)) {
    const added = await addBatch(builder, picker, batch, { ...request, corrections, ancestor });
    const { topic, base } = batch;
    if (added) requests.push(fix && topic ? await topicRequest(snapshot, topic, base, fix.commit) : added);
  }
  plan.warnings.unshift(...(await sourceWarnings));
  const failure = forgeFailure(snapshot);
  if (failure && !requests.length) builder.warn(`${failure} This plan goes by the commits’ messages.`);
  // Nothing is pushed until every conflict is settled, so Abort can take it all back.
  const asOrdered = places.flatMap(({ base }) => requests.filter((each) => each.base === base));
  for (const each of uniqBy([fix?.request ?? [], asOrdered].flat(), ({ head }) => head))
    await addRequest(builder, each);
  const picked = snapshot.integration.find(({ name }) =>
    plan.steps.some((step) => step.kind === 'cherry-pick' && step.branch === name),
  );
  if (snapshot.flow === 'merge-up' && picked?.mergesInto.length) plan.thenMergeUp = picked.name;
  return builder.finish(plan.warnings.join(' '));
}

export function planBackport(snapshot: Snapshot, request: BackportRequest): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, '');
  return withOpenObjects(snapshot, () => addBackport(builder, request));
}
