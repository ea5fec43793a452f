// Commits in any view: each expands to its files, and each file opens its diff.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { changedFiles, type FileChange } from '../../git/diff';
import type { Oid } from '../../git/git';
import { describeCommits, isMerge, messageOf, type Commit } from '../../git/log';
import { parentOrEmpty } from '../../git/merger';
import { shortOid } from '../../git/refs';
import { readNamedCommit } from '../../git/revisions';
import { ago } from '../../util/time';
import type { Node } from '../../workflow/graph/graph';
import { oidsOf, type Snapshot } from '../../workflow/snapshot';
import type { Target } from '../common/target';
import { blobUri } from '../repositories/blobs';
import type { OpenRepository } from '../repositories/openRepository';
import type { TreeNode } from './tree';

const LONGEST_TOOLTIP = 1500;

const STATUS: Record<string, string> = { A: 'added', D: 'deleted', R: 'renamed' };

async function filesOf({ git }: OpenRepository, commit: Commit): Promise<FileChange[]> {
  return changedFiles(git, { from: await parentOrEmpty(git, commit), to: commit.oid }, true);
}

export function fileNode(repo: OpenRepository, path: string, remark?: string): TreeNode {
  const description = [remark, posix.dirname(path)].filter((part) => part && part !== '.').join(' · ');
  return {
    label: posix.basename(path),
    key: path,
    description,
    tooltip: path,
    file: blobUri(repo.root, path),
    path,
  };
}

export function commitNode(repo: OpenRepository, commit: Commit, more: Partial<TreeNode> = {}): TreeNode {
  const { oid, subject, author, time } = commit;
  return {
    label: subject || '(no message)',
    key: oid,
    description: `${shortOid(oid)}, ${author}`,
    tooltip: `${shortOid(oid)} by ${author}, ${ago(time)}\n\n${messageOf(commit).slice(0, LONGEST_TOOLTIP)}`,
    icon: isMerge(commit) ? 'git-merge' : 'git-commit',
    context: 'commit',
    commit: oid,
    children: async (limit) =>
      (await filesOf(repo, commit))
        .slice(0, limit)
        .map(({ path, status }) => ({ ...fileNode(repo, path, STATUS[status]), commit: oid, click: 'openCommit' })),
    ...more,
  };
}

export async function commitNodes(
  repo: OpenRepository,
  oids: readonly Oid[],
  limit: number,
  more?: Partial<TreeNode>,
): Promise<TreeNode[]> {
  return (await describeCommits(repo.git, oids.slice(0, limit))).map((commit) => commitNode(repo, commit, more));
}

/** Newest first. */
export function graphCommitNodes(
  repo: OpenRepository,
  snapshot: Snapshot,
  nodes: readonly Node[],
  limit: number,
  more?: Partial<TreeNode>,
): Promise<TreeNode[]> {
  const newest = nodes.toSorted((a, b) => snapshot.graph.time(b) - snapshot.graph.time(a)).slice(0, limit);
  return commitNodes(repo, oidsOf(snapshot, newest), limit, more);
}

const sides = ({ root }: OpenRepository, file: FileChange): vscode.Uri[] => [
  blobUri(root, file.oldPath, file.oldOid, file.submodule),
  blobUri(root, file.path, file.oid, file.submodule),
];

export async function showChanges(repo: OpenRepository, title: string, files: FileChange[]): Promise<void> {
  await vscode.commands.executeCommand(
    'vscode.changes',
    title,
    files.map((file) => [sides(repo, file)[1], ...sides(repo, file)]),
  );
}

/** Shows what a commit did to one file, under any of its names, or else to all files. */
export async function openCommit(
  repo: OpenRepository,
  { commit: rev = 'HEAD', path }: Target,
  names = [path],
): Promise<void> {
  const commit = await readNamedCommit(repo.git, rev);
  const files = await filesOf(repo, commit);
  const file = files.find((each) => names.includes(each.path));
  if (!file) return showChanges(repo, `${shortOid(commit.oid)} ${commit.subject}`, files);
  await vscode.commands.executeCommand(
    'vscode.diff',
    ...sides(repo, file),
    `${posix.basename(file.path)} (${shortOid(commit.oid)})`,
  );
}
