import * as vscode from 'vscode';
import { shortOid } from '../../git/refs';
import { isBisecting } from '../../git/state';
import {
  bisectRunArguments,
  planBisectEnd,
  planBisectMark,
  planBisectStart,
  readBisection,
  type Bisection,
  type Mark,
} from '../../operations/bisect';
import type { Plan } from '../../operations/plan/plan';
import { count } from '../../util/words';
import { stableBranches } from '../../workflow/layout';
import type { App } from '../app';
import { showWhereabouts } from '../commits/whereIsCommit';
import { chooseCommits, commitChoice } from '../common/choose';
import { setContext } from '../common/contextKeys';
import { inform, invoke, whileBusy } from '../common/messages';
import { ask, pickOne, type Row } from '../common/pick';
import { prepare } from '../operations/perform';
import { preview } from '../operations/preview';
import type { Session } from '../repositories/openRepository';
import { commitNode } from '../views/commits';
import type { Node } from '../views/tree';

const ANSWERS = [
  { id: 'good', label: 'Good: it works here', icon: 'pass' },
  { id: 'bad', label: 'Bad: the fault is here', icon: 'error' },
  { id: 'skip', label: 'Skip: I cannot tell', icon: 'debug-step-over' },
  { id: 'run', label: 'Let a command decide…', icon: 'terminal' },
  { id: 'end', label: 'End the search', icon: 'debug-stop' },
];

const progress = ({ suspects }: Bisection): string =>
  `${count(suspects, 'suspect')}, about ${count(Math.ceil(Math.log2(suspects || 1)), 'test')}`;

async function bisectRoots(session: Session): Promise<Node[]> {
  const state = await readBisection(session.repository);
  if (!state) return [];
  const answers = ANSWERS.map((answer) => ({ ...answer, click: 'bisect' }));
  if (!state.culprits)
    return [
      { label: 'Test this commit', description: progress(state), icon: 'search' },
      commitNode(session, state.current),
      ...answers,
    ];
  const label = state.culprits.length > 1 ? 'The cause is one of these' : 'Found the cause';
  return [
    { label, description: 'what next…', icon: 'bug', click: 'bisect' },
    ...state.culprits.map((commit) => commitNode(session, commit)),
    answers.at(-1)!,
  ];
}

/** A click on Good or Bad is its own confirmation, so these plans get no preview. */
async function run(session: Session, plan: Plan): Promise<void> {
  const { notes } = await whileBusy(plan.steps[0]!.sentence, () => session.runner.start(plan));
  if (notes.length) void inform(notes.join(' '));
  await session.refresh();
  void session.scm.status();
}

/** The command runs in a terminal, where the user can watch it and stop it. */
async function runCommand(app: App, session: Session): Promise<void> {
  const command = await ask(
    'Let a command decide',
    'A shell command that exits with 0 for good, 125 for skip, and 1 for bad',
  );
  const execution = new vscode.ProcessExecution(app.hub.gitOptions.binary ?? 'git', bisectRunArguments(command), {
    cwd: session.root,
  });
  const task = new vscode.Task({ type: 'process' }, vscode.TaskScope.Workspace, 'Bisect', 'Branchwise', execution);
  let listener: vscode.Disposable | undefined;
  await new Promise((resolve, reject) => {
    listener = vscode.tasks.onDidEndTask((event) => event.execution.task.name === task.name && resolve(event));
    vscode.tasks.executeTask(task).then(undefined, reject);
  }).finally(() => listener?.dispose());
  await session.refresh();
}

async function start(app: App, session: Session): Promise<void> {
  const snapshot = await prepare(session);
  const [bad] = await chooseCommits(snapshot, [], 'Which commit has the fault?', false);
  const releases = snapshot.releases
    .filter(({ final }) => final)
    .sort((a, b) => b.name.localeCompare(a.name, 'en', { numeric: true }));
  const tag = releases.length
    ? await pickOne('Where did it still work?', [
        ...releases.map(({ name }) => ({ label: name, icon: 'tag', value: `refs/tags/${name}` })),
        { label: 'A commit…', value: '' },
      ])
    : '';
  const [good] = await chooseCommits(
    snapshot,
    [{ commit: tag || undefined }],
    'In which commit did it still work?',
    false,
  );
  const plan = await planBisectStart(session.repository, bad!, good!);
  await preview(app, plan);
  await run(session, plan);
  await vscode.commands.executeCommand('branchwise.bisect.focus');
}

async function conclude(session: Session, { culprits }: Bisection): Promise<void> {
  const snapshot = await session.fresh();
  const oid =
    culprits!.length > 1
      ? await pickOne('Skipped commits leave several suspects', culprits!.map(commitChoice))
      : culprits![0]!.oid;
  const end = (): Promise<void> => run(session, planBisectEnd());
  await showWhereabouts(session, snapshot, oid, `The cause is ${shortOid(oid)}`, (holders): Row<() => unknown>[] => {
    const branch = stableBranches(snapshot).find(({ name }) => holders.includes(name))?.name;
    const fix = async (): Promise<unknown> => end().then(invoke('startTopic', { repository: session.root, branch }));
    return [
      ...(branch
        ? [
            {
              label: `Start Topic from ${branch}…`,
              description: 'the oldest branch with the fault',
              icon: 'add',
              value: fix,
            },
          ]
        : []),
      { label: 'End the search', icon: 'debug-stop', value: end },
      { heading: 'the cause' },
    ];
  });
}

export function registerBisect(app: App): void {
  const { hub } = app;
  app.tree('bisect', { on: 'files', roots: bisectRoots });
  app.own(
    hub.onDidChange(() =>
      setContext(
        'bisecting',
        hub.sessions.some(({ repository }) => isBisecting(repository.gitDir)),
      ),
    ),
  );

  app.command('bisect', async (session, { id }) => {
    const state = await readBisection(session.repository);
    if (!state) await start(app, session);
    else if (id || !state.culprits) {
      const choices = ANSWERS.map((answer) => ({ ...answer, value: answer.id }));
      const answer =
        ANSWERS.find((each) => each.id === id)?.id ??
        (await pickOne(`Test ${shortOid(state.current.oid)}: ${progress(state)}`, choices));
      if (answer === 'run') await runCommand(app, session);
      else await run(session, answer === 'end' ? planBisectEnd() : planBisectMark(state, answer as Mark));
    }
    const now = await readBisection(session.repository);
    if (now?.culprits) await conclude(session, now);
  });
}
