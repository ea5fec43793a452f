import * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import { assessTargets, planPicks } from '../../operations/backports/pickDown';
import type { Entry } from '../../operations/engine/entry';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { chooseCommits } from '../common/choose';
import { whileBusy } from '../common/messages';
import { pickMany } from '../common/questions';
import { destinationOf } from '../common/target';
import type { Invocation } from '../invocation';
import { proposeEitherWay } from '../pullRequests/delivery';
import type { OpenRepository } from '../repositories/openRepository';
import { prepareShared } from './perform';

/** `wanted` has the commits for each branch. */
export function proposePicks(
  app: App,
  repo: OpenRepository,
  snapshot: Snapshot,
  wanted: Map<string, string[]>,
): Promise<Entry> {
  const settings = vscode.workspace.getConfiguration('git', repo.scm.rootUri);
  let signOff = settings.get('alwaysSignOff', false) || snapshot.config.isTrue('format.signoff');
  return proposeEitherWay(app, repo, snapshot, {
    branches: [...wanted.keys()],
    make: (known, byRequest) => planPicks(known, wanted, { byRequest, signOff }),
    adjustments: (_plan, remake) => [
      {
        label: signOff ? 'Leave out my Signed-off-by line' : 'Add my Signed-off-by line',
        icon: 'edit',
        apply() {
          signOff = !signOff;
          return remake();
        },
      },
    ],
  });
}

async function chooseTargets(snapshot: Snapshot, commits: string[]): Promise<string[]> {
  const targets = await whileBusy('Trying each branch', () => assessTargets(snapshot, commits));
  if (targets.every(({ state }) => state === 'already there'))
    throw new BranchwiseError('nothing-to-do', 'Every maintained branch has this already.');
  const choices = targets.toReversed().map(({ branch, state, detail, suggested }) => ({
    label: branch,
    description: state,
    detail,
    value: branch,
    active: suggested,
  }));
  return pickMany('Backport to which branches?', choices, 'The ticked ones are suggested by the code that they have');
}

export async function backport({ app, repo, target, selection }: Invocation): Promise<void> {
  const into = destinationOf(target);
  const snapshot = await prepareShared(repo);
  const commits = await chooseCommits(snapshot, selection, 'Backport which commits?');
  const branches = into ? [into] : await chooseTargets(snapshot, commits);
  await proposePicks(app, repo, snapshot, new Map(branches.map((branch) => [branch, commits])));
}
