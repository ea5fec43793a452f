import { badInput, refusal } from '../git/errors';
import type { Oid } from '../git/git';
import { describeCommits, isAncestor, listCommits, not, readCommit, type Commit } from '../git/log';
import { listRefs, requireCommit, shortOid } from '../git/refs';
import type { Repository } from '../git/repository';
import { isBisecting, readStateFile, requireNoAction } from '../git/state';
import { isDirty } from '../git/status';
import type { Plan, Step } from './plan/plan';
import { runStep } from './plan/steps';

export interface Bisection {
  /** The commit that is checked out, to be tested. */
  current: Commit;
  /** How many commits could still be the cause. */
  suspects: number;
  /** Set at the end: the cause, or several commits when some were skipped. */
  culprits?: Commit[];
  /** What git calls the two verdicts in this search. */
  terms: { bad: string; good: string };
}

export type Mark = 'good' | 'bad' | 'skip';

const single = (title: string, step: Step, warnings: string[] = []): Plan => ({
  title,
  warnings,
  expect: {},
  steps: [step],
});

/** Read from git, so that a search begun or continued in a terminal shows too. */
export async function readBisection({ git, gitDir }: Repository): Promise<Bisection | undefined> {
  if (!isBisecting(gitDir)) return undefined;
  const [bad = 'bad', good = 'good'] = readStateFile(gitDir, 'BISECT_TERMS')?.split('\n') ?? [];
  const refs = [...(await listRefs(git, 'refs/bisect/'))];
  const marked = (prefix: string): Oid[] =>
    refs.filter(([ref]) => ref.startsWith(`refs/bisect/${prefix}`)).map(([, oid]) => oid);
  const [latestBad] = marked(bad);
  const suspects =
    latestBad && marked(`${good}-`).length ? await listCommits(git, [latestBad, ...marked(`${good}-`).map(not)]) : [];
  const ended = suspects.length > 0 && suspects.every((oid) => oid === latestBad || marked('skip-').includes(oid));

  return {
    current: await readCommit(git, await requireCommit(git, 'HEAD')),
    suspects: suspects.length,
    culprits: ended ? await describeCommits(git, suspects) : undefined,
    terms: { bad, good },
  };
}

export async function requireBisectable(repository: Repository): Promise<void> {
  await requireNoAction(repository);
  if (isBisecting(repository.gitDir)) throw refusal('A search is under way.', 'End it first.');
  if (await isDirty(repository.git))
    throw refusal(
      'The search checks out old commits, and you have uncommitted changes.',
      'Commit or stash them first.',
    ).offering('stash', 'commit');
}

export async function planBisectStart(repository: Repository, bad: Oid, good: Oid): Promise<Plan> {
  const { git } = repository;
  await requireBisectable(repository);
  if (await isAncestor(git, bad, good))
    throw badInput(
      `${shortOid(good)} is not older than ${shortOid(bad)}.`,
      'The good commit is one from before the fault appeared.',
    ).offering('retry');
  const step = runStep(
    `Search between ${shortOid(good)} (good) and ${shortOid(bad)} (bad)`,
    ['bisect', 'start', bad, good, '--'],
    { startsBisect: [bad, not(good)] },
  );
  return single('Bisect', step, [
    'Your files will change as older commits are checked out. Ending the search brings you back.',
  ]);
}

/** Exit code 2 means that only skipped commits are left. */
export const planBisectMark = ({ current, terms }: Bisection, mark: Mark): Plan =>
  single(
    'Bisect',
    runStep(`Mark ${shortOid(current.oid)} as ${mark}`, ['bisect', mark === 'skip' ? mark : terms[mark], current.oid], {
      ok: [0, 2],
    }),
  );

export const planBisectEnd = (): Plan =>
  single('End the search', runStep('Go back to where you were', ['bisect', 'reset'], { endsBisect: true }));

/** Arguments for git that let a shell command give the verdicts. */
export const bisectRunArguments = (command: string): string[] => ['bisect', 'run', 'sh', '-c', command];
