import { uniqBy } from 'es-toolkit/array';
import { BranchwiseError } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { describeCommits, listCommits, mergeBase, not, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { requestOf } from '../../placement/presence/findPresence';
import { required } from '../../util/required';
import { count, listed } from '../../util/words';
import type { Snapshot } from '../../workflow/snapshot';
import { requireParent } from '../engine/shallow';
import type { PickedChange, Plan, Prerequisite, PullRequest } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { addRequest } from '../pullRequests/requests';
import { idOf, labelOf, nameChange } from './changeNames';
import { findCorrections, warnAboutCorrections, type Correction } from './corrections';
import { readMergedRequest } from './mergedRequest';
import { warnAboutSource } from './pickChecks';
import { Picker, type ChangeToPick, type PickerOptions } from './picker';
import { startBackportBranch } from './requestBranch';
import { backportText } from './requestText';

/** Ancestors before descendants, and otherwise in the order given. */
export async function inOrder(git: Git, oids: Oid[]): Promise<Commit[]> {
  const commits = await describeCommits(git, [...new Set(oids)]);
  if (commits.length < 2) return commits;
  const base = await mergeBase(git, ...oids);
  const order = await listCommits(git, [...oids, ...(base ? [not(base)] : [])], ['--date-order', '--reverse']);
  return commits.sort((a, b) => order.indexOf(a.oid) - order.indexOf(b.oid));
}

export interface PickOptions extends PickerOptions {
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

export const planBackport = (
  snapshot: Snapshot,
  oids: Oid[],
  targets: string[],
  options?: PickOptions,
): Promise<Plan> => planPicks(snapshot, new Map(targets.map((branch) => [branch, oids])), options);

async function readChangesToPick(snapshot: Snapshot, oids: Oid[]): Promise<ChangeToPick[]> {
  const git = snapshot.repository.git.with({ online: true });
  const changes: ChangeToPick[] = [];
  for (const commit of await inOrder(git, oids)) {
    requireParent(snapshot.repository, commit);
    const request = await readMergedRequest(snapshot, git, commit);
    changes.push({ ...nameChange(commit, request?.members, await requestOf(snapshot, git, commit)), request });
  }
  return changes;
}

/** What goes onto one branch together. */
interface Batch {
  base: string;
  /** Those that the user has named. */
  asked: ChangeToPick[];
  /** With their prerequisites, in the order of the history. */
  changes: ChangeToPick[];
}

/** From the newest branch to the oldest, so that each can build on how the one before was adapted. */
function inBatches(snapshot: Snapshot, all: ChangeToPick[], wanted: Map<string, Oid[]>, options: PickOptions): Batch[] {
  const age = (branch: string): number => snapshot.integration.findIndex(({ name }) => name === branch);
  const among = (oids: Oid[]): ChangeToPick[] => all.filter(({ commit }) => oids.includes(commit.oid));
  return [...wanted]
    .sort(([a], [b]) => age(b) - age(a))
    .flatMap(([base, oids]) => {
      const isSplit = options.byRequest && options.requestPerChange;
      const groups = isSplit ? among(oids).map(({ commit }) => [commit.oid]) : [oids];
      return groups.map((group) => {
        const earlier = (options.prerequisites ?? []).filter(({ branch, of }) => branch === base && group.includes(of));
        return { base, asked: among(group), changes: among([...group, ...earlier.map(({ commit }) => commit)]) };
      });
    })
    .filter(({ asked }) => asked.length);
}

function inShort(changes: ChangeToPick[]): string {
  const { commit } = required(changes[0], 'a change to pick');
  if (changes.length > 1) return count(changes.length, changes.some(({ request }) => request) ? 'change' : 'commit');
  return idOf(nameChange(commit));
}

/** `wanted` has the commits for each branch. */
export async function planPicks(
  snapshot: Snapshot,
  wanted: Map<string, Oid[]>,
  options: PickOptions = {},
): Promise<Plan> {
  const { byRequest, leftOut = [], prerequisites = [] } = options;
  const all = await readChangesToPick(snapshot, [
    ...[...wanted.values()].flat(),
    ...prerequisites.map(({ commit }) => commit),
  ]);
  if (!all.length) throw new BranchwiseError('bad-input', 'A commit and a branch are needed.', 'Name both.');
  const builder = new PlanBuilder(
    snapshot,
    `Backport ${inShort(all)} to ${listed([...wanted.keys()])}${byRequest ? ' by pull request' : ''}`,
  );
  builder.movesEntries = options.moveEntries;
  for (const { oid, subject } of leftOut)
    builder.warn(`The merge ${shortOid(oid)} (${subject}) is left out, as it would bring another branch’s work along.`);
  await warnAboutSource(
    builder,
    all.map(({ commit }) => commit),
  );
  const picker = new Picker(builder, options);
  const requests: PullRequest[] = [];
  const corrections = await findCorrections(builder, all);
  for (const batch of inBatches(snapshot, all, wanted, options))
    requests.push(...(await addBatch(builder, picker, batch, { ...options, corrections })));
  // Nothing is pushed until every conflict is settled, so Abort can take it all back.
  for (const base of wanted.keys())
    for (const request of uniqBy(requests, ({ head }) => head).filter((each) => each.base === base))
      await addRequest(builder, request);
  const picked = snapshot.integration.find(({ name }) =>
    builder.plan.steps.some((step) => step.kind === 'cherry-pick' && step.branch === name),
  );
  if (snapshot.flow === 'merge-up' && picked?.mergesInto.length) builder.plan.thenMergeUp = picked.name;
  return builder.finish(builder.plan.warnings.join(' '));
}

/** Returns its pull request, if it gets one. */
async function addBatch(
  builder: PlanBuilder,
  picker: Picker,
  { base, asked, changes }: Batch,
  { byRequest, prerequisites = [], onChange, corrections }: PickOptions & { corrections: Correction[] },
): Promise<PullRequest[]> {
  const { plan } = builder;
  const { head, isResumed, held } = byRequest
    ? await startBackportBranch(builder, base, asked, changes)
    : { head: base, isResumed: false, held: [] };
  const picked: PickedChange[] = [];
  const isAsked = (oid: Oid): boolean => asked.some(({ commit }) => commit.oid === oid);
  // What a prerequisite needs in turn goes with the change that was asked for.
  const askedFor = ({ commit: { oid } }: ChangeToPick): Oid =>
    prerequisites.find((each) => each.commit === oid && isAsked(each.of))?.of ?? oid;
  for (const change of changes) {
    const first = plan.steps.length;
    onChange?.(labelOf(change));
    const isHeld = held.includes(change);
    const isPicked = await picker.pick(change, { onto: head, branch: base, label: isHeld ? head : base });
    const picks = plan.steps.slice(first).flatMap((step) => (step.kind === 'cherry-pick' ? step.commit : []));
    const { commit, title, number } = change;
    if (isPicked || isHeld) picked.push({ commit, title, number, picks: isHeld ? undefined : picks });
    const earlier = plan.steps.slice(first).flatMap(({ needs }) => needs?.earlier ?? []);
    plan.prerequisites = [
      ...(plan.prerequisites ?? []),
      ...earlier.map(({ oid: commit }) => ({ branch: base, of: askedFor(change), commit })),
    ];
  }
  const owed = corrections.filter(({ of }) => picked.some(({ commit }) => commit === of.commit));
  await warnAboutCorrections(builder, owed, { branch: base, onto: head }, askedFor);
  if (!byRequest) return [];
  if (picked.length)
    return [{ head, base, isUpdate: isResumed, ...(await backportText(builder.snapshot, base, picked)) }];
  if (!isResumed) builder.uncreate(head);
  return [];
}
