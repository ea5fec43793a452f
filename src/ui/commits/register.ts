import * as vscode from 'vscode';
import { planRevertTopic } from '../../operations/revert';
import { activeBranches } from '../../workflow/layout';
import { requireTopic, type Lane, type Snapshot } from '../../workflow/snapshot';
import { statusReport } from '../../workflow/topics/report';
import type { Topic } from '../../workflow/topics/topics';
import type { App } from '../app';
import { chooseBranch, chooseCommits, chooseTopic } from '../common/choose';
import { whileBusy } from '../common/messages';
import { prepareShared, propose } from '../operations/perform';
import { release } from '../operations/release';
import { buildThrowaway } from '../operations/throwaway';
import { MESSAGE_LANGUAGES } from '../warning/messageDocuments';
import { commitHovers } from './hover';
import { showWhereabouts } from './whereIsCommit';

const testedIn = (snapshot: Snapshot, { mergedInto, partly, revertedIn }: Topic): Lane[] =>
  activeBranches(snapshot).filter(
    ({ name, role }) =>
      role === 'testing' &&
      !revertedIn.includes(name) &&
      [...mergedInto, ...partly.map(({ branch }) => branch)].includes(name),
  );

export function registerCycle(app: App): void {
  app.own(vscode.languages.registerHoverProvider(MESSAGE_LANGUAGES, commitHovers(app.hub)));
  app.command('buildThrowaway', (session, target) => buildThrowaway(app, session, target));
  app.command('release', (session, target) => release(app, session, target));

  app.command('revertTopic', async (session, target) => {
    const snapshot = await prepareShared(session);
    const name = await chooseTopic(
      snapshot,
      target,
      'Revert which topic?',
      (topic) => topic.stage !== 'graduated' && topic.stage !== 'empty' && testedIn(snapshot, topic).length > 0,
    );
    const lanes = testedIn(snapshot, requireTopic(snapshot, name));
    const from =
      target.into ??
      (lanes.length === 1 ? lanes[0]!.name : await chooseBranch(`Revert ${name} out of which branch?`, lanes));
    await propose(app, session, () => planRevertTopic(snapshot, name, from));
  });

  app.command('showReport', async (session) => {
    await app.documents.show(
      `${session.name} topics.txt`,
      await whileBusy('Writing the report', async () => statusReport(await session.fresh())),
    );
  });

  app.command('whereIsCommit', async (session, target) => {
    const snapshot = await session.fresh();
    const [oid] = await chooseCommits(snapshot, [target], 'Look for which commit?', false);
    await showWhereabouts(session, snapshot, oid!);
  });
}
