// The editor keeps the path that a folder was opened by, while git reports the real one. A symbolic link tells them apart.
import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import type { OpenRepository } from './openRepository';

/** Resolves the folders only, since a link that git tracks is a file in its own right. */
function realPath(file: string): string {
  try {
    return join(realpathSync.native(dirname(file)), basename(file));
  } catch {
    return file;
  }
}

/** A file's path in a work tree, as git spells it. Undefined for a file outside. */
export function pathIn(root: string, uri?: vscode.Uri): string | undefined {
  if (uri?.scheme !== 'file') return undefined;
  const inside = relative(dirname(realPath(join(root, 'any'))), realPath(uri.fsPath));
  return isAbsolute(inside) || inside.split(sep)[0] === '..' ? undefined : inside.replaceAll(sep, '/');
}

/** The address under which the editor has a file of the repository open, or would open it. */
export function fileUri({ root, scm }: OpenRepository, path: string, worktree = root): vscode.Uri {
  const name = basename(path);
  const open = vscode.workspace.textDocuments.find(
    ({ uri }) => basename(uri.path) === name && pathIn(worktree, uri) === path,
  );
  if (open) return open.uri;
  const folders = [...(vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath), scm.rootUri.fsPath];
  const file = join(worktree, path);
  for (const folder of folders) {
    const inside = pathIn(folder, vscode.Uri.file(file));
    if (inside) return vscode.Uri.file(join(folder, inside));
  }
  return vscode.Uri.file(file);
}
