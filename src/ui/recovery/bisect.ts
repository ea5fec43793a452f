import * as vscode from 'vscode';
import { readCommit, type Commit } from '../../git/log';
import { gitProgram } from '../../git/programs';
import { shortOid } from '../../git/refs';
import {
  bisectRunArguments,
  planBisectEnd,
  planBisectMark,
  planBisectStart,
  readBisection,
  requireBisectable,
  type Bisection,
  type Mark,
} from '../../operations/bisect';
import type { Plan } from '../../operations/plan/plan';
import { locateCommit, type CommitLocation } from '../../placement/whereIsCommit';
import { count } from '../../util/words';
import { mainline, stableBranches } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { chooseCommit, commitChoice } from '../common/choose';
import { inform, invoke, whileBusy } from '../common/messages';
import { ask, pickOne } from '../common/questions';
import type { Invocation } from '../invocation';
import { prepare } from '../operations/perform';
import { preview } from '../operations/preview';
import type { OpenRepository } from '../repositories/openRepository';
import { commitNode } from '../views/commits';
import type { TreeNode } from '../views/tree';

const END = { id: 'end', label: 'End the search', icon: 'debug-stop' };
const ANSWERS = [
  { id: 'good', label: 'Good: it works here', icon: 'pass' },
  { id: 'bad', label: 'Bad: the fault is here', icon: 'error' },
  { id: 'skip', label: 'Skip: I cannot tell', icon: 'debug-step-over' },
  { id: 'run', label: 'Let a command decide…', icon: 'terminal' },
  END,
];

const progress = ({ suspects }: Bisection): string =>
  `${count(suspects, 'suspect')}, about ${count(Math.ceil(Math.log2(suspects || 1)), 'test')}`;

async function bisectRoots(repo: OpenRepository): Promise<TreeNode[]> {
  const state = await readBisection(repo.repository);
  if (!state) return [];
  const answers = ANSWERS.map((answer) => ({ ...answer, click: 'bisect' as const }));
  if (!state.culprits)
    return [
      { label: 'Test this commit', description: progress(state), icon: 'search' },
      commitNode(repo, state.current),
      ...answers,
    ];
  const label = state.culprits.length > 1 ? 'The cause is one of these' : 'Found the cause';
  return [
    { label, description: 'what next…', icon: 'bug', click: 'bisect' },
    ...state.culprits.map((commit) => commitNode(repo, commit)),
    { ...END, click: 'bisect' },
  ];
}

/** A click on Good or Bad is its own confirmation, so these plans get no preview. */
async function run(repo: OpenRepository, plan: Plan): Promise<void> {
  const { notes } = await whileBusy(plan.steps[0]?.sentence ?? plan.title, () => repo.runner.start(plan));
  if (notes.length) void inform(notes.join(' '));
  await repo.refresh();
  void repo.scm.status();
}

/** The command runs in a terminal, where the user can watch it and stop it. */
async function runCommand(app: App, repo: OpenRepository): Promise<void> {
  const command = await ask(
    'Let a command decide',
    'A shell command that exits with 0 for good, 125 for skip, and 1 for bad',
  );
  const git = gitProgram(app.repositories.gitOptions.binary);
  const execution = new vscode.ProcessExecution(git, bisectRunArguments(command), { cwd: repo.root });
  const task = new vscode.Task({ type: 'process' }, vscode.TaskScope.Workspace, 'Bisect', 'Branchwise', execution);
  let listener: vscode.Disposable | undefined;
  await new Promise((resolve, reject) => {
    listener = vscode.tasks.onDidEndTask((event) => event.execution.task.name === task.name && resolve(event));
    vscode.tasks.executeTask(task).then(undefined, reject);
  }).finally(() => listener?.dispose());
  await repo.refresh();
}

async function start(app: App, repo: OpenRepository): Promise<void> {
  const snapshot = await prepare(repo);
  await requireBisectable(repo.repository);
  const bad = await chooseCommit(snapshot, 'Which commit has the fault?');
  const releases = snapshot.releases
    .filter(({ final }) => final)
    .sort((a, b) => b.name.localeCompare(a.name, 'en', { numeric: true }));
  const tag = releases.length
    ? await pickOne('Where did it still work?', [
        ...releases.map(({ name }) => ({ label: name, icon: 'tag', value: `refs/tags/${name}` })),
        { label: 'A commit…', value: '' },
      ])
    : '';
  const good = await chooseCommit(snapshot, 'In which commit did it still work?', tag);
  const plan = await planBisectStart(repo.repository, bad, good);
  await preview(app, plan);
  await run(repo, plan);
  await vscode.commands.executeCommand('branchwise.bisect.focus');
}

async function conclude(repo: OpenRepository, culprits: Commit[]): Promise<void> {
  const snapshot = await repo.fresh();
  const only = culprits.length === 1 ? culprits[0]?.oid : undefined;
  const oid = only ?? (await pickOne('Skipped commits leave several suspects', culprits.map(commitChoice)));
  const end = (): Promise<void> => run(repo, planBisectEnd());
  const commit = await readCommit(repo.git, oid);
  const { locations, released } = await whileBusy('Looking through the branches', () => locateCommit(snapshot, commit));
  const faulty = locations.filter(({ state }) => state === 'has' || state === 'copy').map(({ branch }) => branch);
  const branch = suggestedFixBase(snapshot, faulty);
  const fix = async (): Promise<unknown> => end().then(invoke('startTopic', { repository: repo.root, branch }));
  const chosen = await pickOne<() => unknown>(`The cause is ${shortOid(oid)}`, [
    ...(branch ? [{ label: `Start Topic from ${branch}…`, description: 'for the fix', icon: 'add', value: fix }] : []),
    { label: 'End the search', icon: 'debug-stop', value: end },
    { heading: 'the cause' },
    {
      ...commitChoice(commit),
      icon: 'git-commit',
      value: invoke('openCommit', { repository: repo.root, commit: oid }),
    },
    { label: released, icon: 'tag' },
    { heading: 'integration branches' },
    ...locations.map((location) => ({ label: location.branch, ...describeFault(location) })),
  ]);
  await chosen();
}

/** The oldest branch with the fault or, where fixes are backported, the mainline. */
function suggestedFixBase(snapshot: Snapshot, faulty: string[]): string | undefined {
  const main = mainline(snapshot)?.name ?? '';
  if (snapshot.flow === 'backport' && faulty.includes(main)) return main;
  return stableBranches(snapshot).find(({ name }) => faulty.includes(name))?.name;
}

function describeFault({ state, copy }: CommitLocation): { description: string; icon: string } {
  if (state === 'has') return { description: 'has the faulty commit', icon: 'bug' };
  if (state === 'copy')
    return { description: `has the same change${copy ? `, as ${shortOid(copy.oid)}` : ''}`, icon: 'bug' };
  if (state === 'needs-merge')
    return { description: 'will get the fault with the next merge upwards', icon: 'warning' };
  return { description: 'does not have the faulty commit', icon: 'pass' };
}

export function registerBisect(app: App): void {
  app.tree('bisect', { on: 'files', roots: bisectRoots });
}

export async function bisect({ app, repo, target: { id } }: Invocation): Promise<void> {
  const state = await readBisection(repo.repository);
  if (!state) await start(app, repo);
  else if (id || !state.culprits) {
    const choices = ANSWERS.map((answer) => ({ ...answer, value: answer.id }));
    const answer =
      ANSWERS.find((each) => each.id === id)?.id ??
      (await pickOne(`Test ${shortOid(state.current.oid)}: ${progress(state)}`, choices));
    if (answer === 'run') await runCommand(app, repo);
    else await run(repo, answer === 'end' ? planBisectEnd() : planBisectMark(state, answer as Mark));
  }
  const now = await readBisection(repo.repository);
  if (now?.culprits) await conclude(repo, now.culprits);
}
