// What is changed, untracked or ignored in a work tree.
import { asRecords, type Git } from './git';

export const isDirty = async (git: Git): Promise<boolean> =>
  !!(await git.text(['status', '--porcelain', '--untracked-files=no', '--ignore-submodules=all']));

export const hasStagedChanges = async (git: Git): Promise<boolean> =>
  !(await git.holds([
    'diff-index',
    '--cached',
    '--quiet',
    '--ita-invisible-in-index',
    '--ignore-submodules=none',
    'HEAD',
    '--',
  ]));

/** Ignored ones too. A folder with no tracked file is one entry that ends in a slash. */
export const untrackedPaths = (git: Git): Promise<string[]> =>
  git.records(['ls-files', '-z', '--others', '--directory']);

/** Each one that is not ignored. */
export const untrackedFiles = (git: Git): Promise<string[]> =>
  git.records(['ls-files', '-z', '--others', '--exclude-standard']);

export async function ignoredAmong(git: Git, paths: readonly string[]): Promise<string[]> {
  // This command refuses the setting that makes paths literal. A leading ./ does the same for it.
  const input = asRecords(paths.map((path) => `./${path}`));
  const args = ['check-ignore', '-z', '--no-index', '--stdin'];
  const found = await git.records(args, { input, ok: 'any', env: { GIT_LITERAL_PATHSPECS: '0' } });
  return found.map((path) => path.slice('./'.length));
}
