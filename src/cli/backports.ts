import type { Oid } from '../git/git';
import { readCommit } from '../git/log';
import { requireCommit, shortOid } from '../git/refs';
import { backportsJson } from '../json/backports';
import type { BackportsJson } from '../json/types';
import { tryPicks } from '../operations/backports/tryPick';
import { readKnownRequests } from '../operations/pullRequests/readKnown';
import { backportBranches, readBoard, requireBackportBranches, withDecisions } from '../placement/backports/board';
import { decline } from '../placement/backports/declined';
import { isNeeded, rankOf, type Board, type BoardRow, type CellState } from '../placement/backports/rows';
import { required } from '../util/required';
import { count, listed } from '../util/words';
import { addToPolicy } from '../workflow/policy/edit';
import type { BranchStatus, Snapshot } from '../workflow/snapshot';
import { commaSeparated, parse, usageError, type Flags } from './arguments';
import { connectorFor } from './connection';
import { showLearning } from './learn';
import { readSnapshot } from './repository';
import { print, printJson, progress, warn, type ExitCode } from './terminal';

export async function backports(args: string[]): Promise<ExitCode> {
  const { values } = parse('backports', args);
  if (!values.decline && (values.to || values.share)) throw usageError('--to and --share go with --decline.');
  const snapshot = await readSnapshot(values.branches);
  if (values.decline) return declineAll(snapshot, values.decline, values.to, values.share);
  progress('Comparing the branches');
  const read = await readBoard(snapshot, snapshot.repository.git, { onLearning: showLearning });
  const connector = read.branches.length ? await connectorFor(snapshot) : undefined;
  if (connector) progress('Reading the pull requests');
  const board = withDecisions(read, snapshot, connector && (await readKnownRequests(snapshot, connector, read)));
  if (board.forgeProblem) warn(board.forgeProblem);
  if (values.json) printJson(values.try ? await withOutlooks(snapshot, backportsJson(board)) : backportsJson(board));
  else await describe(snapshot, board, values);
  return 0;
}

async function declineAll(snapshot: Snapshot, revs: string[], to?: string[], share?: boolean): Promise<ExitCode> {
  const { git } = snapshot.repository;
  const branches = to ? commaSeparated(to) : backportBranches(snapshot).map(({ name }) => name);
  requireBackportBranches(snapshot, branches);
  const commits = await Promise.all(revs.map((rev) => requireCommit(git, rev)));
  const declines = commits.flatMap((commit) => branches.map((branch) => ({ branch, commit })));
  if (share) print(addToPolicy(snapshot, 'declined', declines));
  await decline(git, declines);
  print(`Declined ${count(commits.length, 'change')} for ${listed(branches)}.`);
  printJson({ declined: declines, shared: !!share });
  return 0;
}

async function outlookOn(snapshot: Snapshot, commit: Oid, branch: BranchStatus): Promise<string> {
  const git = snapshot.repository.git.with({ online: true });
  progress(`Trying ${shortOid(commit)} on ${branch.name}`);
  return (await tryPicks(snapshot, git, [await readCommit(git, commit)], branch, 'remedies')).text;
}

async function withOutlooks(snapshot: Snapshot, json: BackportsJson): Promise<BackportsJson> {
  for (const change of json.changes) {
    change.outlook = {};
    for (const branch of backportBranches(snapshot).filter(({ name }) => change.branches[name] === 'needed'))
      change.outlook[branch.name] = await outlookOn(snapshot, change.commit, branch);
  }
  return json;
}

const nameOf = ({ commit, subject, request }: BoardRow): string =>
  `${shortOid(commit)} ${subject}${request ? ` (${request})` : ''}`;

async function describe(
  snapshot: Snapshot,
  { branches, releases, rows }: Board,
  { try: tries, all }: Flags<'backports'>,
): Promise<void> {
  if (!branches.length) return print('No maintained branch takes backports here.');
  for (const branch of backportBranches(snapshot).toReversed()) {
    const column = rows.map((row) => ({ ...row, cell: required(row.cells[branches.indexOf(branch.name)], 'a cell') }));
    const inState = (...states: CellState[]): typeof column => column.filter(({ cell }) => states.includes(cell.state));
    const needed = inState('needed').sort((a, b) => rankOf(b.cell) - rankOf(a.cell));
    const since = releases[branch.name] ? ` since ${releases[branch.name]}` : '';
    print(`${branch.name}: ${count(needed.length, 'backport')} needed${since}`);
    for (const row of needed) {
      print(`  ${nameOf(row)}${tries ? `: ${await outlookOn(snapshot, row.commit, branch)}` : ''}`);
      if (row.cell.flag || row.cell.request) print(`    ! ${row.cell.why}`);
    }
    for (const { commit, subject, cell } of inState('there').filter(({ cell }) => cell.flag && !cell.isEarlier))
      print(`  Partly there: ${shortOid(commit)} ${subject}\n    ! ${cell.why}`);
    for (const row of inState('pushed').filter(({ cell }) => cell.request))
      print(`  On its way: ${nameOf(row)}\n    ${row.cell.why}`);
    const others = Object.entries({
      'pushed and not merged': inState('pushed').filter(({ cell }) => !cell.request),
      'less likely': inState('unlikely', 'no-code').sort((a, b) => rankOf(b.cell) - rankOf(a.cell)),
      'passed over by earlier releases': inState('passed-over'),
    }).filter(([, some]) => some.length);
    const counts = others.map(([words, some]) => `${some.length} ${words}`);
    if (others.length && !all) print(`  Also ${listed(counts)}. --all lists them.`);
    for (const [i, [, some]] of all ? others.entries() : []) {
      print(`  ${counts[i]}:`);
      for (const row of some) print(`    ${nameOf(row)}\n      ${row.cell.why}`);
    }
  }
  print(`\n${rows.filter(isNeeded).length} of ${count(rows.length, 'change')}, the likeliest first.`);
}
