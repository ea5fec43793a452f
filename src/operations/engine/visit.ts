// Brings a conflict to a work tree that the user can edit, and puts things back afterwards.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { saveWork } from '../../conflicts/saved';
import { BranchwiseError, isKind } from '../../git/errors';
import { printed, type Git } from '../../git/git';
import { currentBranch, HEADS, requireCommit } from '../../git/refs';
import { findStash, popStash, pushStash } from '../../git/stash';
import { actionAt, addWorktree, isDirty, removeWorktree } from '../../git/worktrees';
import { nameOf, switchCommand } from '../steps';
import { shift } from './carry';
import { stateFolder, type Entry } from './journal';
import type { Run } from './run';

const stashMessage = ({ id }: Entry): string => `Branchwise set this aside (${id})`;

export async function headOf(git: Git): Promise<string> {
  const branch = await currentBranch(git);
  return branch ? HEADS + branch : requireCommit(git, 'HEAD');
}

export async function switchTo(git: Git, to: string): Promise<void> {
  if ((await headOf(git)) === to) return;
  const result = await git.run(switchCommand(to), { plain: true, ok: 'any' });
  // A failing post-checkout hook sets the exit code but cannot stop the switch.
  if ((await headOf(git)) === to) return;
  throw new BranchwiseError(
    'refused',
    `Git cannot switch to ${nameOf(to)}.`,
    'Commit, stash or move the files that are in the way.',
    printed(result),
  );
}

/** Returns false when the user has to choose how to make room. */
export async function beginVisit(run: Run, commit: string): Promise<boolean> {
  const { entry, repository } = run;
  if (!entry.visit) {
    const home = run.git.at(entry.home);
    const usable = !repository.bare && existsSync(entry.home) && !(await actionAt(home));
    let separate = !usable || run.options.room === 'worktree';
    if (!separate && entry.absorb) separate = !(await setAbsorbedAside(run, home));
    const dirty = !separate && (await isDirty(home));
    if (dirty && !run.options.room) return false;
    const effects = entry.effects.length;
    entry.visit = separate
      ? { path: join(stateFolder(repository), 'resolve'), separate, effects }
      : { path: entry.home, separate, effects, returnTo: await headOf(home), stashed: dirty };
    run.save();
  }
  const { path, separate, stashed } = entry.visit;
  if (separate && !existsSync(join(path, '.git'))) await addWorktree(run.git, path, commit);
  const site = run.git.at(path);
  if (stashed && !(await findStash(site, stashMessage(entry)))) await pushStash(site, stashMessage(entry));
  if (await isDirty(site))
    throw new BranchwiseError(
      'refused',
      `There are uncommitted changes in ${path}.`,
      'Commit or stash them, then continue.',
    );
  return true;
}

/** The change that is being committed elsewhere leaves the work tree, so that it does not come back with the stash. */
async function setAbsorbedAside(run: Run, home: Git): Promise<boolean> {
  const { entry } = run;
  const [from, to] = [entry.absorb!.base, await requireCommit(home, 'HEAD')];
  const kept = entry.absorb;
  // Recorded first: putting back a change that never left does no harm.
  entry.effects.push({ kind: 'files', worktree: entry.home, from, to });
  run.save();
  try {
    await shift(home, from, to);
    entry.absorb = undefined;
  } catch (error) {
    if (!isKind(error, 'refused')) throw error;
    entry.effects.pop();
  }
  run.save();
  return entry.absorb !== kept;
}

export async function returnHome({ entry, git }: Run): Promise<void> {
  if (!entry.visit) return;
  const { path, separate, returnTo } = entry.visit;
  if (!separate) return switchTo(git.at(path), returnTo!);
  if (existsSync(join(path, '.git')))
    await saveWork(git.at(path), `Left in the separate worktree of “${entry.plan.title}”`, true);
  await removeWorktree(git.at(existsSync(entry.home) ? entry.home : join(path, '../..')), path);
}

export async function endVisit(run: Run): Promise<void> {
  const { entry } = run;
  if (!entry.visit) return;
  const site = run.git.at(entry.visit.path);
  const stash = entry.visit.stashed && (await findStash(site, stashMessage(entry)));
  if (stash && !(await popStash(site, stash.name))) {
    entry.notes.push(`Your uncommitted changes did not go back cleanly. They are still in ${stash.name}.`);
  }
  entry.visit = undefined;
  run.save();
}
