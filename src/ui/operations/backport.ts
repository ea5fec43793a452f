import * as vscode from 'vscode';
import { cancelled, isKind } from '../../git/errors';
import { shortOid } from '../../git/refs';
import { planBackport, type BackportRequest } from '../../operations/backports/backport';
import type { Likeness } from '../../operations/backports/pickChecks';
import { assessTargets, type PickTarget } from '../../operations/backports/pickTargets';
import { withChecks } from '../../operations/plan/checks';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { chooseCommits } from '../common/choose';
import { inform, invoke, whileBusy, withProgress } from '../common/messages';
import { pickMany, pickOne, prose } from '../common/questions';
import { destinationOf } from '../common/target';
import type { Invocation } from '../invocation';
import { proposeEitherWay } from '../pullRequests/delivery';
import type { OpenRepository } from '../repositories/openRepository';
import { CheckChoice } from './checkChoice';
import { prepareShared } from './perform';
import { pickAdjustments } from './pickAdjustments';

async function askAboutLikeness(
  { root }: OpenRepository,
  { commit, branch, why, lookalike }: Likeness,
): Promise<boolean> {
  const show = lookalike && { label: `Show ${shortOid(lookalike)} on ${branch}`, icon: 'diff', value: 'show' as const };
  for (;;) {
    const answer = await pickOne<'pick' | 'skip' | 'show'>(`Does ${branch} have “${commit.subject}” already?`, [
      { label: 'Yes, leave it out', icon: 'check', value: 'skip' },
      { label: 'No, pick it', icon: 'arrow-down', value: 'pick' },
      ...(show ? [show] : []),
      { heading: 'why this is asked' },
      ...prose(why, 'info'),
    ]);
    if (answer !== 'show') return answer === 'pick';
    await invoke('openCommit', { repository: root, commit: lookalike })();
  }
}

/** The plan is made again for each option, and must not ask again. */
function askingOnce(repo: OpenRepository): BackportRequest['confirm'] {
  const answers = new Map<string, boolean>();
  return async (likeness) => {
    const key = `${likeness.commit.tree} ${likeness.commit.subject} ${likeness.branch}`;
    const answer = answers.get(key) ?? (await askAboutLikeness(repo, likeness));
    answers.set(key, answer);
    return answer;
  };
}

const planWithProgress: typeof planBackport = async (snapshot, request) =>
  withProgress('Trying the cherry-picks in memory', (signal, report) =>
    planBackport(snapshot, {
      ...request,
      onChange(label) {
        if (signal.aborted) throw cancelled();
        report(label);
      },
    }),
  );

export const signsOff = ({ scm }: OpenRepository, { config }: Snapshot): boolean =>
  vscode.workspace.getConfiguration('git', scm.rootUri).get('alwaysSignOff', false) || config.isTrue('format.signoff');

/** Every backport in the editor goes through here: the preview with its options, and then the run. */
export async function proposeBackport(
  app: App,
  repo: OpenRepository,
  snapshot: Snapshot,
  given: BackportRequest,
): Promise<void> {
  const request: BackportRequest = { ...given, signOff: signsOff(repo, snapshot), confirm: askingOnce(repo) };
  const { changes, changesFor, targets, fix } = request;
  const checks = new CheckChoice(repo, app.context.workspaceState, 'branch');
  const hasSeveral = [...(changesFor?.values() ?? [changes])].some(({ length }) => length > 1);
  try {
    await proposeEitherWay(app, repo, snapshot, {
      branches: targets,
      hasOneWay: !!fix && 'topic' in fix,
      async make(known, byRequest) {
        const plan = hasSeveral ? planWithProgress : planBackport;
        return withChecks(await plan(known, { ...request, byRequest }), checks.check);
      },
      adjustments: (plan, remake) => pickAdjustments({ plan, options: request, checks, hasSeveral, remake }),
    });
  } catch (error) {
    if (fix || !isKind(error, 'nothing-to-do')) throw error;
    const again = async (): Promise<void> =>
      proposeBackport(app, repo, await prepareShared(repo), { ...given, anyway: true });
    void inform(error.message, { 'Pick Anyway': () => app.guard(again) });
  }
}

function chooseTargets(targets: PickTarget[]): Promise<string[]> {
  const choices = targets.toReversed().map(({ branch, state, detail, suggested }) => ({
    label: branch,
    description: state,
    detail,
    value: branch,
    active: suggested,
  }));
  return pickMany('Backport to which branches?', choices, 'Ticked: the branches that have the changed code');
}

export async function backport({ app, repo, target, selection }: Invocation): Promise<void> {
  const into = destinationOf(target);
  const snapshot = await prepareShared(repo);
  const { commits, leftOut } = await chooseCommits(snapshot, selection, 'Backport which commits?');
  const pickOn = (branches: string[], anyway?: boolean): Promise<void> =>
    proposeBackport(app, repo, snapshot, { changes: commits, targets: branches, leftOut, anyway });
  if (into) return pickOn([into]);
  const targets = await whileBusy('Trying each branch', () => assessTargets(snapshot, commits));
  if (targets.some(({ state }) => state !== 'already there')) return pickOn(await chooseTargets(targets));
  void inform('Every maintained branch has this already.', {
    'Pick Anyway': () => app.guard(async () => pickOn(await chooseTargets(targets), true)),
  });
}
