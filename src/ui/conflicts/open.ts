// The ways to look at a conflicted file.
import { lstatSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { automaticResult } from '../../conflicts/automatic';
import { absence, stageLabel, STAGES } from '../../conflicts/conflicts';
import { isLegacyText } from '../../conflicts/encoding';
import { leftoverMarker } from '../../conflicts/markers';
import type { FileAction } from '../../conflicts/resolve';
import { whyConflict } from '../../conflicts/why';
import { combinedDiff } from '../../git/diff';
import { BranchwiseError } from '../../git/errors';
import { SUBMODULE, type StageNumber } from '../../git/staging';
import type { App } from '../app';
import { commitChoice } from '../common/choose';
import { pickOne, type Row } from '../common/pick';
import { blobUri, decode, legacyEncoding } from '../repositories/blobs';
import type { Session } from '../repositories/openRepository';
import { openCommit } from '../views/commits';
import { workingUri } from './edits';

export interface Subject extends FileAction {
  session: Session;
}

const SNIFFED_BYTES = 4 * 1024 * 1024;
const run = vscode.commands.executeCommand;
const nameOf = ({ conflict }: Subject): string => posix.basename(conflict.path);

export function stageUri({ session, conflict }: Subject, stage: StageNumber): vscode.Uri {
  const entry = conflict.stages[stage];
  return blobUri(session.root, conflict.path, entry?.oid, entry?.mode === SUBMODULE);
}

function stageTitle({ situation, conflict }: Subject, stage: StageNumber): string {
  return `${stageLabel(situation, stage)}${conflict.stages[stage] ? '' : `, ${absence(situation, conflict, stage)}`}`;
}

/** The working file, if there is one. Read as UTF-8, a legacy file would be damaged on saving, so its encoding is set first. */
export async function workingFile({ session, conflict }: Subject): Promise<vscode.Uri | undefined> {
  const uri = workingUri(session, conflict.path);
  const stat = lstatSync(uri.fsPath, { throwIfNoEntry: false });
  if (!stat?.isFile()) return undefined;
  const loaded = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (stat.size > SNIFFED_BYTES || loaded?.isDirty || (loaded && loaded.encoding !== 'utf8')) return uri;
  if (isLegacyText(await readFile(uri.fsPath))) {
    await vscode.workspace.openTextDocument(uri, { encoding: legacyEncoding(session.root) });
  }
  return uri;
}

export async function openStage(subject: Subject, stage: StageNumber): Promise<void> {
  await run(
    'vscode.open',
    stageUri(subject, stage),
    { preview: true },
    `${nameOf(subject)} ${stageTitle(subject, stage)}`,
  );
}

export const diffStages = (subject: Subject, from: StageNumber, to: StageNumber): Thenable<unknown> =>
  run(
    'vscode.diff',
    stageUri(subject, from),
    stageUri(subject, to),
    `${nameOf(subject)} ${stageTitle(subject, from)} ↔ ${stageTitle(subject, to)}`,
  );

export async function openConflict(subject: Subject): Promise<void> {
  const uri = await workingFile(subject);
  if (!uri) return void (await diffStages(subject, 2, 3));
  const line = await leftoverMarker(subject.git, subject.conflict.path);
  await run('vscode.open', uri, { selection: line ? new vscode.Range(line - 1, 0, line - 1, 0) : undefined });
}

export async function compare(subject: Subject, only?: StageNumber): Promise<void> {
  const { git, situation, conflict, session } = subject;
  const working = (await workingFile(subject)) ?? blobUri(session.root, conflict.path);
  const toWorking = (stage: StageNumber) => () =>
    run(
      'vscode.diff',
      stageUri(subject, stage),
      working,
      `${nameOf(subject)} ${stageTitle(subject, stage)} ↔ working file`,
    );
  if (only) return void (await toWorking(only)());
  const resolution = async (): Promise<unknown> =>
    run(
      'vscode.diff',
      blobUri(session.root, conflict.path, await automaticResult(git, situation, conflict)),
      working,
      `${nameOf(subject)} Git’s automatic result ↔ my resolution so far`,
    );
  const pair = (label: string, from: StageNumber, to: StageNumber): Row<() => unknown> => ({
    label,
    description: `:${from}: ↔ :${to}:`,
    value: () => diffStages(subject, from, to),
  });
  const chosen = await pickOne<() => unknown>(`Compare ${conflict.path}`, [
    pair(`What ${situation.ours.name} changed`, 1, 2),
    pair(`What ${situation.theirs.name} changed`, 1, 3),
    pair('One side against the other', 2, 3),
    { label: 'My resolution so far', description: 'against Git’s automatic result', value: resolution },
    { heading: 'against the working file' },
    ...STAGES.map((stage) => ({ label: stageTitle(subject, stage), value: toWorking(stage) })),
  ]);
  await chosen();
}

export async function showCombinedDiff(app: App, { git, conflict, session }: Subject): Promise<void> {
  const text = await decode(session.root, await combinedDiff(git, conflict.path));
  if (!text.includes('\n@@@'))
    throw new BranchwiseError('nothing-to-do', `Nothing in ${conflict.path} mixes lines from both sides.`);
  await app.documents.show(`${conflict.path}.combined-diff`, text);
}

export async function explainConflict({ git, situation, conflict, session }: Subject): Promise<void> {
  const sides = await whyConflict(git, situation, conflict.path);
  if (!sides.length)
    throw new BranchwiseError(
      'nothing-to-do',
      `No commit explains the conflict in ${conflict.path}: it comes from uncommitted changes or a patch.`,
    );
  const rows = sides.flatMap(({ heading, commits }): Row<string>[] => [{ heading }, ...commits.map(commitChoice)]);
  const commit = await pickOne(
    `Why ${conflict.path} conflicts: ${conflict.kind}`,
    rows,
    'Choose a commit to see what it did to the file',
  );
  await openCommit(session, { commit }, sides[0]!.paths);
}
