// Tells what the user has made from what git, a stage or a proposal could give back.
import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { changedFiles } from '../git/diff';
import type { Git, Oid } from '../git/git';
import { hashFile, hashFiles, namesAt, probeObjects, writeBlob } from '../git/objects';
import { resolveRev } from '../git/refs';
import { SUBMODULE, type PathEntry } from '../git/staging';
import { readUnstaged } from '../uncommitted/changes';
import { statAll } from '../util/files';
import { pathsOf } from '../util/lists';
import { automaticResult, automaticTree } from './automatic';
import { conflictsAtBase } from './baseLines';
import type { Conflict, Conflicts, FileAction } from './conflicts';
import { leftoverMarker } from './markers';

/** Where git has recorded no result, a file takes several processes to compare. Beyond this many, it counts as edited. */
const MOST_COMPARED = 50;

/** As git left it, or as the merge editor starts it. */
async function isUntouched(action: FileAction, oid?: Oid): Promise<boolean> {
  if (oid === (await automaticResult(action.git, action.situation, action.conflict))) return true;
  return (await conflictsAtBase(action))?.isEdited === false;
}

/** The id that each working file or link would get. */
async function workingBlobs(git: Git, paths: string[]): Promise<Map<string, Oid | undefined>> {
  const stats = await statAll(git.cwd, paths);
  const files = paths.filter((path) => stats.get(path)?.isFile());
  const oids = await hashFiles(git, files);
  const blobs = new Map(files.map((path, i) => [path, oids[i]]));
  for (const path of paths.filter((each) => stats.get(each)?.isSymbolicLink()))
    blobs.set(path, await writeBlob(git, readlinkSync(join(git.cwd, path))));
  return blobs;
}

const isOfAnAction = ({ choices }: Conflicts, path: string, oid: Oid): boolean =>
  choices.written.includes(oid) ||
  choices.applied.some(({ files }) => files.some((file) => file.path === path && file.entry?.oid === oid));

/** Those of the conflicted files whose working version has something of the user's. */
export async function handEdited(git: Git, conflicts: Conflicts): Promise<string[]> {
  const { situation } = conflicts;
  const files = conflicts.files.filter(({ stages }) => !Object.values(stages).some(({ mode }) => mode === SUBMODULE));
  const paths = pathsOf(files);
  const [blobs, tree] = [await workingBlobs(git, paths), await automaticTree(git, situation)];
  const automatic = await probeObjects(git, tree ? namesAt(tree, paths) : []);
  const differs = ({ path, stages }: Conflict, i: number): boolean => {
    const oid = blobs.get(path);
    const known = [automatic[i], ...Object.values(stages)];
    return !!oid && !known.some((each) => each?.oid === oid) && !isOfAnAction(conflicts, path, oid);
  };
  const edited: string[] = [];
  for (const [i, conflict] of files.filter(differs).entries()) {
    const isCompared = !conflict.resolved && i < MOST_COMPARED;
    if (!isCompared || !(await isUntouched({ git, situation, conflict }, blobs.get(conflict.path))))
      edited.push(conflict.path);
  }
  return edited;
}

/** A stash pop merges into what was staged, and `checkout --merge` makes a side of the user's edits. No commit has those. */
async function uncommittedStages(git: Git, { situation, files }: Conflicts): Promise<PathEntry[]> {
  const { action, theirs } = situation;
  if (action !== 'stash' && action !== 'other') return [];
  const committed = await probeObjects(git, namesAt('HEAD', files));
  return files.flatMap(({ path, stages }, i) => {
    const wasStaged = stages[2] && stages[2].oid !== committed[i]?.oid;
    const entry = wasStaged ? stages[2] : !theirs.oid && stages[3];
    return entry && entry.mode !== SUBMODULE ? { path, ...entry } : [];
  });
}

export interface HandWork {
  /** The tracked files whose working version is the user's. */
  files: string[];
  /** Versions that only the index has. */
  staged: PathEntry[];
  /** Those of `files` that are neither staged nor conflicted. */
  onlyUnstaged: string[];
}

export async function readHandWork(git: Git, conflicts?: Conflicts): Promise<HandWork> {
  const [head, automatic] = [
    await resolveRev(git, 'HEAD'),
    conflicts && (await automaticTree(git, conflicts.situation)),
  ];
  const changes = head ? await changedFiles(git, { from: head, to: 'index' }) : [];
  const beyondGit =
    automatic && new Set((await changedFiles(git, { from: automatic, to: 'index' })).map(({ path }) => path));
  const staged = changes
    .filter(({ path }) => !beyondGit || beyondGit.has(path))
    .filter(({ status, submodule }) => status !== 'U' && status !== 'D' && !submodule)
    .filter(({ path, oid }) => !conflicts || !isOfAnAction(conflicts, path, oid));
  const unstaged = new Set((await readUnstaged(git)).unstaged.map(({ path }) => path));
  const isStaged = new Set(pathsOf(staged));
  const conflicted = new Set(conflicts?.files.map(({ path }) => path));
  const others = [...new Set([...isStaged, ...unstaged])].filter((path) => !conflicted.has(path));
  return {
    files: [...(conflicts ? await handEdited(git, conflicts) : []), ...others],
    staged: [
      ...staged.filter(({ path }) => unstaged.has(path)),
      ...(conflicts ? await uncommittedStages(git, conflicts) : []),
    ],
    onlyUnstaged: others.filter((path) => !isStaged.has(path)),
  };
}

/** The first line, from 1, of a conflict that the working file has not settled, and how that shows. */
export async function firstUnsettled(action: FileAction): Promise<{ line: number; hasMarker: boolean } | undefined> {
  const marker = await leftoverMarker(action.git, action.conflict.path);
  const line = marker ?? (await conflictsAtBase(action))?.firstOpen;
  return line ? { line, hasMarker: !!marker } : undefined;
}

/** Whether the working file differs from what git left, with no conflict open. Git marks none in a binary or a deleted file. */
export async function isEditedToTheEnd(action: FileAction): Promise<boolean> {
  const { git, situation, conflict } = action;
  if (!lstatSync(join(git.cwd, conflict.path), { throwIfNoEntry: false })?.isFile()) return false;
  if (await firstUnsettled(action)) return false;
  return (await hashFile(git, conflict.path)) !== (await automaticResult(git, situation, conflict));
}
