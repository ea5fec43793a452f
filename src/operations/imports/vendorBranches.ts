// Which branches hold vendor snapshots, and for which folder. Only the history tells a second clone.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describeCommits, searchMessages, type Commit } from '../../git/log';
import { listFiles } from '../../git/objects';
import { parentsOf } from '../../util/files';
import { tipOf } from '../../workflow/branches/branches';
import { importKey, isImportBranch } from '../../workflow/branches/importBranches';
import { integrationBranch, requireBranch } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';

const TRAILER = 'Vendor-Folder: ';

export const importMessage = (tag: string, prefix: string): string => `Import ${tag}\n\n${TRAILER}${prefix || '.'}\n`;

const folderIn = (commit?: Commit): string | undefined =>
  commit?.body
    .split('\n')
    .find((line) => line.startsWith(TRAILER))
    ?.slice(TRAILER.length);

/** Those that this clone has imported to, or that go by the name. */
export const importBranches = ({ branches, config }: Snapshot): string[] =>
  [...branches.keys()].filter((name) => isImportBranch(config, name));

/** The same, and those that end in an import. One that 0.3.0 or older made has no trailer, and is known by its tag. */
export async function vendorBranches(snapshot: Snapshot): Promise<string[]> {
  const { branches, refs, repository } = snapshot;
  const others = [...branches.values()].filter(({ name }) => !integrationBranch(snapshot, name));
  const isImport = (commit: Commit): boolean =>
    !!folderIn(commit) || refs.tags.get(/^Import (\S+)$/.exec(commit.subject)?.[1] ?? '') === commit.oid;
  const tips = (await describeCommits(repository.git, others.map(tipOf))).filter(isImport).map(({ oid }) => oid);
  const found = others.filter((branch) => tips.includes(tipOf(branch))).map(({ name }) => name);
  return [...new Set([...importBranches(snapshot), ...found])];
}

/** How many of a snapshot's files a folder has too, if that goes into `prefix`. */
export const sharedFiles = (paths: string[], prefix: string, folder: string): number =>
  paths.filter((path) => existsSync(join(folder, posix.relative(prefix, path)))).length;

/**
 * `.` for the top. Where nothing has recorded it, it is one of the folders that hold all the files: the one with
 * which most of them line up with `next`, the folder of the next snapshot, and otherwise the innermost.
 */
export async function vendorFolder(snapshot: Snapshot, branch: string, next?: string): Promise<string> {
  const { git } = snapshot.repository;
  const tip = tipOf(requireBranch(snapshot, branch));
  const [last] = await searchMessages(git, [tip], [TRAILER], ['--first-parent', '--max-count=1']);
  const recorded = snapshot.config.get(importKey(branch)) ?? folderIn(last);
  if (recorded !== undefined) return recorded;
  const paths = await listFiles(git, tip);
  const holders = parentsOf(paths[0] ?? '').filter((parent) => paths.every((path) => path.startsWith(`${parent}/`)));
  const candidates = ['.', ...holders];
  const shared = candidates.map((prefix) => (next ? sharedFiles(paths, prefix, next) : 0));
  return candidates[shared.lastIndexOf(Math.max(...shared))] ?? '.';
}
