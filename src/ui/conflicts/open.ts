// The ways to look at a conflicted file.
import { lstatSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { automaticResult } from '../../conflicts/automatic';
import { absence, stageLabel, STAGES, type FileAction } from '../../conflicts/conflicts';
import { isLegacyText } from '../../conflicts/encoding';
import { firstUnsettled } from '../../conflicts/handEdits';
import { whyConflict } from '../../conflicts/why';
import { combinedDiff } from '../../git/diff';
import { nothingToDo } from '../../git/errors';
import { SUBMODULE, type StageNumber } from '../../git/staging';
import { MB } from '../../util/bytes';
import type { App } from '../app';
import { commitChoice } from '../common/choose';
import { whileBusy } from '../common/messages';
import { pickOne, type PickItem } from '../common/questions';
import { blobUri, decode, legacyEncoding } from '../repositories/blobs';
import { fileUri } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';
import { openCommit } from '../views/commits';

export interface ConflictedFile extends FileAction {
  repo: OpenRepository;
}

const SNIFFED_BYTES = 4 * MB;
const run = vscode.commands.executeCommand;
const nameOf = ({ conflict }: ConflictedFile): string => posix.basename(conflict.path);

export const workingUri = (repo: OpenRepository, path: string): vscode.Uri => fileUri(repo, path, repo.conflictGit.cwd);

export function stageUri({ repo, conflict }: ConflictedFile, stage: StageNumber): vscode.Uri {
  const entry = conflict.stages[stage];
  return blobUri(repo.root, conflict.path, entry?.oid, entry?.mode === SUBMODULE);
}

function stageTitle({ situation, conflict }: ConflictedFile, stage: StageNumber): string {
  return `${stageLabel(situation, stage)}${conflict.stages[stage] ? '' : `, ${absence(situation, conflict, stage)}`}`;
}

/** The working file, if there is one. Read as UTF-8, a legacy file would be damaged on saving, so its encoding is set first. */
export async function workingFile({ repo, conflict }: ConflictedFile): Promise<vscode.Uri | undefined> {
  const uri = workingUri(repo, conflict.path);
  const stat = lstatSync(uri.fsPath, { throwIfNoEntry: false });
  if (!stat?.isFile()) return undefined;
  const loaded = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (stat.size > SNIFFED_BYTES || loaded?.isDirty || (loaded && loaded.encoding !== 'utf8')) return uri;
  if (isLegacyText(await readFile(uri.fsPath))) {
    await vscode.workspace.openTextDocument(uri, { encoding: legacyEncoding(repo.root) });
  }
  return uri;
}

export async function openStage(file: ConflictedFile, stage: StageNumber): Promise<void> {
  await run('vscode.open', stageUri(file, stage), { preview: true }, `${nameOf(file)} ${stageTitle(file, stage)}`);
}

export async function diffStages(file: ConflictedFile, from: StageNumber, to: StageNumber): Promise<void> {
  const title = `${nameOf(file)} ${stageTitle(file, from)} ↔ ${stageTitle(file, to)}`;
  await run('vscode.diff', stageUri(file, from), stageUri(file, to), title);
}

export async function openConflict(file: ConflictedFile): Promise<void> {
  const uri = await workingFile(file);
  if (!uri) return diffStages(file, 2, 3);
  const line = (await firstUnsettled(file))?.line;
  await run('vscode.open', uri, { selection: line ? new vscode.Range(line - 1, 0, line - 1, 0) : undefined });
}

export async function compare(file: ConflictedFile, only?: StageNumber): Promise<void> {
  const { git, situation, conflict, repo } = file;
  const working = (await workingFile(file)) ?? blobUri(repo.root, conflict.path);
  const diffWithWorking = async (stage: StageNumber): Promise<void> => {
    await run(
      'vscode.diff',
      stageUri(file, stage),
      working,
      `${nameOf(file)} ${stageTitle(file, stage)} ↔ working file`,
    );
  };
  if (only) return diffWithWorking(only);
  const resolution = async (): Promise<unknown> =>
    run(
      'vscode.diff',
      blobUri(repo.root, conflict.path, await automaticResult(git, situation, conflict)),
      working,
      `${nameOf(file)} Git’s automatic result ↔ my resolution so far`,
    );
  const pair = (label: string, from: StageNumber, to: StageNumber): PickItem<() => unknown> => ({
    label,
    description: `:${from}: ↔ :${to}:`,
    value: () => diffStages(file, from, to),
  });
  const chosen = await pickOne<() => unknown>(`Compare ${conflict.path}`, [
    pair(`What ${situation.ours.name} changed`, 1, 2),
    pair(`What ${situation.theirs.name} changed`, 1, 3),
    pair('One side against the other', 2, 3),
    { label: 'My resolution so far', description: 'against Git’s automatic result', value: resolution },
    { heading: 'against the working file' },
    ...STAGES.map((stage) => ({ label: stageTitle(file, stage), value: () => diffWithWorking(stage) })),
  ]);
  await chosen();
}

export async function showCombinedDiff(app: App, { git, conflict, repo }: ConflictedFile): Promise<void> {
  const text = await decode(repo.root, await combinedDiff(git, conflict.path));
  if (!text.includes('\n@@@')) throw nothingToDo(`Nothing in ${conflict.path} mixes lines from both sides.`);
  await app.documents.show(`${conflict.path}.combined-diff`, text);
}

export async function explainConflict({ git, situation, conflict, repo }: ConflictedFile): Promise<void> {
  const sides = await whileBusy('Reading the history', async () =>
    whyConflict(repo.snapshot ?? (await repo.fresh()), git, situation, conflict.path),
  );
  if (!sides.length)
    throw nothingToDo(
      `No commit explains the conflict in ${conflict.path}: it comes from uncommitted changes or a patch.`,
    );
  const rows = sides.flatMap(({ heading, commits }): PickItem<string>[] => [{ heading }, ...commits.map(commitChoice)]);
  const commit = await pickOne(
    `Why ${conflict.path} conflicts: ${conflict.kind}`,
    rows,
    'Choose a commit to see what it did to the file',
  );
  await openCommit(repo, { commit }, sides[0]?.paths);
}
