// What a cherry-pick lacks on its target, and the earlier changes that bring it. None is named without being tried.
import { difference, uniqBy } from 'es-toolkit/array';
import { branchesBetween, type BranchAt } from '../../conflicts/proposals/adaptedCopy';
import { unsettled, type Proposal } from '../../conflicts/proposals/proposal';
import { proposeUnverified } from '../../conflicts/proposals/propose';
import { goOnWith } from '../../git/caught';
import { readPatch } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { blameLines, not, readCommits, type Commit } from '../../git/log';
import type { DrivenFile } from '../../git/mergeDrivers';
import { mergerFor } from '../../git/merger';
import { standInCommit, treeOf } from '../../git/objects';
import type { FilePatch } from '../../git/patchParser';
import type { Break } from '../../placement/breaks/break';
import { findBreaks } from '../../placement/breaks/findBreaks';
import { LIMITS, linesOf } from '../../placement/change/change';
import { kindOfPath } from '../../placement/change/paths';
import { findPresence } from '../../placement/presence/findPresence';
import { hasChange } from '../../placement/presence/presence';
import { describeLack, findLacking, whoAdded, type Lacking } from '../../placement/reach/lacking';
import { grammarOf } from '../../syntax/grammars';
import { cached } from '../../util/memoryCache';
import type { Snapshot } from '../../workflow/snapshot';
import { conflictedPick, treeWithProposals } from '../engine/proposals';
import { describeBreak, explainBreaks } from '../plan/breakages';
import type { CommitSummary, Needs } from '../plan/plan';

const MOST_CANDIDATES = 6;
/** An earlier commit with more is no help, and finding proposals for them all is slow. */
const MOST_CONFLICTS = 6;
const MOST_TRACED = 4;
const MOST_BLAMED_FILES = 20;
const MOST_BLAMED_LINES = 200;
const MOST_READ = 200;

/** A trial cherry-pick. */
export interface TriedPick {
  commit: Commit;
  target: BranchAt;
  /** A tree or a stand-in, with the proposals applied. */
  result: Oid;
  conflicts: string[];
  proposals: Proposal[];
  driven?: DrivenFile[];
  /** The commit's own patch, where it is at hand. */
  files?: FilePatch[];
}

export async function tryWithProposals(
  snapshot: Snapshot,
  git: Git,
  commit: Commit,
  target: BranchAt,
  mostConflicts = Infinity,
): Promise<TriedPick> {
  const context = { ...snapshot, git };
  const trial = await mergerFor(context).pick(commit, target.tip);
  const tried = { commit, target, result: trial.tree, conflicts: trial.conflicts, driven: trial.driven, proposals: [] };
  if (!trial.conflicts.length || trial.conflicts.length > mostConflicts) return tried;
  const between = branchesBetween(snapshot, target.name);
  const proposals = await proposeUnverified(await conflictedPick(context, commit, trial, target, between));
  const result = proposals.length ? await treeWithProposals(git, trial.tree, proposals) : trial.tree;
  return { ...tried, result, proposals };
}

const summaryOf = ({ oid, subject }: Commit): CommitSummary => ({ oid, subject });

/** What is wrong with a pick's result, beside its conflicts. */
interface Faults {
  /** What an earlier commit may bring. */
  lacking: Lacking[];
  breaks: Break[];
  /** What the pick brings. */
  files: FilePatch[];
}

/** It changes only text for people, which can break nothing: a document, or whole lines of comment. */
function isProse(file: FilePatch): boolean {
  if (kindOfPath(file.path) === 'docs' && /\.(md|rst|adoc|txt)$/.test(file.path)) return true;
  const lines = [...linesOf([file], '+'), ...linesOf([file], '-')];
  const comment = /\.(py|rb)$/.test(file.path) ? /^\s*(#(?!\{)|$)/ : /^\s*(\/\/(?!\/|go:)|$)/;
  return (
    file.status === 'modified' &&
    !!grammarOf(file.path) &&
    lines.length > 0 &&
    lines.every((line) => comment.test(line))
  );
}

const isLacking = (found: Break): found is Lacking => ['name', 'import', 'file'].includes(found.kind);

/** A search must not make a partial clone fetch every file. */
async function faultsOf(git: Git, pick: TriedPick): Promise<Faults> {
  const { commit, target, result, conflicts, proposals } = pick;
  const [parent] = commit.parents;
  if (!parent) return { lacking: [], breaks: [], files: [] };
  const open = unsettled(conflicts, proposals);
  // Between conflict markers stand the mainline's neighbouring lines too.
  const arriving = open.length ? { from: parent, to: commit.oid } : { from: target.tip, to: result };
  const offline = git.with({ online: false });
  const own = !conflicts.length && pick.files;
  const files = own || ((await readPatch(git, arriving, LIMITS).catch(goOnWith(undefined))) ?? []);
  if (files.length && !conflicts.length && files.every(isProse)) return { lacking: [], breaks: [], files };
  const [byWords, read]: [Lacking[], Break[]] = await Promise.all([
    findLacking(offline, files, target.tip, parent).catch(goOnWith([])),
    findBreaks({ git: offline, target: target.tip, source: commit.oid, result }, open).catch(goOnWith([])),
  ]);
  const lacking = uniqBy([...read.filter(isLacking), ...byWords], ({ name }) => name);
  return { lacking, breaks: read.filter((each) => !isLacking(each)), files };
}

/** Whether the pick has that thing once the other commit has gone first. */
async function isBroughtBy(
  snapshot: Snapshot,
  git: Git,
  pick: TriedPick,
  adder: Commit,
  name: string,
): Promise<boolean> {
  const { commit, target } = pick;
  const { lacking } = await cached(`faults ${commit.oid} ${adder.oid} ${target.tip}`, async () => {
    const { result } = await tryWithProposals(snapshot, git, adder, target, 0);
    const tip = await standInCommit(git, result, [target.tip]);
    return faultsOf(git, await tryWithProposals(snapshot, git, commit, { ...target, tip }, 0));
  });
  return !lacking.some((each) => each.name === name);
}

export const hasNeeds = ({ lacking, breaks = [], earlier }: Needs): boolean =>
  lacking.length + breaks.length + earlier.length > 0;

/** Without `traces`, it does not look for the commits behind what it finds, which can take seconds. */
export async function findNeeds(snapshot: Snapshot, git: Git, pick: TriedPick, traces = true): Promise<Needs> {
  const trees = await Promise.all([pick.target.tip, pick.result].map((each) => treeOf(git, each)));
  const faults = await cached(`faults ${pick.commit.oid} ${trees} ${pick.conflicts}`, () => faultsOf(git, pick));
  const key = `needs ${pick.commit.oid} ${pick.target.tip} ${trees}`;
  if (traces) return cached(key, () => traceFaults(snapshot, git, pick, faults));
  const lacking = faults.lacking.map((each) => ({ what: describeLack(each) }));
  return { lacking, breaks: faults.breaks.map((each) => ({ what: describeBreak(each) })), earlier: [] };
}

async function traceFaults(
  snapshot: Snapshot,
  git: Git,
  pick: TriedPick,
  { lacking, breaks, files }: Faults,
): Promise<Needs> {
  const { commit, target } = pick;
  const [parent] = commit.parents;
  if (!parent) return { lacking: [], earlier: [] };
  const open = unsettled(pick.conflicts, pick.proposals);
  const offline = git.with({ online: false });
  const isAbsent = async (other: Commit): Promise<boolean> =>
    !hasChange(await findPresence(snapshot, git, other, target.tip));

  const commits = { base: parent, before: parent, changed: commit.oid, target: target.tip };
  const needs: Needs = { lacking: [], breaks: await explainBreaks(offline, breaks, commits), earlier: [] };
  const earlier = new Map<Oid, Commit>();
  for (const [i, each] of lacking.entries()) {
    const adder =
      i < MOST_TRACED ? await whoAdded(offline, each, target.tip, parent).catch(goOnWith(undefined)) : undefined;
    needs.lacking.push({ what: describeLack(each), addedBy: adder && summaryOf(adder) });
    if (!adder || earlier.has(adder.oid) || !(await isAbsent(adder))) continue;
    if (await isBroughtBy(snapshot, git, pick, adder, each.name)) earlier.set(adder.oid, adder);
  }
  const candidates: Commit[] = [];
  for (const each of await lastToTouch(git, commit, target.tip, open, files))
    if (candidates.length < MOST_CANDIDATES && (await isAbsent(each))) candidates.push(each);
  for (const each of await fewestThatHelp(snapshot, git, pick, candidates)) earlier.set(each.oid, each);
  return { ...needs, earlier: [...earlier.values()].sort((a, b) => a.time - b.time).map(summaryOf) };
}

function linesAroundChanges({ hunks }: FilePatch): number[] {
  const near = hunks.flatMap((hunk) =>
    hunk.filter(
      (line, i) => line.sign !== '+' && hunk.slice(Math.max(0, i - 1), i + 2).some(({ sign }) => sign !== ' '),
    ),
  );
  return near.slice(0, MOST_BLAMED_LINES).map(({ oldLine }) => oldLine);
}

/** Newest first: the commits that wrote the lines around the conflicts, and then those that changed the files. */
async function lastToTouch(git: Git, commit: Commit, tip: Oid, open: string[], files: FilePatch[]): Promise<Commit[]> {
  const paths = open.filter((path) => kindOfPath(path) !== 'changelog');
  const [parent] = commit.parents;
  if (!parent || !paths.length) return [];
  const touching = await readCommits(git, [parent, not(tip)], ['--no-merges', `--max-count=${MOST_READ}`], paths);
  const blamed = new Set<Oid>();
  for (const file of files.filter(({ oldPath }) => paths.includes(oldPath)).slice(0, MOST_BLAMED_FILES)) {
    const lines = linesAroundChanges(file);
    for (const oid of lines.length ? await blameLines(git, parent, file.oldPath, lines) : []) blamed.add(oid);
  }
  const exact = touching.filter(({ oid }) => blamed.has(oid));
  // Blame misses a deletion, and sees only the last of several edits.
  const likeliest = new Set(
    [...exact, ...touching].slice(0, Math.max(MOST_CANDIDATES, Math.min(exact.length, 2 * MOST_CANDIDATES))),
  );
  return touching.filter((each) => likeliest.has(each));
}

/** The candidates without which the pick keeps a conflict that has no proposal. Empty if even all of them do not help. */
async function fewestThatHelp(snapshot: Snapshot, git: Git, pick: TriedPick, candidates: Commit[]): Promise<Commit[]> {
  const { commit, target } = pick;
  const merger = mergerFor({ ...snapshot, git });
  const settled = difference(pick.conflicts, unsettled(pick.conflicts, pick.proposals));
  const appliesOn = async (tip: Oid): Promise<boolean> =>
    (await merger.pick(commit, tip)).conflicts.every(
      (path) => settled.includes(path) || kindOfPath(path) === 'changelog',
    );
  /** Picks them oldest first, and leaves out those that would need resolving themselves. */
  const pickAll = async (some: Commit[]): Promise<{ tip: Oid; picked: Commit[] }> => {
    let { tip } = target;
    const picked: Commit[] = [];
    for (const each of some.toReversed()) {
      const { result, conflicts, proposals } = await tryWithProposals(
        snapshot,
        git,
        each,
        { name: target.name, tip },
        MOST_CONFLICTS,
      );
      if (unsettled(conflicts, proposals).length) continue;
      tip = await standInCommit(git, result, [tip]);
      picked.unshift(each);
    }
    return { tip, picked };
  };
  const all = await pickAll(candidates);
  if (!all.picked.length || !(await appliesOn(all.tip))) return [];
  let needed = all.picked;
  for (const each of all.picked) {
    if (needed.length < 2 || !needed.includes(each)) continue;
    const without = await pickAll(needed.filter((other) => other !== each));
    if (without.picked.length && (await appliesOn(without.tip))) needed = without.picked;
  }
  return needed;
}
