import { BranchwiseError } from '../git/errors';
import { readCommit } from '../git/log';
import { requireCommit, shortOid } from '../git/refs';
import { describeOutlook, tryPick } from '../operations/backports/tryPick';
import { backportBranches, isNeeded, readBoard, withDeclines, type Board } from '../placement/backports/board';
import { decline } from '../placement/backports/declined';
import { count, listed } from '../util/words';
import { addToPolicy } from '../workflow/policy/edit';
import type { Snapshot } from '../workflow/snapshot';
import { parse, usageError } from './arguments';
import { catchUp } from './learn';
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
  await catchUp(snapshot);
  const board = withDeclines(await readBoard(snapshot, snapshot.repository.git), snapshot);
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

const toJson = ({ branches, rows }: Board): object => ({
  branches,
  changes: rows.map(({ commit, subject, author, request = null, score, cells }) => ({
    commit,
    subject,
    author,
    request: request && Number(request),
    score: Number(score.toFixed(2)),
    branches: Object.fromEntries(cells.map(({ state }, i) => [branches[i], state])),
    missing: cells.flatMap(({ missing }, i) =>
      missing ? { branch: branches[i], commit: missing.commit, kind: missing.isRevert ? 'revert' : 'follow-up' } : [],
    ),
  })),
});

async function describe(snapshot: Snapshot, { branches, rows }: Board, tries?: boolean): Promise<void> {
  if (!branches.length) return print('No maintained branch takes backports here.');
  const git = snapshot.repository.git.with({ online: true });
  for (const branch of backportBranches(snapshot).toReversed()) {
    const column = branches.indexOf(branch.name);
    const needed = rows.filter(({ cells }) => cells[column]?.state === 'needed');
    print(`${branch.name}: ${count(needed.length, 'backport')} needed`);
    for (const { commit, subject, request, cells } of needed) {
      const outlook = tries
        ? `: ${describeOutlook(await tryPick(snapshot, git, await readCommit(git, commit), branch))}`
        : '';
      const isOwed = rows.some((row) => row.cells[column]?.missing?.commit === commit);
      print(`  ${shortOid(commit)} ${subject}${request ? ` (#${request})` : ''}${outlook}`);
      if (isOwed) print(`    ! ${cells[column]?.why}`);
    }
  }
  print(`\n${rows.filter(isNeeded).length} of ${count(rows.length, 'change')}, the likeliest first.`);
}
