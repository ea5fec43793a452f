import { BranchwiseError } from '../git/errors';
import { readCommit } from '../git/log';
import { requireCommit, shortOid } from '../git/refs';
import { describeOutlook, tryPick } from '../operations/backports/tryPick';
import { backportBranches, readBoard, withDeclines } from '../placement/backports/board';
import { decline } from '../placement/backports/declined';
import { isNeeded, rankOf, type Board, type Cell, type CellState } from '../placement/backports/rows';
import { required } from '../util/required';
import { count, listed } from '../util/words';
import { addToPolicy } from '../workflow/policy/edit';
import type { Snapshot } from '../workflow/snapshot';
import { parse, usageError } from './arguments';
import { progressPrinter } from './learn';
import { readSnapshot } from './repository';
import { print, printJson, type ExitCode } from './terminal';

const OPTIONS = {
  json: { type: 'boolean' },
  try: { type: 'boolean' },
  decline: { type: 'string', multiple: true },
  to: { type: 'string', multiple: true },
  share: { type: 'boolean' },
} as const;

export async function backports(args: string[]): Promise<ExitCode> {
  const { values } = parse(args, OPTIONS);
  if (!values.decline && (values.to || values.share)) throw usageError('--to and --share go with --decline.');
  const snapshot = await readSnapshot(values.branches);
  if (values.decline) return declineAll(snapshot, values.decline, values.to, values.share);
  const onLearning = process.stderr.isTTY ? progressPrinter() : undefined;
  const board = withDeclines(await readBoard(snapshot, snapshot.repository.git, { onLearning }), snapshot);
  if (values.json) printJson(toJson(board));
  else await describe(snapshot, board, values.try);
  return 0;
}

async function declineAll(snapshot: Snapshot, revs: string[], to?: string[], share?: boolean): Promise<ExitCode> {
  const { git } = snapshot.repository;
  const known = backportBranches(snapshot).map(({ name }) => name);
  const branches = to?.flatMap((value) => value.split(',')) ?? known;
  const stray = branches.find((name) => !known.includes(name));
  if (stray !== undefined || !branches.length)
    throw new BranchwiseError(
      'bad-input',
      `${stray ?? 'This project'} takes no backports.`,
      known.length ? `Choose among ${listed(known)}.` : '',
    );
  const commits = await Promise.all(revs.map((rev) => requireCommit(git, rev)));
  const declines = commits.flatMap((commit) => branches.map((branch) => ({ branch, commit })));
  if (share) print(addToPolicy(snapshot, 'declined', declines));
  await decline(git, declines);
  print(`Declined ${count(commits.length, 'change')} for ${listed(branches)}.`);
  return 0;
}

/** `branches` keeps its four values, and `details` has the finer ones. */
const roughState = (state: CellState): string =>
  ['there', 'needed', 'declined'].includes(state) ? state : 'not-applicable';

const detailOf = ({ state, why, flag }: Cell): object => ({ state, why, flag: (state === 'needed' && flag) || null });

const toJson = ({ branches, releases, rows }: Board): object => ({
  branches,
  lastReleases: Object.fromEntries(branches.map((name) => [name, releases[name] ?? null])),
  changes: rows.map(({ commit, subject, author, request = null, score, cells }) => ({
    commit,
    subject,
    author,
    request: request && Number(request),
    score: Number(score.toFixed(2)),
    branches: Object.fromEntries(cells.map(({ state }, i) => [branches[i], roughState(state)])),
    details: Object.fromEntries(cells.map((cell, i) => [branches[i], detailOf(cell)])),
    missing: cells.flatMap(({ missing }, i) =>
      missing ? { branch: branches[i], commit: missing.commit, kind: missing.isRevert ? 'revert' : 'follow-up' } : [],
    ),
  })),
});

async function describe(snapshot: Snapshot, { branches, releases, rows }: Board, tries?: boolean): Promise<void> {
  if (!branches.length) return print('No maintained branch takes backports here.');
  const git = snapshot.repository.git.with({ online: true });
  for (const branch of backportBranches(snapshot).toReversed()) {
    const column = rows.map((row) => ({ ...row, cell: required(row.cells[branches.indexOf(branch.name)], 'a cell') }));
    const inState = (...states: CellState[]): typeof column => column.filter(({ cell }) => states.includes(cell.state));
    const needed = inState('needed').sort((a, b) => rankOf(b.cell) - rankOf(a.cell));
    const since = releases[branch.name] ? ` since ${releases[branch.name]}` : '';
    print(`${branch.name}: ${count(needed.length, 'backport')} needed${since}`);
    for (const { commit, subject, request, cell } of needed) {
      const outlook = tries
        ? `: ${describeOutlook(await tryPick(snapshot, git, await readCommit(git, commit), branch))}`
        : '';
      print(`  ${shortOid(commit)} ${subject}${request ? ` (#${request})` : ''}${outlook}`);
      if (cell.flag) print(`    ! ${cell.why}`);
    }
    const others = Object.entries({
      'pushed and not merged': inState('pushed').length,
      'less likely': inState('unlikely', 'no-code').length,
      'passed over by earlier releases': inState('passed-over').length,
    }).flatMap(([words, many]) => (many ? `${many} ${words}` : []));
    if (others.length) print(`  Also ${listed(others)}. --json lists them.`);
  }
  print(`\n${rows.filter(isNeeded).length} of ${count(rows.length, 'change')}, the likeliest first.`);
}
