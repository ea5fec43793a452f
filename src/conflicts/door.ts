// The one way to change a work tree in which git has stopped.
import type { Git } from '../git/git';
import { checkOutEntries } from '../git/staging';
import { gitDirOf } from '../git/worktrees';
import { keepCopies, type SavedWork } from '../uncommitted/saved';
import { withTemporaryFolder, writeFiles } from '../util/files';
import { pathsOf } from '../util/lists';
import { readConflicts, type Conflicts, type FileAction } from './conflicts';
import { readHandWork } from './handEdits';
import { finishWriting } from './proposals/interrupted';

/** Shows that the user's work has been saved. Only `changeWorkTree` can make one, and whatever writes asks for one. */
class Kept {
  constructor(
    readonly git: Git,
    private readonly copies: SavedWork[],
  ) {}

  /** Undefined for a file that git could give back. */
  copyOf(path: string): SavedWork | undefined {
    return this.copies.find(({ paths }) => paths.includes(path));
  }
}
export type { Kept };

export interface KeptFile extends FileAction {
  kept: Kept;
}

/** What an editor holds of a file, and has not saved. */
export interface UnsavedText {
  path: string;
  content: Uint8Array;
}

/** Saves what git could not give back, and then does the work. `doing` follows the word "Before". */
export async function changeWorkTree<T>(
  git: Git,
  doing: string,
  work: (kept: Kept) => Promise<T>,
  unsaved: readonly UnsavedText[] = [],
): Promise<T> {
  const why = `Before ${doing}`;
  const read = async (): Promise<Conflicts | undefined> => readConflicts(git, await gitDirOf(git));
  const found = await read();
  const interrupted = found?.choices.writing;
  if (interrupted) await finishWriting(git, found.situation, interrupted);
  const { files, staged } = await readHandWork(git, interrupted ? await read() : found);
  const asStaged = await keepVersions(git, `${why}, as staged`, staged, (folder) =>
    checkOutEntries(git, staged, folder),
  );
  const onDisk = await keepCopies(git, why, files);
  const inEditors = await keepVersions(git, `${why}, unsaved`, unsaved, (folder) => writeFiles(folder, unsaved));
  return work(new Kept(git, [...inEditors, ...onDisk, ...asStaged]));
}

/** For versions that are not in the work tree. `write` puts them into a folder. */
async function keepVersions(
  git: Git,
  why: string,
  versions: readonly { path: string }[],
  write: (folder: string) => Promise<void>,
): Promise<SavedWork[]> {
  if (!versions.length) return [];
  return withTemporaryFolder(async (folder) => {
    await write(folder);
    const paths = pathsOf(versions);
    return keepCopies(git, why, paths, folder);
  });
}
