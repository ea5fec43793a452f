// The one look at a commit before it is made, whoever started the operation. It judges the tree, not the work tree.
import { join } from 'node:path';
import type { Git, Oid } from '../git/git';
import { resolveRev } from '../git/refs';
import { stoppedPatch } from '../git/series';
import { addPaths, writeTree } from '../git/staging';
import { readStateFile } from '../git/state';
import { untrackedFiles } from '../git/status';
import { gitDirOf } from '../git/worktrees';
import { unstagedPaths } from '../uncommitted/changes';
import { keepCopies } from '../uncommitted/saved';
import { statOf } from '../util/files';
import { FEW, listed } from '../util/words';
import { choicesAt, updateChoices } from './choices';
import type { Kept } from './door';
import { describeMarkers, type Marker } from './markers';
import { newMarkers } from './newMarkers';
import type { Situation } from './situation';
import { findUnintended, type HandLines } from './unintended';

/** What merge tools and editors leave lying around. */
const BACKUP_FILE = /(\.orig|\.rej|\.bak|\.sw[op]|~)$/;

/** Why the commit waits for an answer. */
export type Objection =
  /** The user must say whether the edits to these files, or the new files, belong to the commit. */
  | { reason: 'unstaged'; message: string; paths: string[] }
  | { reason: 'markers'; message: string; markers: Marker[] }
  /** The files have something that the user has rejected, or lack something that they made. */
  | { reason: 'unintended'; message: string; paths: string[] };

/** Each is for the commit that waits, and for no later one. */
export interface CommitAnswers {
  /** In place of the message that git has prepared. */
  message?: string;
  unstaged?: 'include' | 'leave';
  allowMarkers?: boolean;
  /** Commit in spite of an `unintended`. */
  anyway?: boolean;
}

export const NO_ANSWERS: Record<keyof CommitAnswers, undefined> = {
  message: undefined,
  unstaged: undefined,
  allowMarkers: undefined,
  anyway: undefined,
};

/** The untracked files that were not there when git stopped. */
export async function newFiles(git: Git, isNew: (path: string) => boolean | Promise<boolean>): Promise<string[]> {
  const found: string[] = [];
  for (const path of await untrackedFiles(git))
    if (!BACKUP_FILE.test(path) && !path.endsWith('/') && (await isNew(path))) found.push(path);
  return found;
}

/** Where nobody was there to list the untracked files, their dates tell. */
export const madeSince =
  (git: Git, since = Infinity) =>
  async (path: string): Promise<boolean> =>
    ((await statOf(join(git.cwd, path)))?.ctimeMs ?? 0) > since;

export const askAboutUnstaged = (paths: string[]): Objection => ({
  reason: 'unstaged',
  paths,
  message: `your edits to ${listed(paths, FEW)} are not staged.`,
});

export async function objectToMarkers(
  git: Git,
  tree: Oid,
  sides: Oid[],
  patch?: Buffer,
): Promise<Objection | undefined> {
  const markers = await newMarkers(git, tree, sides, patch);
  const message = `there are still conflict markers in ${describeMarkers(markers)}.`;
  return markers.length ? { reason: 'markers', markers, message } : undefined;
}

/** The commits whose lines the commit may have. */
async function sidesOf(git: Git, gitDir: string, { action, ours, theirs }: Situation): Promise<Oid[]> {
  const merged = readStateFile(gitDir, 'MERGE_HEAD')?.split('\n');
  const incoming = action === 'revert' && theirs.oid ? await resolveRev(git, `${theirs.oid}^`) : theirs.oid;
  return [ours.oid ?? [], merged ?? incoming ?? []].flat();
}

export interface WaitingCommit {
  situation: Situation;
  /** Whether an untracked file was made for this commit. */
  isNew: (path: string) => boolean | Promise<boolean>;
  /** Takes the unstaged edits out of git's way. The new files that are left out stay where they are. */
  leaveOut: (newFiles: string[]) => Promise<void>;
  handLines?: HandLines;
}

/** Acts on the answers, and returns the first question that is still open. Its message follows a title and a colon. */
export async function lookBeforeCommit(
  { git }: Kept,
  { situation, isNew, leaveOut, handLines = [] }: WaitingCommit,
  answers: CommitAnswers,
): Promise<Objection | undefined> {
  const choices = await choicesAt(git, situation);
  const created = (await newFiles(git, isNew)).filter((path) => !choices.leftOut.includes(path));
  const paths = [...(await unstagedPaths(git)), ...created];
  if (paths.length && !answers.unstaged) return askAboutUnstaged(paths);
  if (answers.unstaged === 'include') {
    // Aborting at a later stop would take them away with their commit.
    await keepCopies(git, `Before committing it in “${situation.title}”`, created);
    await addPaths(git, paths);
  } else if (paths.length) {
    await updateChoices(git, situation, ({ leftOut }) => ({ leftOut: [...leftOut, ...created] }));
    await leaveOut(created);
  }

  // An answer holds for this very tree, also when a hook then refuses it.
  const [tree, gitDir] = [await writeTree(git), await gitDirOf(git)];
  const allowed = {
    markersAllowedIn: answers.allowMarkers ? tree : choices.markersAllowedIn,
    unintendedAllowedIn: answers.anyway ? tree : choices.unintendedAllowedIn,
  };
  if (answers.allowMarkers || answers.anyway) await updateChoices(git, situation, () => allowed);
  const markers =
    allowed.markersAllowedIn !== tree &&
    (await objectToMarkers(git, tree, await sidesOf(git, gitDir, situation), await stoppedPatch(gitDir)));
  if (markers) return markers;
  if (allowed.unintendedAllowedIn === tree) return undefined;
  const unintended = await findUnintended(git, tree, choices.withdrawn, handLines);
  return unintended && { reason: 'unintended', ...unintended };
}
