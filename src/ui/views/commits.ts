// Commits in any view: each expands to its files, and each file opens its diff.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { changedFiles, type FileChange } from '../../git/diff';
import type { Oid } from '../../git/git';
import { describeCommits, isMerge, messageOf, readNamedCommit, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { parentOrEmpty } from '../../git/trial';
import { ago } from '../../util/time';
import type { Node as GraphNode } from '../../workflow/graph/graph';
import { oidsOf, type Snapshot } from '../../workflow/snapshot';
import type { Target } from '../common/target';
import { blobUri } from '../repositories/blobs';
import type { Session } from '../repositories/openRepository';
import type { Node } from './tree';

const STATUS: Record<string, string> = { A: 'added', D: 'deleted', R: 'renamed' };

async function filesOf({ git }: Session, commit: Commit): Promise<FileChange[]> {
  return changedFiles(git, { from: await parentOrEmpty(git, commit), to: commit.oid }, true);
}

export function fileNode(session: Session, path: string, remark?: string): Node {
  const description = [remark, posix.dirname(path)].filter((part) => part && part !== '.').join(' · ');
  return {
    label: posix.basename(path),
    key: path,
    description,
    tooltip: path,
    file: blobUri(session.root, path),
    path,
  };
}

export function commitNode(session: Session, commit: Commit, more: Partial<Node> = {}): Node {
  const { oid, subject, author, time } = commit;
  return {
    label: subject || '(no message)',
    key: oid,
    description: `${shortOid(oid)}, ${author}`,
    tooltip: `${shortOid(oid)} by ${author}, ${ago(time)}\n\n${messageOf(commit).slice(0, 1500)}`,
    icon: isMerge(commit) ? 'git-merge' : 'git-commit',
    context: 'commit',
    commit: oid,
    children: async (limit) =>
      (await filesOf(session, commit))
        .slice(0, limit)
        .map(({ path, status }) => ({ ...fileNode(session, path, STATUS[status]), commit: oid, click: 'openCommit' })),
    ...more,
  };
}

export async function commitNodes(
  session: Session,
  oids: readonly Oid[],
  limit: number,
  more?: Partial<Node>,
): Promise<Node[]> {
  return (await describeCommits(session.git, oids.slice(0, limit))).map((commit) => commitNode(session, commit, more));
}

/** Newest first. */
export function graphCommitNodes(
  session: Session,
  snapshot: Snapshot,
  nodes: readonly GraphNode[],
  limit: number,
  more?: Partial<Node>,
): Promise<Node[]> {
  const newest = nodes.toSorted((a, b) => snapshot.graph.time(b) - snapshot.graph.time(a)).slice(0, limit);
  return commitNodes(session, oidsOf(snapshot, newest), limit, more);
}

const sides = ({ root }: Session, file: FileChange): vscode.Uri[] => [
  blobUri(root, file.oldPath, file.oldOid, file.submodule),
  blobUri(root, file.path, file.oid, file.submodule),
];

export async function showChanges(session: Session, title: string, files: FileChange[]): Promise<void> {
  await vscode.commands.executeCommand(
    'vscode.changes',
    title,
    files.map((file) => [sides(session, file)[1], ...sides(session, file)]),
  );
}

/** Shows what a commit did to one file, under any of its names, or else to all files. */
export async function openCommit(
  session: Session,
  { commit: rev = 'HEAD', path }: Target,
  names = [path],
): Promise<void> {
  const commit = await readNamedCommit(session.git, rev);
  const files = await filesOf(session, commit);
  const file = files.find((each) => names.includes(each.path));
  if (!file) return showChanges(session, `${shortOid(commit.oid)} ${commit.subject}`, files);
  await vscode.commands.executeCommand(
    'vscode.diff',
    ...sides(session, file),
    `${posix.basename(file.path)} (${shortOid(commit.oid)})`,
  );
}
