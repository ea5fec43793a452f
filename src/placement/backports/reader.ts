// Reads what the board needs to know. Only what a branch has still to decide is rated, and has its patch opened.
import type { Git } from '../../git/git';
import type { Commit } from '../../git/log';
import { required } from '../../util/required';
import { append } from '../../util/lists';
import { pathMatcher } from '../../util/pathPatterns';
import { TimeSlicer } from '../../util/timeSlicer';
import { isByBot } from '../../workflow/commits/messages';
import { ownRequest, titleOfRequest } from '../../workflow/copies/claims';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { readLinesOf, shareOfLines } from '../habits/couldHave';
import type { Habits } from '../habits/habits';
import { askedBackport } from '../intent/declaration';
import { ContentReader, isAllFound } from '../presence/content';
import { readChanges, type Change, type Side } from './changes';
import { Column, type Knowledge } from './column';
import { findAllCopies } from './copies';
import { findFollowUps, FollowUps } from './followUps';
import type { LastRelease } from './lastRelease';
import type { PatchStore } from './patchStore';
import { presencesOn } from './presences';
import { pushedTopics, readPushed } from './pushed';
import { messageFor, rate, withCodeShare, type Rating } from './rating';
import { rankOf, type Board, type Row } from './rows';

/** Beyond the newest so many, a patch is only opened if the message and paths give it this score. */
const WORTH_READING = { newest: 100, score: 0.25 };
/** What an older branch was given is wanted on the newer ones. */
const ON_OLDER_BRANCH = 0.9;

export interface BoardSources {
  snapshot: Snapshot;
  git: Git;
  store: PatchStore;
  contents: ContentReader;
  main: BranchStatus;
  /** Oldest first. */
  branches: BranchStatus[];
  releases: Map<string, LastRelease>;
}

export class BoardReader {
  private readonly slicer = new TimeSlicer();
  private readonly known: Knowledge;
  private readonly isIgnored: (path: string) => boolean;
  private changes: Change[] = [];
  /** Oldest first. */
  private columns: Column[] = [];

  constructor(private readonly sources: BoardSources) {
    const { snapshot, main } = sources;
    this.isIgnored = pathMatcher(snapshot.policy.ignorePaths);
    this.known = {
      snapshot,
      mainline: main.name,
      followUps: new FollowUps([]),
      ratings: new Map(),
      declarations: new Map(),
      superseded: new Set(),
      outdated: new Set(),
    };
  }

  /** The habits may still be being learned. With `since`, only the changes after that time are read. */
  async read(habits: Promise<Habits | undefined>, since?: number): Promise<Board> {
    const { git, store, main, branches, releases } = this.sources;
    const { changes, sides } = await readChanges(git, main, branches, this.slicer, since);
    this.changes = changes;
    this.columns = sides.map((side) => new Column(side, releases.get(side.branch.name), this.known));
    await store.readPaths([...changes.map(({ commit }) => commit), ...sides.flatMap(({ own }) => own)]);
    this.findStanding();
    const learned = await habits;
    store.useLearnedFacts(changes);
    await this.findCopies(sides);
    await this.findSuperseded();
    await this.findOutdatedCorrections();
    await this.rateOpen(learned);
    await Promise.all(this.columns.map((column) => this.weigh(column)));
    await Promise.all(this.columns.map((column) => this.lookForUncopied(column)));
    for (const column of this.columns) await this.findPushed(column);
    const columns = this.columns.toReversed();
    return {
      branches: columns.map(({ side }) => side.branch.name),
      releases: Object.fromEntries([...releases].map(([branch, { name }]) => [branch, name])),
      rows: await this.rows(columns),
      isComplete: !since,
    };
  }

  private async findCopies(sides: Side[]): Promise<void> {
    const { store, contents } = this.sources;
    const all = await findAllCopies(this.changes, sides, store, this.slicer);
    const judge = async (column: Column): Promise<void> => {
      const { copies, parts } = required(all.get(column.side), 'the copies on a branch');
      const own = new Map(column.side.own.map((commit) => [commit.oid, commit]));
      for (const [change, [copy]] of copies) {
        if (!copy || !this.isShipped(column, change, own.get(copy.oid))) continue;
        column.presences.set(change, { state: 'there', copy, isSure: copy.how !== 'subject' });
        copies.delete(change);
      }
      for (const [change, presence] of await presencesOn(column.side, copies, contents))
        column.presences.set(change, presence);
      const partly = await presencesOn(column.side, new Map([...parts.keys()].map((change) => [change, []])), contents);
      for (const [change, presence] of partly) {
        column.presences.set(change, presence);
        // The other commits may have been folded into those that were picked.
        if (presence.state !== 'there') column.pickedParts.set(change, parts.get(change) ?? 0);
      }
    };
    await Promise.all(this.columns.map(judge));
  }

  /** No decision hangs on a copy that has been released, so its thousands of patches stay closed. */
  private isShipped({ release }: Column, change: Change, copy?: Commit): boolean {
    const { followUps, declarations } = this.known;
    const isStanding = declarations.has(change) || followUps.before(change).length + followUps.after(change).length > 0;
    return !!release && !!copy && copy.time < release.time && !isStanding;
  }

  private async findSuperseded(): Promise<void> {
    const undone = this.columns.flatMap(({ presences }) =>
      [...presences].flatMap(([change, { state }]) => (state === 'undone' ? change : [])),
    );
    const contentOf = await this.sources.contents.read(
      undone.map(({ commit }) => commit),
      this.sources.main.tip,
    );
    for (const change of undone) if (!isAllFound(contentOf(change.commit.oid))) this.known.superseded.add(change);
  }

  /** A revert is often followed by a second try, under another title. */
  private async findOutdatedCorrections(): Promise<void> {
    const owed = this.known.followUps.all.flatMap(({ change, of }) =>
      this.columns.some((column) => column.wasGiven(of) && !column.has(change)) ? change : [],
    );
    const contentOf = await this.sources.contents.read(
      owed.map(({ commit }) => commit),
      this.sources.main.tip,
    );
    for (const change of owed) {
      const { found, unchanged } = contentOf(change.commit.oid);
      if (!found || unchanged.length) this.known.outdated.add(change);
    }
  }

  /** Corrections and declared backports stay on the board, however many releases have passed. */
  private findStanding(): void {
    const { changes, known } = this;
    const followUps = findFollowUps(changes).filter(({ change, isDeclared }) => isDeclared || this.rate(change).isFix);
    known.followUps = new FollowUps(followUps);
    for (const change of changes) {
      const declaration = askedBackport(messageFor(change));
      if (declaration) known.declarations.set(change, declaration);
    }
  }

  private rate(change: Change, habits?: Habits): Rating {
    const { store, snapshot } = this.sources;
    const paths = store.pathsOf(change.commit).filter((path) => !this.isIgnored(path));
    return rate(change, paths, store.factsOf(change.commit), snapshot.policy, habits);
  }

  private isStanding(column: Column, change: Change): boolean {
    const { followUps, declarations } = this.known;
    return declarations.has(change) || followUps.before(change).some(({ of }) => column.wasGiven(of));
  }

  private isOpen(column: Column, change: Change): boolean {
    const hasFiles = this.sources.store.pathsOf(change.commit).length > 0;
    return hasFiles && (column.isToBeDecided(change) || (this.isStanding(column, change) && !column.has(change)));
  }

  private async rateOpen(habits?: Habits): Promise<void> {
    const { ratings } = this.known;
    const open = this.changes.filter((change) => this.columns.some((column) => this.isOpen(column, change)));
    const rateEach = async (some: Change[]): Promise<void> => {
      for (const change of some) {
        ratings.set(change, this.rate(change, habits));
        await this.slicer.pause();
      }
    };
    await rateEach(open.slice(WORTH_READING.newest).filter(({ commit }) => !this.sources.store.factsOf(commit)));
    const isWorthReading = (change: Change): boolean =>
      !ratings.has(change) ||
      this.columns.some((column) => this.isOpen(column, change) && this.mayBeNeeded(column, change));
    const worthReading = open.filter(isWorthReading);
    await this.sources.store.readLines(worthReading.map(({ commit }) => commit));
    await rateEach(worthReading);
  }

  private mayBeNeeded(column: Column, change: Change): boolean {
    return this.isStanding(column, change) || this.ratingOn(column, change).score >= WORTH_READING.score;
  }

  private async weigh(column: Column): Promise<void> {
    const { git, store } = this.sources;
    const { branch, files } = column.side;
    const open = this.changes.filter((change) => this.isOpen(column, change));
    const worthReading = open.filter((change, i) => i < WORTH_READING.newest || this.mayBeNeeded(column, change));
    const read = worthReading.flatMap(({ commit }) => {
      const facts = store.factsOf(commit);
      return facts ? [[commit.oid, facts] as const] : [];
    });
    const factsOf = new Map(read);
    const lines = await readLinesOf(git, branch, factsOf, this.slicer, files);
    for (const change of open.toReversed()) {
      const facts = factsOf.get(change.commit.oid);
      const share = facts?.touched && shareOfLines(facts, lines);
      const likelihood = withCodeShare(this.ratingOn(column, change), facts, share ?? 0);
      column.chances.set(change, { likelihood, share: facts?.touched?.length ? share : undefined });
      // A later change may build on one that is needed too.
      if (column.isLikely(likelihood)) for (const line of facts?.added ?? []) lines.add(line);
    }
  }

  private ratingOn(column: Column, change: Change): Rating {
    const rating = required(this.known.ratings.get(change), 'the rating of an open change');
    const at = this.columns.indexOf(column);
    const isOn = (columns: Column[]): boolean => columns.some((other) => other.wasGiven(change));
    const isWanted = isOn(this.columns.slice(0, at)) || column.presences.get(change)?.state === 'undone';
    if (isWanted && !change.members.every(isByBot))
      return { ...rating, score: Math.max(rating.score, ON_OLDER_BRANCH) };
    if (at === this.columns.length - 1) return rating;
    const asFar = rating.expectation?.asFarAs(column.side.branch.name) ?? 1;
    const isOnNewer =
      isOn(this.columns.slice(at + 1)) && (rating.expectation ? !change.members.every(isByBot) : rating.isFix);
    return { ...rating, score: (isOnNewer ? ON_OLDER_BRANCH : rating.score) * asFar };
  }

  /** A branch can have a change without any commit that looks like a copy, as after a squash. */
  private async lookForUncopied(column: Column): Promise<void> {
    const { store } = this.sources;
    const touching = new Map<string, Set<string>[]>();
    const unreleased = column.side.own.filter(({ time }) => time >= (column.release?.time ?? 0));
    for (const paths of unreleased.map((commit) => new Set(store.pathsOf(commit))))
      for (const path of paths) append(touching, path, paths);
    const mayBeInside = (paths: string[]): boolean =>
      !!touching.get(paths[0] ?? '')?.some((own) => paths.every((path) => own.has(path)));
    const isWorthALook = (change: Change): boolean =>
      column.cellOf(change).state === 'needed' ||
      (column.chances.get(change)?.share !== undefined && mayBeInside(store.pathsOf(change.commit)));
    const unknown = [...column.chances.keys()].filter(
      (change) => !column.presences.has(change) && isWorthALook(change),
    );
    const found = await presencesOn(column.side, new Map(unknown.map((change) => [change, []])), this.sources.contents);
    for (const [change, presence] of found) column.presences.set(change, presence);
  }

  private async findPushed(column: Column): Promise<void> {
    const { snapshot, git, store, main } = this.sources;
    const { commits, topicOf } = await readPushed(snapshot, git, pushedTopics(snapshot, column.side.branch, main));
    if (!commits.length) return;
    await store.readPaths(commits);
    const side = { ...column.side, own: commits };
    const lacking = this.changes.filter((change) => !column.has(change));
    const { copies = [] } = (await findAllCopies(lacking, [side], store, this.slicer)).get(side) ?? {};
    for (const [change, [copy]] of copies) column.pushed.set(change, topicOf.get(copy?.oid ?? '') ?? '');
  }

  private async rows(columns: Column[]): Promise<Row[]> {
    const rows: Row[] = [];
    for (const change of this.changes) {
      const { commit, members } = change;
      const cells = columns.map((column) => column.cellOf(change));
      const likelihoods = cells.flatMap(({ likelihood }) => likelihood ?? []);
      rows.push({
        commit: commit.oid,
        subject: titleOfRequest(commit, members),
        author: members[0]?.author ?? commit.author,
        time: commit.time,
        request: ownRequest(commit),
        paths: this.sources.store.pathsOf(commit),
        score: Math.max(0, ...likelihoods),
        cells,
      });
      await this.slicer.pause();
    }
    const ranks = new Map(rows.map((row) => [row, Math.max(...row.cells.map(rankOf))]));
    return rows.sort((a, b) => (ranks.get(b) ?? 0) - (ranks.get(a) ?? 0));
  }
}
