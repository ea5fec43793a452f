// For each change on the mainline, where it stands on each maintained branch.
import { CacheFile } from '../../git/cacheFile';
import type { Git, Oid } from '../../git/git';
import { shortOid } from '../../git/refs';
import { append } from '../../util/lists';
import { pathMatcher } from '../../util/pathPatterns';
import { TimeSlicer } from '../../util/timeSlicer';
import { requestNumbers, titleOf } from '../../workflow/copies/claims';
import { branchesBelow, mainline } from '../../workflow/layout';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { commitsWithLinesIn } from '../habits/couldHave';
import { SELDOM } from '../habits/habits';
import { habitsFile, habitsFor } from '../habits/store';
import { ContentReader, isAllFound } from '../presence/content';
import { describeLacking, hasChange, type Presence } from '../presence/presence';
import { askedTargets } from '../verdict/targets';
import { readChanges, type Change, type Side } from './changes';
import { findAllCopies } from './copies';
import { declineFinder } from './declined';
import { findFollowUps, type FollowUp } from './followUps';
import { PatchStore } from './patchStore';
import { presencesOn } from './presences';
import { rate, type Rating } from './rating';

/** Raise it when the same history would give another board. */
const CACHE_VERSION = 3;
/** The first look goes back this many commits of the mainline. */
const FIRST_LOOK = 80;

export interface Cell {
  state: 'there' | 'needed' | 'declined' | 'not-applicable';
  why: string;
  /** The branch has this change, but lacks a later one that repairs or reverts it. */
  missing?: { commit: Oid; isRevert: boolean };
}

export interface Row {
  commit: Oid;
  subject: string;
  author: string;
  time: number;
  /** The number of its pull request. */
  request?: string;
  paths: string[];
  score: number;
  /** In the order of the board's branches. */
  cells: Cell[];
}

export interface Board {
  /** Newest first. */
  branches: string[];
  /** The needed ones by their score, and then the others by date. */
  rows: Row[];
  isComplete: boolean;
}

/** Oldest first. */
export function backportBranches(snapshot: Snapshot): BranchStatus[] {
  const main = mainline(snapshot);
  if (!main || snapshot.flow !== 'backport') return [];
  return branchesBelow(snapshot, main.name).filter(({ promotedFrom }) => !promotedFrom);
}

/** Everything that a board depends on, apart from the declines. */
export function boardKey(snapshot: Snapshot): string {
  const tips = [mainline(snapshot), ...backportBranches(snapshot)].map((branch) => [branch?.name, branch?.tip]);
  const learned = habitsFile(snapshot.repository).readShared()?.key;
  return JSON.stringify([tips, { ...snapshot.policy, declined: undefined }, learned, snapshot.shallow]);
}

/** `onFirstRows` gets the latest changes early, where the whole board takes longer. Declines are not applied yet. */
export async function readBoard(snapshot: Snapshot, git: Git, onFirstRows?: (board: Board) => void): Promise<Board> {
  const [main, branches] = [mainline(snapshot), backportBranches(snapshot)];
  if (!main || !branches.length) return { branches: [], rows: [], isComplete: true };
  const file = new CacheFile<{ key: string; board: Board }>(snapshot.repository, 'backport-board', CACHE_VERSION);
  const [key, kept] = [boardKey(snapshot), file.read()];
  if (kept?.key === key) return kept.board;
  const store = new PatchStore(snapshot, git);
  const contents = new ContentReader(git);
  const reader = (): BoardReader => new BoardReader(snapshot, git, store, contents, main, branches);
  const since = main.firstParents[FIRST_LOOK]?.time;
  if (onFirstRows && since) onFirstRows(await reader().read(since));
  const board = await reader().read();
  await store.save();
  await file.write({ key, board });
  return board;
}

export const isNeeded = ({ cells }: Row): boolean => cells.some(({ state }) => state === 'needed');

export function withDeclines(board: Board, snapshot: Snapshot): Board {
  const declinedBy = declineFinder(snapshot);
  const cellFor = (commit: Oid, cell: Cell, branch = ''): Cell => {
    if (cell.missing && declinedBy(branch, cell.missing.commit)) return { ...cell, missing: undefined };
    const who = cell.state !== 'there' && declinedBy(branch, commit);
    return who ? { state: 'declined', why: `Declined by ${who}.` } : cell;
  };
  const rows = board.rows.map((row) => ({
    ...row,
    cells: row.cells.map((cell, i) => cellFor(row.commit, cell, board.branches[i])),
  }));
  return { ...board, rows };
}

function describePresence(presence: Presence): string {
  const { state, copy, isSure } = presence;
  if (!copy)
    return state === 'partly'
      ? `The branch lacks only ${describeLacking(presence)}.`
      : 'The branch has the same change.';
  const backported = `${isSure || state === 'undone' ? 'Backported' : 'It seems to have been backported'} as ${shortOid(copy.oid)}`;
  if (state === 'undone') return `${backported}, and taken out again.`;
  return state === 'partly' ? `${backported}, without ${describeLacking(presence)}.` : `${backported}.`;
}

class BoardReader {
  private readonly slicer = new TimeSlicer();
  private readonly ratings = new Map<Change, Rating>();
  private readonly withLines = new Map<Side, Set<Oid>>();
  /** For the changes that have a copy, and those that would be needed. */
  private readonly presences = new Map<Side, Map<Change, Presence>>();
  /** Changes that a branch has taken out again, and that the mainline no longer has as they were either. */
  private readonly superseded = new Set<Change>();
  private followUps: FollowUp[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly git: Git,
    private readonly store: PatchStore,
    private readonly contents: ContentReader,
    private readonly main: BranchStatus,
    private readonly branches: BranchStatus[],
  ) {}

  async read(since?: number): Promise<Board> {
    const { git, store, contents, slicer } = this;
    const { changes, sides } = await readChanges(git, this.main, this.branches, slicer, since);
    await store.readPaths([...changes.map(({ commit }) => commit), ...sides.flatMap(({ own }) => own)]);
    for (const [side, copies] of await findAllCopies(changes, sides, store, slicer))
      this.presences.set(side, await presencesOn(side, copies, contents));
    await this.findSuperseded();
    await this.rateAll(changes, sides);
    this.followUps = findFollowUps(changes).filter(
      ({ change, isDeclared }) => isDeclared || !this.ratings.get(change)?.whyNot,
    );
    for (const side of sides) {
      const wanted = changes.filter((change) => !this.ratings.get(change)?.whyNot && !this.has(side, change));
      const facts = wanted.flatMap(({ commit: { oid } }) =>
        [store.facts.get(oid) ?? []].flat().map((each) => [oid, each] as const),
      );
      // A declared fix is worth a look even where the code has moved on.
      const declared = new Set(
        wanted.filter((change) => this.ratings.get(change)?.isDeclaredFix).map(({ commit }) => commit.oid),
      );
      this.withLines.set(
        side,
        await commitsWithLinesIn(git, side.branch, new Map(facts), slicer, (oid) => declared.has(oid)),
      );
      await this.lookForUncopied(side, wanted);
    }
    const columns = sides.toReversed();
    const rows: Row[] = [];
    for (const change of changes) {
      rows.push(this.rowOf(change, columns));
      await slicer.pause();
    }
    const rank = (row: Row): number => (isNeeded(row) ? 1 + row.score : 0);
    rows.sort((a, b) => rank(b) - rank(a));
    return { branches: columns.map(({ branch }) => branch.name), rows, isComplete: !since };
  }

  private async findSuperseded(): Promise<void> {
    const undone = [...this.presences.values()].flatMap((onBranch) =>
      [...onBranch].flatMap(([change, { state }]) => (state === 'undone' ? change : [])),
    );
    const contentOf = await this.contents.read(
      undone.map(({ commit }) => commit),
      this.main.tip,
    );
    for (const change of undone) if (!isAllFound(contentOf(change.commit.oid))) this.superseded.add(change);
  }

  /** A branch can have a change without any commit that looks like a copy, as after a squash. */
  private async lookForUncopied(side: Side, wanted: Change[]): Promise<void> {
    const known = this.presences.get(side);
    const touching = new Map<string, Set<string>[]>();
    for (const paths of side.own.map((commit) => new Set(this.store.pathsOf(commit))))
      for (const path of paths) append(touching, path, paths);
    const mayBeInside = (paths: string[]): boolean =>
      !!touching.get(paths[0] ?? '')?.some((own) => paths.every((path) => own.has(path)));
    const isOpen = ({ commit }: Change): boolean =>
      !!this.withLines.get(side)?.has(commit.oid) || mayBeInside(this.store.pathsOf(commit));
    const open = wanted.filter((change) => !known?.has(change) && isOpen(change));
    const found = await presencesOn(side, new Map(open.map((change) => [change, []])), this.contents);
    found.forEach((presence, change) => known?.set(change, presence));
  }

  private wasGiven(side: Side, change: Change): boolean {
    const presence = this.presences.get(side)?.get(change);
    return !!presence && hasChange(presence);
  }

  private has(side: Side, change: Change): boolean {
    return side.contains(change.commit) || this.wasGiven(side, change);
  }

  /** Rates every change by its message and paths, and the promising ones again with their patch. */
  private async rateAll(changes: Change[], sides: Side[]): Promise<void> {
    const { snapshot, store, slicer } = this;
    const habits = habitsFor(snapshot, this.main.name);
    const isIgnored = pathMatcher(snapshot.policy.ignorePaths);
    const rateEach = async (some: Change[], hasLines: boolean): Promise<void> => {
      for (const change of some) {
        const facts = hasLines ? store.facts.get(change.commit.oid) : undefined;
        const paths = store.pathsOf(change.commit).filter((path) => !isIgnored(path));
        const rating = rate(change, paths, facts, snapshot.policy, habits);
        // What one branch was given is wanted on the others that have its code.
        const isBackported = sides.some((side) => this.wasGiven(side, change)) && rating.isWorthReading;
        this.ratings.set(change, isBackported ? { ...rating, whyNot: undefined } : rating);
        await slicer.pause();
      }
    };
    await rateEach(changes, false);
    const worthReading = changes.filter(
      (change) => this.ratings.get(change)?.isWorthReading && !sides.every((side) => this.has(side, change)),
    );
    await store.readLines(worthReading.map(({ commit }) => commit));
    await rateEach(worthReading, true);
  }

  private rowOf(change: Change, columns: Side[]): Row {
    const { commit, members } = change;
    const related = this.followUps.filter((each) => each.change === change || each.of === change);
    const cells = columns.map((side) => this.cellOf(change, side, related));
    const repairsBackport = related.some(
      (each) => each.change === change && columns.some((side) => this.isOwed(side, each)),
    );
    return {
      commit: commit.oid,
      subject: titleOf(commit),
      author: members[0]?.author ?? commit.author,
      time: commit.time,
      request: requestNumbers(commit)[0],
      paths: this.store.pathsOf(commit),
      score: repairsBackport ? 1 : (this.ratings.get(change)?.score ?? 0),
      cells,
    };
  }

  /** The branch was given the earlier change, and not the one that follows it up. */
  private isOwed(side: Side, { change, of }: FollowUp): boolean {
    const isTakenBack = this.followUps.some((other) => other.isRevert && other.of === change);
    return this.wasGiven(side, of) && !this.has(side, change) && !isTakenBack;
  }

  private cellOf(change: Change, side: Side, related: FollowUp[]): Cell {
    const owed = related.filter((each) => this.isOwed(side, each));
    const presence = this.presences.get(side)?.get(change);
    if (side.contains(change.commit)) return { state: 'there', why: 'It is older than the branch.' };
    if (presence && hasChange(presence)) {
      const missing = owed[0] && { commit: owed[0].change.commit.oid, isRevert: owed[0].isRevert };
      return { state: 'there', why: describePresence(presence), missing };
    }
    if (owed[0]) {
      const verb = owed[0].isRevert ? 'reverts' : 'follows up';
      return { state: 'needed', why: `It ${verb} ${shortOid(owed[0].of.commit.oid)}, which was backported.` };
    }
    const whyNot = this.whyNotNeeded(change, side, related);
    if (whyNot) return { state: 'not-applicable', why: whyNot };
    const hasHistory = presence && presence.state !== 'absent';
    return { state: 'needed', why: hasHistory ? describePresence(presence) : this.whyNeeded(change) };
  }

  private whyNeeded(change: Change): string {
    const { intent, expectation } = this.ratings.get(change) ?? {};
    if (intent?.declaration?.says === 'backport') return intent.declaration.reason;
    const odds =
      expectation && ` This project backports about ${Math.round(expectation.likelihood * 10)} in 10 such changes.`;
    return `The branch has its code.${odds ?? ''}`;
  }

  private whyNotNeeded(change: Change, side: Side, related: FollowUp[]): string | undefined {
    const { name } = side.branch;
    const { whyNot, intent, expectation } = this.ratings.get(change) ?? {};
    if (related.some(({ isRevert, of }) => isRevert && of === change)) return `It was reverted on ${this.main.name}.`;
    if (this.superseded.has(change) && this.presences.get(side)?.get(change)?.state === 'undone')
      return `It was backported, and later changes have replaced it on ${name} and ${this.main.name}.`;
    const cause = related.find((each) => each.change === change && !this.has(side, each.of));
    if (cause?.isRevert) return `${name} does not have what it reverts.`;
    const asked = askedTargets(this.snapshot, this.main.name, intent?.declaration);
    if (asked) return asked.names.includes(name) ? undefined : 'Its message names other branches.';
    if (whyNot) return whyNot;
    // A patch that is too large, or not in this clone, gets the benefit of the doubt.
    const wasRead = !!this.store.facts.get(change.commit.oid)?.touched;
    if (wasRead && !this.withLines.get(side)?.has(change.commit.oid)) return `${name} does not have its code.`;
    const isNewest = side.branch === this.branches.at(-1);
    const isTooFar = !isNewest && expectation && expectation.asFarAs(name) < SELDOM;
    return isTooFar ? `${name} seldom gets such changes.` : undefined;
  }
}
