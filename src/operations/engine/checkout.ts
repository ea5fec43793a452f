// Checks a branch out for a conflict or for hooks, and brings the user back afterwards with their work.
import { existsSync } from 'node:fs';
import { reportCaught } from '../../git/caught';
import { withoutRecursion } from '../../git/config';
import { refusal } from '../../git/errors';
import { printed, type Git } from '../../git/git';
import { withoutHooks } from '../../git/hooks';
import { headOf, isOid, REFLOG_ACTION, requireCommit, resolveRev } from '../../git/refs';
import { readUnmerged } from '../../git/staging';
import { actionAt, listWorktrees } from '../../git/worktrees';
import { changesBetween, findAtRisk, originalOf, type AtRisk, type Work } from '../../uncommitted/atRisk';
import { mayForce } from '../../uncommitted/moveFiles';
import type { Incoming } from '../../uncommitted/obstacles';
import { idOf, setAside, type SetAside, type SetAsideOptions } from '../../uncommitted/setAside';
import { resetPaths } from '../../uncommitted/workTree';
import { required } from '../../util/required';
import { nameOf, switchCommand } from '../plan/steps';
import { checkoutOf, type Checkout, type WorktreeChoice } from './entry';
import { putBackOrKeep, whySetAside } from './keptWork';
import type { Operation } from './operation';
import { createSeparate, removeSeparate, separateGit, separatePath } from './separateWorktree';

/** The git for the checkout. It leaves submodules alone, and marks its moves in the reflog. */
export async function checkoutGit(operation: Operation): Promise<Git> {
  const { path, separate } = checkoutOf(operation.entry);
  const git = separate ? await separateGit(operation, path) : operation.git.at(path);
  return withoutRecursion(git).with({ env: { GIT_REFLOG_ACTION: REFLOG_ACTION } });
}

/** Whether the user's own work tree is free to have another branch checked out. */
export async function canUseOwn({ entry, git, repository }: Operation): Promise<boolean> {
  if (entry.checkout && !entry.checkout.separate) return true;
  if (repository.bare || !existsSync(entry.worktree)) return false;
  const own = git.at(entry.worktree);
  return !(await actionAt(own)) && !!(await resolveRev(own, 'HEAD')) && !(await readUnmerged(own)).size;
}

/** The staged change that is being committed does not count, nor do edits that the user has told git to overlook. */
async function countsAsChanges({ entry, git }: Operation, work: Work): Promise<boolean> {
  const base = entry.stagedChange?.base ?? work.base;
  const overlooked = new Set(Object.values(work.flagged).flat());
  const changes = [...(await changesBetween(git, base, work.index)), ...(await changesBetween(git, base, work.files))];
  return changes.some(({ path }) => !overlooked.has(path));
}

export async function hasOwnChanges(operation: Operation): Promise<boolean> {
  const { entry, git } = operation;
  if (entry.checkout && !entry.checkout.separate) return !!entry.checkout.stashed;
  const own = git.at(entry.worktree);
  return countsAsChanges(
    operation,
    await findAtRisk(own, { base: await requireCommit(own, 'HEAD'), incoming: [], needsClean: true }),
  );
}

/** For work that is to come back when the checkout ends. */
export function untilCheckoutEnds(operation: Operation): SetAsideOptions {
  const onSaved = (id: string): Promise<void> => {
    checkoutOf(operation.entry).setAside.push(id);
    return operation.save();
  };
  return { why: whySetAside(operation), onSaved, stash: true };
}

export const setAsideForCheckout = (operation: Operation, git: Git, atRisk: AtRisk): Promise<SetAside | undefined> =>
  setAside(git, atRisk, untilCheckoutEnds(operation));

/** `to` is a full branch name or a commit id. */
export async function switchTo(git: Git, to: string, ...flags: string[]): Promise<void> {
  if ((await headOf(git)) === to) return;
  const result = await git.run(switchCommand(to).toSpliced(1, 0, ...flags), { plain: true, ok: 'any' });
  // A failing post-checkout hook sets the exit code but cannot stop the switch.
  if ((await headOf(git)) === to) return;
  const [cause = ''] = result.stderr.trim().split('\n');
  throw refusal(`Git cannot switch to ${nameOf(to)}: ${cause}`, '', printed(result));
}

/** Switches with nothing in the way. `later` is what the step will write after that. */
async function switchCleanly(
  operation: Operation,
  to: string,
  later?: readonly Incoming[],
): Promise<SetAside | undefined> {
  const git = await checkoutGit(operation);
  const base = await requireCommit(git, 'HEAD');
  const changes = await changesBetween(git, base, await requireCommit(git, to));
  const { separate } = checkoutOf(operation.entry);
  const incoming = [...changes, ...(later ?? [])];
  const saved = await setAsideForCheckout(
    operation,
    git,
    await findAtRisk(git, { base, incoming, needsClean: true, returns: !!later && !separate }),
  );
  const switcher = separate ? withoutHooks(git, await operation.config()) : git;
  try {
    await switchTo(switcher, to, '--no-overwrite-ignore');
  } catch (error) {
    if (!mayForce(changes)) throw error;
    await switchTo(switcher, to, '--discard-changes').catch(async () => {
      // A filter that fails halfway leaves files of both branches.
      await resetPaths(git, changes.map(originalOf)).catch(reportCaught);
      throw error;
    });
  }
  return saved;
}

export const placeWithoutAsking = async (operation: Operation): Promise<WorktreeChoice> =>
  (await canUseOwn(operation)) ? 'own' : 'separate';

/**
 * Whether one of the work trees that have a branch is not the place. The branch's commit is then checked out
 * detached, so that a commit made by hand does not move the branch under that work tree.
 */
export const isHeldElsewhere = ({ entry }: Operation, place: WorktreeChoice, worktrees: string[]): boolean =>
  worktrees.some((path) => place === 'separate' || path !== entry.worktree);

/** Leaves the place clean at `to`, a full branch name or a commit id. `incoming` is what the step will write there. */
export async function checkOut(
  operation: Operation,
  place: WorktreeChoice,
  to: string,
  incoming: readonly Incoming[],
): Promise<void> {
  const { entry, git, repository } = operation;
  const separate = place === 'separate';
  if (entry.checkout?.separate !== separate) await leaveCheckout(operation);
  const isNew = !entry.checkout;
  const common = { separate, setAside: [], effects: entry.effects.length };
  entry.checkout ??= separate
    ? { ...common, path: separatePath(repository) }
    : {
        ...common,
        path: entry.worktree,
        returnTo: await headOf(git.at(entry.worktree)),
      };
  await operation.save();
  if (isNew && separate) await createSeparate(operation, entry.checkout.path, await requireCommit(git, to));
  const saved = await switchCleanly(operation, to, incoming);
  if (!isNew || !saved) return;
  entry.checkout.holdsStagedChange = idOf(saved);
  entry.checkout.stashed = await countsAsChanges(operation, saved);
}

/** Where the user started, unless that branch has since been deleted or checked out elsewhere. */
async function returnTarget(operation: Operation, { path, returnTo }: Checkout): Promise<string | undefined> {
  const ref = required(returnTo, 'the branch to return to');
  const tip = await operation.read(ref);
  if (!tip) operation.note(`${nameOf(ref)} no longer exists, so you were not switched back to it.`);
  if (!tip || isOid(ref)) return tip ?? undefined;
  const other = (await listWorktrees(operation.git)).find((worktree) => worktree.ref === ref && worktree.path !== path);
  if (other) operation.note(`${nameOf(ref)} is now checked out in ${other.path}, so HEAD here is detached at its tip.`);
  return other ? tip : ref;
}

/** Takes the user back to their branch. `putWorkBack` has to follow. */
export async function switchBack(operation: Operation): Promise<void> {
  const { checkout } = operation.entry;
  if (checkout?.separate) return removeSeparate(operation, checkout.path);
  if (!checkout || !existsSync(checkout.path)) return;
  const git = operation.git.at(checkout.path);
  const action = await actionAt(git);
  if (action)
    throw refusal(
      `A git ${action} that Branchwise did not start is under way in ${checkout.path}.`,
      'Finish or abort it first.',
    ).offering('showConflicts');
  if ((await headOf(git)) === checkout.returnTo) return;
  const to = await returnTarget(operation, checkout);
  if (to && to !== (await headOf(git))) await switchCleanly(operation, to);
}

/** Restores the work that was set aside for the checkout, and ends it. */
export async function putWorkBack(operation: Operation): Promise<void> {
  const { entry } = operation;
  const { checkout } = entry;
  if (!checkout) return;
  const arrival = entry.effects.slice(checkout.effects).find((effect) => effect.kind === 'ref' && effect.base);
  const base = arrival?.kind === 'ref' ? arrival.base : undefined;
  for (const id of [...checkout.setAside]) {
    await putBackOrKeep(operation, id, id === checkout.holdsStagedChange ? base : undefined);
    checkout.setAside.shift();
    await operation.save();
  }
  entry.checkout = undefined;
  await operation.save();
}

/** Does nothing during a roll-back, which calls the two itself and moves the branches back in between. */
export async function leaveCheckout(operation: Operation): Promise<void> {
  if (operation.rollingBack) return;
  await switchBack(operation);
  await putWorkBack(operation);
}

/** Before a ref moves without a checkout: its files, and the user's work on them, must be in place to follow it. */
export async function leaveCheckoutOf(operation: Operation, ref: string): Promise<void> {
  const { checkout } = operation.entry;
  if (!checkout) return;
  const head = existsSync(checkout.path) ? await headOf(operation.git.at(checkout.path)) : ref;
  if (checkout.returnTo === ref || head === ref) await leaveCheckout(operation);
}
