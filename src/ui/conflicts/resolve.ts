import * as vscode from 'vscode';
import { absence, stageLabel, STAGES } from '../../conflicts/conflicts';
import { canContinue, canSkip } from '../../conflicts/finish';
import { leftoverMarker } from '../../conflicts/markers';
import { keepBoth, keepNewer, markResolved, restoreConflict, takeStage } from '../../conflicts/resolve';
import { BranchwiseError } from '../../git/errors';
import type { StageNumber } from '../../git/staging';
import type { SavedWork } from '../../uncommitted/saved';
import { count, listed } from '../../util/words';
import type { App } from '../app';
import { setContext } from '../common/contextKeys';
import { confirm } from '../common/messages';
import { pickOne } from '../common/pick';
import type { Target } from '../common/target';
import { pathIn } from '../repositories/editors';
import type { Session } from '../repositories/openRepository';
import { handEdited, mentionSaved, saveConflicted } from './edits';
import { completeMergeEditor, mergeResultOf, openMergeEditor } from './mergeEditor';
import { compare, explainConflict, openConflict, openStage, showCombinedDiff, type Subject } from './open';
import { noteSettled, offerRule, usualOf } from './usual';
import { conflictRoots } from './view';

/** The selected files, else the one in the active editor, else the one that the user picks. */
async function subjectsOf(session: Session, selection: Target[]): Promise<Subject[]> {
  await session.refresh('files');
  const { conflicts, site } = session;
  if (!conflicts?.files.length) throw new BranchwiseError('nothing-to-do', 'There are no conflicts.');
  const { files, situation } = conflicts;
  const named = selection.flatMap(({ path }) => path ?? []);
  const { tabGroups, activeTextEditor } = vscode.window;
  const active = pathIn(site.cwd, mergeResultOf(tabGroups.activeTabGroup.activeTab) ?? activeTextEditor?.document.uri);
  const paths = new Set(named.length ? named : [active]);
  let chosen = files.filter(({ path }) => paths.has(path));
  if (named.length && !chosen.length) throw new BranchwiseError('bad-input', `${named[0]} is not in conflict.`);
  if (!chosen.length)
    chosen =
      files.length === 1
        ? files
        : [
            await pickOne(
              'Which file?',
              files.map((file) => ({
                label: file.path,
                description: file.resolved ? 'resolved' : file.kind,
                value: file,
              })),
            ),
          ];
  return chosen.map((conflict) => ({ session, git: site, situation, conflict }));
}

async function stageFor({ situation, conflict }: Subject, { stage }: Target, title: string): Promise<StageNumber> {
  const choices = STAGES.map((value) => ({
    label: stageLabel(situation, value),
    description: conflict.stages[value] ? '' : absence(situation, conflict, value),
    value,
    active: value === 2,
  }));
  return STAGES.find((each) => each === stage) ?? pickOne(title, choices);
}

async function changeFiles(subjects: Subject[], work: (subject: Subject) => Promise<void>): Promise<void> {
  const { session } = subjects[0]!;
  await saveConflicted(
    session,
    subjects.map(({ conflict }) => conflict),
  );
  try {
    for (const subject of subjects) await work(subject);
  } finally {
    await session.refresh('files');
    void session.scm.status();
  }
}

async function overwrite(
  subjects: Subject[],
  action: (subject: Subject) => Promise<SavedWork | undefined>,
): Promise<void> {
  const { session } = subjects[0]!;
  const conflicts = subjects.map(({ conflict }) => conflict);
  await saveConflicted(session, conflicts);
  const edited = await handEdited(session, conflicts);
  if (
    edited.length &&
    !(await confirm(
      `Overwrite your edits to ${listed(edited, 3)}?`,
      'A copy is kept. “Recover Lost Work” brings it back.',
      'Overwrite',
    ))
  )
    return;
  const saved: SavedWork[] = [];
  await changeFiles(subjects, async (subject) => void saved.push(...[(await action(subject)) ?? []].flat()));
  if (saved[0]) mentionSaved({ ...saved[0], paths: saved.flatMap(({ paths }) => paths) });
}

async function markUnlessMarked(subject: Subject): Promise<void> {
  const { path } = subject.conflict;
  const line = await leftoverMarker(subject.git, path);
  if (
    !line ||
    (await confirm(
      `${path} still has a conflict marker on line ${line}.`,
      'It would be committed as part of the file.',
      'Mark as Resolved Anyway',
    ))
  )
    await markResolved(subject);
  else await openConflict(subject);
}

export function registerConflicts(app: App): void {
  const { hub } = app;
  const { view } = app.tree('conflicts', {
    on: 'files',
    roots: conflictRoots,
    fingerprint: ({ conflicts }) => JSON.stringify(conflicts) ?? '',
  });
  app.own(
    hub.onDidChange(() => {
      hub.sessions.forEach(offerRule);
      const all = hub.sessions.flatMap(({ conflicts }) => conflicts ?? []);
      const value = all.flatMap(({ files }) => files).filter(({ resolved }) => !resolved).length;
      view.badge = value ? { value, tooltip: count(value, 'conflicted file') } : undefined;
      view.description = value ? `${value} left` : undefined;
      setContext('conflicts', all.length > 0);
      setContext(
        'canContinue',
        all.some(({ situation }) => canContinue(situation)),
      );
      setContext(
        'canSkip',
        all.some(({ situation }) => canSkip(situation)),
      );
    }),
  );

  const command = (name: string, run: (first: Subject, target: Target, all: Subject[]) => Promise<void>): void =>
    app.command(name, async (session, target, selection) => {
      const subjects = await subjectsOf(session, selection);
      await run(subjects[0]!, target, subjects);
    });
  command('openConflict', openConflict);
  command('openMergeEditor', (subject) => openMergeEditor(subject, hub.api));
  command('whyConflict', explainConflict);
  command('showCombinedDiff', (subject) => showCombinedDiff(app, subject));
  command('compareStages', (subject, { stage }) =>
    compare(
      subject,
      STAGES.find((each) => each === stage),
    ),
  );
  command('openStage', async (subject, target) =>
    openStage(subject, await stageFor(subject, target, 'Open which stage?')),
  );
  command('takeStage', async (subject, target, all) => {
    const stage = await stageFor(subject, target, 'Accept which version?');
    await overwrite(all, (each) => takeStage(each, stage));
  });
  command('acceptCurrent', (_first, _target, all) => overwrite(all, (each) => takeStage(each, 2)));
  command('acceptIncoming', (_first, _target, all) => overwrite(all, (each) => takeStage(each, 3)));
  app.command('keepNewer', async (session) => {
    await session.refresh('files');
    const usual = await usualOf(session);
    const open = session.conflicts?.files.filter(({ path, resolved }) => !resolved && usual.has(path)) ?? [];
    if (!open.length) throw new BranchwiseError('nothing-to-do', 'No open conflict has a usual resolution.');
    await overwrite(await subjectsOf(session, open), keepNewer);
    // A deleted file conflicts once or twice, and needs no rule.
    noteSettled(
      session,
      open.filter(({ stages }) => stages[2]).map(({ path }) => path),
    );
  });
  command('keepBoth', (_first, _target, all) => overwrite(all, keepBoth));
  command('restoreConflict', (_first, _target, all) => overwrite(all, restoreConflict));
  command('markResolved', async (_first, _target, all) => {
    for (const subject of all) if (!(await completeMergeEditor(subject))) return;
    await changeFiles(all, markUnlessMarked);
  });
}
