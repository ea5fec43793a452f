// The edits that a user makes beside the conflicts, while a step is stopped.
import { existsSync } from 'node:fs';
import { describeMarkers, stagedMarkers } from '../../conflicts/markers';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { addPaths, writeTree } from '../../git/staging';
import { untrackedFiles } from '../../git/status';
import { findAtRisk } from '../../uncommitted/atRisk';
import { unstagedPaths } from '../../uncommitted/changes';
import { copyAside } from '../../uncommitted/setAside';
import { isFileAt } from '../../uncommitted/workTree';
import { parentsOf } from '../../util/files';
import { FEW, listed } from '../../util/words';
import type { BranchStep } from '../plan/plan';
import { setAsideForCheckout, untilCheckoutEnds } from './checkout';
import { checkoutOf, runningOf } from './entry';
import type { Operation, StepResult } from './operation';

/** What merge tools and editors leave lying around. */
const BACKUP_FILE = /(\.orig|\.rej|\.bak|\.sw[op]|~)$/;

/** `listing` is from `untrackedPaths`, where a folder stands for all that is in it. */
function isListed(listing: readonly string[]): (path: string) => boolean {
  const entries = new Set(listing);
  return (path) => entries.has(path) || parentsOf(path).some((parent) => entries.has(`${parent}/`));
}

async function newFiles(git: Git, untrackedBefore?: string[]): Promise<string[]> {
  if (!untrackedBefore) return [];
  const wasThere = isListed(untrackedBefore);
  const files = await untrackedFiles(git);
  return files.filter((path) => !wasThere(path) && !BACKUP_FILE.test(path) && !path.endsWith('/'));
}

/** Stops to ask, unless the user has said whether unstaged edits and new files belong to the commit. */
export async function settleUnstaged(operation: Operation, git: Git, step: BranchStep): Promise<StepResult> {
  const { entry, options } = operation;
  const { unstaged: answer } = options;
  // The answer was for this commit only.
  options.unstaged = undefined;
  const created = await newFiles(git, runningOf(entry).untracked);
  const paths = [...(await unstagedPaths(git)), ...created];
  if (!paths.length) return undefined;
  if (!answer)
    return {
      reason: 'unstaged',
      paths,
      message: `${step.sentence}: your edits to ${listed(paths, FEW)} are not staged.`,
    };
  if (answer === 'include') await addPaths(git, paths);
  else {
    runningOf(entry).untracked?.push(...created);
    // A rebase would not go on with them, and hooks should see what is committed. A separate worktree keeps its own.
    if (!checkoutOf(entry).separate || step.kind === 'rebase') {
      await setAsideForCheckout(
        operation,
        git,
        await findAtRisk(git, { base: await writeTree(git), incoming: [], needsClean: true }),
      );
    }
  }
  return undefined;
}

/** Stops if conflict markers would be committed, unless the user has said that they belong there. */
export async function stopAtMarkers({ entry, options }: Operation, git: Git, step: BranchStep): Promise<StepResult> {
  const running = runningOf(entry);
  const markers = await stagedMarkers(git);
  if (!markers.length) return undefined;
  const tree = await writeTree(git);
  if (options.allowMarkers) running.allowedMarkers = tree;
  options.allowMarkers = undefined;
  if (running.allowedMarkers === tree) return undefined;
  return {
    reason: 'markers',
    markers,
    message: `${step.sentence}: there are still conflict markers in ${describeMarkers(markers)}.`,
  };
}

/** For a step that the user has committed by hand. */
export async function noteCommittedMarkers(operation: Operation, step: BranchStep): Promise<void> {
  const { path } = checkoutOf(operation.entry);
  const markers = existsSync(path) ? await stagedMarkers(operation.git.at(path)) : [];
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
