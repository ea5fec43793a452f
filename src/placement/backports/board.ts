// For each change on the mainline, where it stands on each maintained branch.
import { CacheFile } from '../../git/cacheFile';
import type { KnownPaths } from '../../git/commitPatches';
import { badInput } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { withOpenObjects } from '../../git/openObjects';
import { listed } from '../../util/words';
import { branchesBelow, mainline } from '../../workflow/layout';
import type { KnownRequests } from '../../workflow/requests/known';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import type { Progress } from '../habits/commitFacts';
import { sourcesOf } from '../habits/subjects';
import { ContentReader } from '../presence/content';
import { withRequests } from './decisions';
import { declineFinder } from './declined';
import { lastReleaseName, readLastReleases } from './lastRelease';
import { PatchStore } from './patchStore';
import { pushedTopics } from './pushed';
import { readRows } from './reader';
import { keptReleaseHabits, learnReleaseHabits } from './releaseHabits';
import type { Board, Cell } from './rows';

/** Raise it when the same history would give another board. */
const CACHE_VERSION = 7;
/** The first look goes back this many commits of the mainline. */
const FIRST_LOOK = 80;

export interface BoardListeners {
  /** Gets the latest changes early, where the whole board takes longer. */
  onFirstRows?: (board: Board) => void;
  onLearning?: Progress;
}

/** Oldest first. */
export function backportBranches(snapshot: Snapshot): BranchStatus[] {
  const main = mainline(snapshot);
  if (!main || snapshot.flow !== 'backport') return [];
  return branchesBelow(snapshot, main.name).filter(({ promotedFrom }) => !promotedFrom);
}

export function requireBackportBranches(snapshot: Snapshot, names: string[]): void {
  const known = backportBranches(snapshot).map(({ name }) => name);
  const stray = names.find((name) => !known.includes(name));
  if (stray === undefined && names.length) return;
  const hint = known.length ? `Choose among ${listed(known)}.` : '';
  throw badInput(`${stray ?? 'This project'} takes no backports.`, hint);
}

/** Everything that a board depends on, apart from the declines and the forge. */
export function boardKey(snapshot: Snapshot): string {
  const main = mainline(snapshot);
  const branches = backportBranches(snapshot).map((branch) => [
    branch.name,
    branch.tip,
    lastReleaseName(snapshot, branch),
    pushedTopics(snapshot, branch).map(({ name, commits: [tip] }) => [name, tip]),
  ]);
  const policy = { ...snapshot.policy, declined: undefined };
  return JSON.stringify([main?.name, main?.tip, branches, policy, sourcesOf(snapshot).key]);
}

/** From the history alone. `withDecisions` adds the rest. */
export async function readBoard(snapshot: Snapshot, git: Git, listeners: BoardListeners = {}): Promise<Board> {
  const [main, branches] = [mainline(snapshot), backportBranches(snapshot)];
  const newest = branches.at(-1);
  if (!main || !newest) return { branches: [], releases: {}, rows: [], isComplete: true };
  const file = new CacheFile<{ key: string; board: Board }>(snapshot.repository, 'backport-board', CACHE_VERSION);
  const [key, kept] = [boardKey(snapshot), file.read()];
  if (kept?.key === key) return kept.board;

  const releases = await readLastReleases(snapshot, git, branches);
  const paths: KnownPaths = new Map();
  const store = new PatchStore(snapshot, git, paths);
  const sources = { snapshot, git, store, contents: new ContentReader(git, paths), main, branches, releases };
  const { onFirstRows, onLearning = () => undefined } = listeners;
  const since = main.firstParents[FIRST_LOOK]?.time;
  if (onFirstRows && since) onFirstRows(await readRows(sources, Promise.resolve(keptReleaseHabits(snapshot)), since));
  const habits = learnReleaseHabits(snapshot, git, releases.get(newest.name)?.time ?? 0, onLearning, store.learned);
  const [board] = await withOpenObjects(snapshot, () => Promise.all([readRows(sources, habits), habits]));
  await store.save();
  await file.write({ key, board });
  return board;
}

/** The board with what people have decided. The policy's declines and the user's own outrank the forge's labels. */
export function withDecisions(read: Board, snapshot: Snapshot, known?: KnownRequests): Board {
  const board = known ? withRequests(read, snapshot, known) : read;
  const declinedBy = declineFinder(snapshot);
  const cellFor = (commit: Oid, cell: Cell, branch = ''): Cell => {
    if (cell.missing && declinedBy(branch, cell.missing.commit)) return { ...cell, missing: undefined };
    const who = cell.state !== 'there' && declinedBy(branch, commit);
    return who ? { ...cell, state: 'declined', wouldBe: cell.wouldBe ?? cell.state, why: `Declined by ${who}.` } : cell;
  };
  const rows = board.rows.map((row) => ({
    ...row,
    cells: row.cells.map((cell, i) => cellFor(row.commit, cell, board.branches[i])),
  }));
  return { ...board, rows };
}
