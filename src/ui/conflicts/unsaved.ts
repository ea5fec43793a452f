// What the editors hold of a stopped work tree. A merge editor's text looks edited from the start, and is not a file yet.
import * as vscode from 'vscode';
import { conflictsAtBase } from '../../conflicts/baseLines';
import type { UnsavedText } from '../../conflicts/door';
import type { OpenRepository } from '../repositories/openRepository';
import { save, unsavedIn } from '../repositories/saving';
import { mergeTabs } from './mergeTabs';

export interface UnsavedFile extends UnsavedText {
  document: vscode.TextDocument;
  /** It is the result of a merge editor whose file is not marked as resolved. */
  isInMerge: boolean;
}

/** Which editors an action needs on the disk. */
export interface Saving {
  /** All, when missing. */
  paths?: string[];
  /** The action overwrites or drops the files, so a half-done merge is saved too, for it to build on or to ask about. */
  halfMerged?: boolean;
}

export const bytesIn = async (document: vscode.TextDocument): Promise<Uint8Array> =>
  vscode.workspace.encode(document.getText(), { encoding: document.encoding });

/** Leaves out a merge editor in which nothing has been done. */
export async function unsavedWork(repo: OpenRepository): Promise<UnsavedFile[]> {
  const { conflicts, conflictGit: git } = repo;
  const merging = new Set(mergeTabs(repo).map(({ path }) => path));
  const files: UnsavedFile[] = [];
  for (const { path, document } of unsavedIn(git.cwd)) {
    const content = await bytesIn(document);
    const conflict = merging.has(path) ? conflicts?.files.find((each) => each.path === path) : undefined;
    const merge =
      conflicts && conflict && (await conflictsAtBase({ git, situation: conflicts.situation, conflict }, content));
    if (!merge || merge.isEdited)
      files.push({ path, content, document, isInMerge: merging.has(path) && !conflict?.resolved });
  }
  return files;
}

/** Where git has not stopped, the user's editors are none of the action's business. */
export async function saveForAction(
  { conflicts, operation }: OpenRepository,
  unsaved: UnsavedFile[],
  { paths, halfMerged }: Saving,
): Promise<void> {
  if (!conflicts && !operation?.checkout) return;
  for (const { path, document, isInMerge } of unsaved)
    if ((!paths || paths.includes(path)) && (halfMerged || !isInMerge)) await save(document);
}
