// Asks for the conflicted file or the stage that a command was not given.
import * as vscode from 'vscode';
import { absence, stageLabel, STAGES, type Conflict } from '../../conflicts/conflicts';
import { badInput, nothingToDo } from '../../git/errors';
import type { StageNumber } from '../../git/staging';
import type { App } from '../app';
import { pickOne } from '../common/questions';
import type { Target } from '../common/target';
import { inRepository, type CommandHandler } from '../invocation';
import { pathIn } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';
import { activeMergeResult } from './mergeTabs';
import { openStage, type ConflictedFile } from './open';
import { shownConflict } from './proposalTabs';

/** The selected files, else the one in the active editor, else the one that the user picks. */
export async function filesFor(repo: OpenRepository, selection: Target[]): Promise<ConflictedFile[]> {
  await repo.refresh('files');
  const { conflicts, conflictGit } = repo;
  if (!conflicts?.files.length) throw nothingToDo('There are no conflicts.');
  const { files, situation } = conflicts;
  const named = selection.flatMap(({ path }) => path ?? []);
  const active =
    shownConflict(repo)?.path ??
    pathIn(conflictGit.cwd, activeMergeResult() ?? vscode.window.activeTextEditor?.document.uri);
  const paths = new Set(named.length ? named : [active]);
  let chosen = files.filter(({ path }) => paths.has(path));
  if (named.length && !chosen.length) throw badInput(`${named[0]} is not in conflict.`);
  if (!chosen.length) chosen = files.length === 1 ? files : [await chooseFile(files)];
  return chosen.map((conflict) => ({ repo, git: conflictGit, situation, conflict }));
}

export async function chooseStage({ situation, conflict }: ConflictedFile, title: string): Promise<StageNumber> {
  const choices = STAGES.map((value) => ({
    label: stageLabel(situation, value),
    description: conflict.stages[value] ? '' : absence(situation, conflict, value),
    value,
    active: value === 2,
  }));
  return pickOne(title, choices);
}

function chooseFile(files: Conflict[]): Promise<Conflict> {
  const choices = files.map((file) => ({
    label: file.path,
    description: file.resolved ? 'resolved' : file.kind,
    value: file,
  }));
  return pickOne('Which file?', choices);
}

export interface ConflictInvocation {
  app: App;
  /** The first of `files`. */
  file: ConflictedFile;
  files: ConflictedFile[];
  /** Set when a stage's row was chosen. */
  stage?: StageNumber;
}

export function onConflicts(handler: (call: ConflictInvocation) => Promise<void>): CommandHandler {
  return inRepository(async ({ app, repo, target, selection }) => {
    const files = await filesFor(repo, selection);
    const [file] = files;
    if (file) await handler({ app, file, files, stage: STAGES.find((each) => each === target.stage) });
  });
}

export async function openChosenStage({ file, stage }: ConflictInvocation): Promise<void> {
  await openStage(file, stage ?? (await chooseStage(file, 'Open which stage?')));
}
