// The edits that a user makes beside the conflicts, while a step is stopped.
import { existsSync } from 'node:fs';
import { lookBeforeCommit, NO_ANSWERS } from '../../conflicts/beforeCommit';
import { changeWorkTree } from '../../conflicts/door';
import { unstagedWork } from '../../conflicts/leftOutEdits';
import { describeMarkers } from '../../conflicts/markers';
import { newMarkers } from '../../conflicts/newMarkers';
import { readSituation } from '../../conflicts/situation';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { gitDirOf } from '../../git/worktrees';
import { copyAside } from '../../uncommitted/setAside';
import { isFileAt } from '../../uncommitted/workTree';
import { parentsOf } from '../../util/files';
import { required } from '../../util/required';
import type { BranchStep } from '../plan/plan';
import { setAsideForCheckout, untilCheckoutEnds } from './checkout';
import { checkoutOf, runningOf, tipBefore, type Running } from './entry';
import type { Operation, StepResult } from './operation';

/** `listing` is from `untrackedPaths`, where a folder stands for all that is in it. */
function isListed(listing: readonly string[]): (path: string) => boolean {
  const entries = new Set(listing);
  return (path) => entries.has(path) || parentsOf(path).some((parent) => entries.has(`${parent}/`));
}

/** Whether an untracked file was made since the step stopped. */
export function isNewSince({ untracked }: Running): (path: string) => boolean {
  const wasThere = isListed(untracked ?? []);
  return (path) => !!untracked && !wasThere(path);
}

/** Stops at the first question about the waiting commit that the user has not answered. */
export async function lookAtWaitingCommit(operation: Operation, git: Git, step: BranchStep): Promise<StepResult> {
  const { entry, options } = operation;
  const [running, checkout] = [runningOf(entry), checkoutOf(entry)];
  const answers = { ...options };
  Object.assign(options, NO_ANSWERS, { message: options.message });
  const leaveOut = async (created: string[]): Promise<void> => {
    checkout.leftOut = [...(checkout.leftOut ?? []), ...created];
    // A separate worktree keeps its own.
    if (!checkout.separate || step.kind === 'rebase')
      await setAsideForCheckout(operation, git, await unstagedWork(git));
  };
  const situation = required(await readSituation(git, await gitDirOf(git), new Map(), step.branch), 'git’s stop');
  const waiting = { situation, isNew: isNewSince(running), leaveOut, handLines: running.handLines };
  const objection = await changeWorkTree(git, `continuing “${step.sentence}”`, (kept) =>
    lookBeforeCommit(kept, waiting, answers),
  );
  return objection && { ...objection, message: `${step.sentence}: ${objection.message}` };
}

/** For a step that the user has committed by hand. */
export async function noteCommittedMarkers(operation: Operation, step: BranchStep, commit: Oid): Promise<void> {
  const { entry, git } = operation;
  const incoming = step.kind === 'rebase' ? step.onto : runningOf(entry).mergeHead;
  const sides = [tipBefore(entry, step), incoming ?? [], 'commit' in step ? step.commit : []].flat();
  const markers = await newMarkers(git, commit, sides);
  if (markers.length)
    operation.note(`Your commit on ${step.branch} has conflict markers in ${describeMarkers(markers)}.`);
}

/**
 * `git add -A` takes in the user's untracked files, and those that only their own branch ignores. An abort, or the
 * switch back, would then delete them.
 */
export async function keepAddedUntracked(operation: Operation, tip: Oid): Promise<void> {
  const { checkout, running } = operation.entry;
  if (!checkout || checkout.separate || !running?.untracked || !existsSync(checkout.path)) return;
  const git = operation.git.at(checkout.path);
  const wasUntracked = isListed(running.untracked);
  const added: string[] = [];
  for (const { status, path } of await changedFiles(git, { from: tip, to: 'index' })) {
    if (status === 'A' && wasUntracked(path) && (await isFileAt(git.cwd, path))) added.push(path);
  }
  await copyAside(git, tip, added, untilCheckoutEnds(operation));
}
