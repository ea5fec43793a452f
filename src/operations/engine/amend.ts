// Adds the user's edits and new files to the commit that a check has stopped at.
import { posix } from 'node:path';
import { askAboutUnstaged, newFiles, objectToMarkers } from '../../conflicts/beforeCommit';
import { changeWorkTree } from '../../conflicts/door';
import type { Git } from '../../git/git';
import { HEADS, refsContaining, requireCommit } from '../../git/refs';
import { addPaths, writeTree } from '../../git/staging';
import { hasStagedChanges } from '../../git/status';
import { unstagedPaths } from '../../uncommitted/changes';
import { moveAside } from '../../uncommitted/setAside';
import { isFileAt } from '../../uncommitted/workTree';
import { FEW, listed } from '../../util/words';
import type { CheckStep } from '../plan/plan';
import { untilCheckoutEnds } from './checkout';
import { runningOf } from './entry';
import { isNewSince } from './fixUps';
import type { Operation, StepResult } from './operation';

export const isDirty = async (git: Git): Promise<boolean> =>
  (await hasStagedChanges(git)) || (await unstagedPaths(git)).length > 0;

/** A file that the commit lacks must not make its check pass. It comes back at the end. */
export async function hideFromCheck(operation: Operation, git: Git, paths: string[]): Promise<void> {
  const present = paths.length ? await newFiles(git, (path) => paths.includes(path) && isFileAt(git.cwd, path)) : [];
  await moveAside(git, await requireCommit(git, 'HEAD'), present, untilCheckoutEnds(operation));
}

/** The new files, and the older untracked ones that the edits name, as after an abort and a second try. */
async function filesToOffer({ entry }: Operation, git: Git): Promise<string[]> {
  const patch = await git.text(['diff-index', '-p', '-U0', 'HEAD', '--']);
  const words = new Set(patch.match(/^\+(?!\+\+ ).*/gm)?.flatMap((line) => line.match(/[\w-]+/g) ?? []));
  const isNew = isNewSince(runningOf(entry));
  return newFiles(git, (path) => isNew(path) || words.has(posix.parse(path).name));
}

/** Asks about new files first. Without a wish to amend, other edits are left for the caller to find. */
export async function amendAsAnswered(operation: Operation, git: Git, { name }: CheckStep): Promise<StepResult> {
  const { entry, options } = operation;
  const running = runningOf(entry);
  const isAnswer = !!options.unstaged || !!options.allowMarkers;
  running.amends = options.amend || (isAnswer && running.amends);
  if (!running.amends && (await isDirty(git))) return undefined;
  const created = await filesToOffer(operation, git);
  if (created.length && !options.unstaged)
    return { ...askAboutUnstaged(created), message: `${name} does not have your new ${listed(created, FEW)}.` };
  if (options.unstaged === 'leave') await hideFromCheck(operation, git, created);
  const included = options.unstaged === 'include' ? created : [];
  if (!included.length && !(await isDirty(git))) return undefined;

  const head = await requireCommit(git, 'HEAD');
  // After a skipped step, the last commit is somebody else's.
  const others = (await refsContaining(git, head, 'refs/heads', 'refs/remotes')).filter((ref) => ref !== HEADS + name);
  if (others.length || Object.values(entry.plan.expect).includes(head)) {
    const message = `The last commit of ${name} is not this operation’s own, so it is not amended. Commit your edits.`;
    return { reason: 'check', message };
  }
  running.amends = true;
  await addPaths(git, [...(await unstagedPaths(git)), ...included]);
  const markers = !options.allowMarkers && (await objectToMarkers(git, await writeTree(git), [head]));
  if (markers) return { ...markers, message: `Amending ${name}: ${markers.message}` };
  const flags = entry.noVerify ? ['--no-verify'] : [];
  const amend = ['commit', '--amend', '--no-edit', '--cleanup=whitespace', ...flags];
  // An abort would take the edits away with the commit.
  await changeWorkTree(git, `amending ${name}`, () => git.run(amend, { plain: true }));
  return undefined;
}
