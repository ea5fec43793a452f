// What the user has decided at one stop. It is a file, so that a reload, another window and the command line know it.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Git, Oid } from '../git/git';
import { readStateFile } from '../git/state';
import { gitDirOf } from '../git/worktrees';
import { writeAtomically } from '../util/atomicWrite';
import type { Proposal, ProposedFile } from './proposals/proposal';
import type { Situation } from './situation';

const FILE = 'branchwise/choices.json';

/** A file as it was with its markers, and as the merge editor then showed it. */
export interface MergeStart {
  marked: Oid;
  shown: Oid;
  /** Something had been done in it before. */
  isEdited: boolean;
}

/** The files of a proposal, the conflicted one first, each with what the work tree had. */
export type Writing = (ProposedFile & { working?: Oid })[];

export interface Choices {
  /** The proposals that are in the work tree, accepted or opened for editing. */
  applied: Proposal[];
  /** Set while a proposal is on its way into several files. */
  writing?: Writing;
  /** The conflicts whose proposal is rejected. */
  rejected: string[];
  /** Those of the rejected proposals that had been applied. */
  withdrawn: Proposal[];
  /** The blobs that actions have made from the stages alone. */
  written: Oid[];
  mergeStarts: MergeStart[];
  /** New files that are not to be committed. */
  leftOut: string[];
  /** The trees that are to be committed in spite of their markers, and of what else was found. */
  markersAllowedIn?: Oid;
  unintendedAllowedIn?: Oid;
}

export const appliedTo = ({ applied }: Choices, path: string): Proposal | undefined =>
  applied.find((proposal) => proposal.path === path);

export function withoutRejection({ rejected, withdrawn }: Choices, path: string): Partial<Choices> {
  return {
    rejected: rejected.filter((each) => each !== path),
    withdrawn: withdrawn.filter((each) => each.path !== path),
  };
}

export const withApplied = (choices: Choices, proposal: Proposal): Partial<Choices> => ({
  ...withoutRejection(choices, proposal.path),
  applied: [...choices.applied.filter(({ path }) => path !== proposal.path), proposal],
});

const keyOf = ({ action, ours, theirs, since }: Situation): string => [action, ours.oid, theirs.oid, since].join(' ');

/** The choices of an earlier stop do not count. */
export function readChoices(gitDir: string, situation: Situation): Choices {
  const none: Choices = { applied: [], rejected: [], withdrawn: [], written: [], mergeStarts: [], leftOut: [] };
  try {
    const { stop, choices } = JSON.parse(readStateFile(gitDir, FILE) ?? '') as { stop: string; choices: Choices };
    return stop === keyOf(situation) ? { ...none, ...choices } : none;
  } catch {
    return none;
  }
}

export const choicesAt = async (git: Git, situation: Situation): Promise<Choices> =>
  readChoices(await gitDirOf(git), situation);

export async function updateChoices(
  git: Git,
  situation: Situation,
  change: (choices: Choices) => Partial<Choices>,
): Promise<void> {
  const gitDir = await gitDirOf(git);
  const before = readChoices(gitDir, situation);
  const choices = { ...before, ...change(before) };
  await writeAtomically(join(gitDir, FILE), JSON.stringify({ stop: keyOf(situation), choices }), { flush: false });
}

export const forgetChoices = async (git: Git): Promise<void> => rm(join(await gitDirOf(git), FILE), { force: true });
