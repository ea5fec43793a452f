// What would be regretted once a branch is released. None of it stops a release.
import { uniqBy } from 'es-toolkit/array';
import { isStillOpen } from '../../forge/connector';
import type { Oid } from '../../git/git';
import { countCommits, isMerge, not, readCommits } from '../../git/log';
import { shortOid } from '../../git/refs';
import { backportBranches, readBoard, withDecisions } from '../../placement/backports/board';
import type { Board, BoardRow, CellState } from '../../placement/backports/rows';
import { findPresence } from '../../placement/presence/findPresence';
import { hasChange } from '../../placement/presence/presence';
import { count } from '../../util/words';
import { branchesBelow } from '../../workflow/layout';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { nameChange } from '../backports/changeNames';
import { findCorrections } from '../backports/corrections';
import { readKnownRequests } from '../pullRequests/readKnown';
import { previousRelease } from './versions';

const UNDECIDED: CellState[] = ['needed', 'unlikely', 'passed-over'];
const MOST_SEARCHED = 500;

export interface Regret {
  kind: 'asked-for' | 'open-request' | 'correction' | 'in-older';
  /** The change, and why it would be missed. */
  what: string;
  why: string;
  /** The way to get it: a commit to backport, a request to look at, a topic to merge, or a branch to merge upwards. */
  commit?: Oid;
  url?: string;
  topic?: string;
  from?: string;
}

export const describeRegret = ({ what, why }: Regret): string => `Not in the release: ${what}. ${why}`;

const nameOf = ({ request, commit, subject }: Pick<BoardRow, 'request' | 'commit' | 'subject'>): string =>
  `${request ?? shortOid(commit)} “${subject}”`;

function regretsIn(board: Board, row: BoardRow, at: number): Regret[] {
  const { commit, cells } = row;
  const [cell, what] = [cells[at], nameOf(row)];
  if (!cell) return [];
  const { state, flag, why, missing, request, topic } = cell;
  if (missing) {
    const later = board.rows.find((each) => each.commit === missing.commit);
    if (later?.cells[at]?.state === 'pushed') return [];
    const name = later ? nameOf(later) : shortOid(missing.commit);
    return [
      {
        kind: 'correction',
        what: name,
        why: `It ${missing.isRevert ? 'reverts' : 'corrects'} ${what}.`,
        commit: missing.commit,
      },
    ];
  }
  if (state === 'pushed') return [{ kind: 'open-request', what, why, url: request?.url, topic }];
  if (state === 'needed' && flag)
    return [{ kind: flag === 'correction' ? 'correction' : 'asked-for', what, why, commit }];
  const older = board.branches.find((_, i) => i > at && cells[i]?.state === 'there');
  return older && UNDECIDED.includes(state)
    ? [{ kind: 'in-older', what, why: `The older ${older} has it.`, commit }]
    : [];
}

async function regretsOnBoard(snapshot: Snapshot, { name }: BranchStatus): Promise<Regret[]> {
  const read = await readBoard(snapshot, snapshot.repository.git);
  const known = snapshot.connector && (await readKnownRequests(snapshot, snapshot.connector, read));
  const board = withDecisions(read, snapshot, known);
  const open = (known?.requests ?? []).filter((request) => request.base === name && isStillOpen(request));
  return [
    ...board.rows.flatMap((row) => regretsIn(board, row, board.branches.indexOf(name))),
    ...open.map(({ id, title, url }): Regret => ({
      kind: 'open-request',
      what: `${id} “${title}”`,
      why: `It is open for ${name}.`,
      url,
    })),
  ];
}

/** The branches whose fixes have not been merged into `tip` yet, each with how many commits those are. */
export async function unmergedOlder(snapshot: Snapshot, branch: BranchStatus, tip: Oid): Promise<[string, number][]> {
  const unmerged: [string, number][] = [];
  for (const older of snapshot.flow === 'merge-up' ? branchesBelow(snapshot, branch.name) : []) {
    if (older.promotedFrom && older.waiting.every(({ commits }) => !commits.length)) continue;
    const missing = await countCommits(snapshot.repository.git, [
      older.tip,
      ...(older.remote ? [older.remote.oid] : []),
      not(tip),
    ]);
    if (missing) unmerged.push([older.name, missing]);
  }
  return unmerged;
}

/** A correction that was committed to a newer branch never comes down by itself. */
async function correctionsAbove(snapshot: Snapshot, branch: BranchStatus): Promise<Regret[]> {
  const { git } = snapshot.repository;
  const last = snapshot.refs.tags.get(previousRelease(snapshot, branch)?.name ?? '');
  const own = last ? await readCommits(git, [branch.tip, not(last)], [`--max-count=${MOST_SEARCHED}`]) : [];
  const changes = own
    .toReversed()
    .map((commit) => nameChange(commit))
    .filter(({ commit, number }) => number || !isMerge(commit));
  const regrets: Regret[] = [];
  for (const { commit, of } of await findCorrections({ snapshot, git }, changes)) {
    if (hasChange(await findPresence(snapshot, git, commit, branch.tip))) continue;
    const what = nameOf({ commit: commit.oid, subject: commit.subject });
    regrets.push({ kind: 'correction', what, why: `It corrects “${of.title}”.`, commit: commit.oid });
  }
  return regrets;
}

export async function readRegrets(snapshot: Snapshot, branch: BranchStatus): Promise<Regret[]> {
  if (backportBranches(snapshot).includes(branch))
    return uniqBy(await regretsOnBoard(snapshot, branch), ({ commit, url, what }) => commit ?? url ?? what);
  const older = (await unmergedOlder(snapshot, branch, branch.tip)).map(([from, missing]): Regret => ({
    kind: 'in-older',
    what: `${count(missing, 'commit')} of ${from}`,
    why: 'The release would lose those fixes.',
    from,
  }));
  return [...older, ...(branch.role === 'mainline' ? [] : await correctionsAbove(snapshot, branch))];
}
