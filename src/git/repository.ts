import { join, resolve } from 'node:path';
import { BranchwiseError } from './errors';
import { Git, type GitOptions } from './git';

/** `merge-tree --write-tree` and `cat-file -z` arrived in this version. */
const OLDEST_GIT = [2, 38] as const;

export interface Repository {
  git: Git;
  /** The top of the work tree, or the git directory of a bare repository. */
  root: string;
  gitDir: string;
  /** The git directory that all linked worktrees share. */
  commonDir: string;
  bare: boolean;
}

/** Where Branchwise keeps its own files. */
export const stateFolder = ({ commonDir }: Pick<Repository, 'commonDir'>): string => join(commonDir, 'branchwise');

export async function openRepository(folder: string, options: GitOptions = {}): Promise<Repository> {
  const git = new Git(folder, options);
  const query = ['--is-inside-work-tree', '--absolute-git-dir', '--git-common-dir', '--show-toplevel'];
  const { stdout, stderr } = await git.run(['rev-parse', '--path-format=absolute', ...query], { ok: 'any' });
  const lines = stdout.toString().split('\n');
  // Versions before 2.31 echo the option that they do not know.
  if (lines[0]?.startsWith('--')) await requireRecentGit(git);
  const [inWorkTree, gitDir, commonDir, top] = lines;
  if (!gitDir || !commonDir) {
    const hint = 'Run this inside a repository, or create one with "git init".';
    throw new BranchwiseError('no-repository', `Git finds no repository at ${folder}.`, hint, stderr.trim());
  }
  const root = resolve(top || gitDir);
  return {
    git: git.at(root),
    root,
    gitDir: resolve(gitDir),
    commonDir: resolve(commonDir),
    bare: inWorkTree !== 'true',
  };
}

function isOlderThan(version: string, [major, minor]: readonly [number, number]): boolean {
  const [ownMajor = 0, ownMinor = 0] = /(\d+)\.(\d+)/.exec(version)?.slice(1).map(Number) ?? [];
  return ownMajor < major || (ownMajor === major && ownMinor < minor);
}

export const isTooOld = (version: string): boolean => isOlderThan(version, OLDEST_GIT);

const versions = new WeakMap<GitOptions, string>();

/** Remembered only when it is recent enough, so that installing a newer Git helps at once. */
async function versionOf(git: Git): Promise<string> {
  const version = versions.get(git.options) ?? (await git.line(['version'])).replace('git version ', '');
  if (!isTooOld(version)) versions.set(git.options, version);
  return version;
}

export const isAtLeast = async (git: Git, major: number, minor: number): Promise<boolean> =>
  !isOlderThan(await versionOf(git), [major, minor]);

/** Needed for the warning and for operations. Branches and topics can be listed without it. */
export async function requireRecentGit(git: Git): Promise<void> {
  const version = await versionOf(git);
  if (!isTooOld(version)) return;
  throw new BranchwiseError('old-git', `Git ${version} is too old.`, `Install Git ${OLDEST_GIT.join('.')} or newer.`);
}

/** Where git keeps optional commands such as send-email. */
export const programsFolder = (git: Git): Promise<string> => git.line(['--exec-path']);
