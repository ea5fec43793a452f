import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import type { Git } from '../git/git';
import { shortOid } from '../git/refs';
import { resolvedAtStop } from '../git/series';
import { readUnmerged, SUBMODULE, SYMLINK, type IndexEntry, type StageNumber, type Stages } from '../git/staging';
import { readChoices, type Choices } from './choices';
import { suppliedByRerere } from './rerere';
import { readSituation, type Situation } from './situation';

export const STAGES: StageNumber[] = [1, 2, 3];

export interface Conflict {
  path: string;
  stages: Stages;
  /** The kind of conflict, in words. */
  kind: string;
  /** Marked as resolved; `stages` is what the index held before. */
  resolved: boolean;
  /** The file holds a resolution that rerere replayed. */
  rerere: boolean;
  /** Part of a file that the two sides renamed differently. */
  renamed: boolean;
}

export interface Conflicts {
  situation: Situation;
  files: Conflict[];
  choices: Choices;
}

/** What an action on one conflicted file needs. */
export interface FileAction {
  git: Git;
  situation: Situation;
  conflict: Conflict;
}

export const isRegular = (mode?: string): boolean => !!mode?.startsWith('100');
export const areBothFiles = ({ 2: ours, 3: theirs }: Stages): boolean =>
  isRegular(ours?.mode) && isRegular(theirs?.mode);

/** Undefined when git is not in the middle of anything. */
export async function readConflicts(git: Git, gitDir: string, branch?: string): Promise<Conflicts | undefined> {
  const unmerged = await readUnmerged(git);
  const situation = await readSituation(git, gitDir, unmerged, branch);
  if (!situation) return undefined;
  // Between two commits, as at a "break", the index still remembers the conflicts of the last one.
  const isBetweenCommits = ['rebase', 'cherry-pick', 'revert'].includes(situation.action) && !situation.theirs.oid;
  const all = new Map([...(isBetweenCommits ? [] : await resolvedAtStop(git, gitDir)), ...unmerged]);
  const replayed = await suppliedByRerere(git, gitDir, all, unmerged);
  const renames = [...all.values()].some((stages) => !stages[2] && !stages[3]);
  const files = [...all].map(([path, stages]): Conflict => {
    const aside = movedAside(git, path, all);
    const renamed = renames && !aside && Object.keys(stages).length === 1;
    const kind = aside ? describeAside(aside, stages, situation) : describeKind(stages, situation, renamed);
    return { path, stages, kind, renamed, resolved: !unmerged.has(path), rerere: replayed.has(path) };
  });
  files.sort((a, b) => Number(a.resolved) - Number(b.resolved) || (a.path < b.path ? -1 : 1));
  return { situation, files, choices: readChoices(gitDir, situation) };
}

/** Git moves a file to `path~side` when the other side has something else at `path`. */
function movedAside(git: Git, path: string, all: Map<string, Stages>): { path: string; other: string } | undefined {
  const original = /^(.+)~[^/]+$/s.exec(path)?.[1];
  if (!original) return undefined;
  if (all.has(original)) return { path: original, other: 'another type of file' };
  return lstatSync(join(git.cwd, original), { throwIfNoEntry: false })?.isDirectory()
    ? { path: original, other: 'a folder' }
    : undefined;
}

function describeAside(
  { path, other }: { path: string; other: string },
  stages: Stages,
  { ours, theirs }: Situation,
): string {
  const [has, lacks] = stages[2] ? [ours, theirs] : [theirs, ours];
  return `${path} is a file in ${has.name} and ${other} in ${lacks.name}`;
}

function describeKind({ 1: base, 2: mine, 3: other }: Stages, { ours, theirs }: Situation, renamed: boolean): string {
  if (mine && other) {
    const verb = base ? 'changed' : 'added';
    if (mine.mode === SUBMODULE) return `submodule ${verb} on both sides`;
    if (mine.mode === SYMLINK) return `symbolic link ${verb} on both sides`;
    if (mine.mode === other.mode) return `${verb} on both sides`;
    const executable = (mine.mode === '100755' ? ours : theirs).name;
    return `${verb} on both sides, executable only in ${executable}`;
  }
  const kept = mine ?? other;
  if (!kept) return 'renamed differently on both sides';
  const [has, lacks] = mine ? [ours, theirs] : [theirs, ours];
  if (!base) return renamed ? `renamed to this in ${has.name}` : `added in ${has.name}`;
  return `${describeChange(base, kept)} in ${has.name}, deleted in ${lacks.name}`;
}

function describeChange(base: IndexEntry, kept: IndexEntry): string {
  if (kept.oid !== base.oid) return 'changed';
  return kept.mode === base.mode ? 'renamed' : 'mode changed';
}

export function stageLabel({ base, ours, theirs }: Situation, stage: StageNumber): string {
  if (stage === 1) return `:1: base${base ? `, ${shortOid(base)}` : ''}`;
  const { name, role } = stage === 2 ? ours : theirs;
  return `:${stage}: ${name} (${role})`;
}

/** What it means that a stage is missing. */
export function absence({ ours, theirs }: Situation, { stages, renamed }: Conflict, stage: StageNumber): string {
  if (stage === 1 || !stages[1]) return 'did not exist';
  return `${renamed ? 'renamed' : 'deleted'} in ${(stage === 2 ? ours : theirs).name}`;
}
