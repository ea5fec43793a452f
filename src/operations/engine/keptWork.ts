// Keeps the journal informed of the work that an operation has set aside, so that none is forgotten.
import { existsSync } from 'node:fs';
import type { Git, Oid } from '../../git/git';
import { findStashes } from '../../git/stash';
import { moveFiles } from '../../uncommitted/moveFiles';
import { putBack } from '../../uncommitted/putBack';
import { describeKept, idOf, readSetAside, stashMessage, type SetAside } from '../../uncommitted/setAside';
import type { Operation } from './operation';

export const whySetAside = ({ entry }: Operation): string => `Set aside for “${entry.plan.title}”`;

export function keep({ entry }: Operation, kept?: SetAside): void {
  if (kept && !entry.kept.includes(idOf(kept))) entry.kept.push(idOf(kept));
}

/** `base` is as for `putBack`. */
export async function putBackOrKeep(operation: Operation, id: string, base?: Oid): Promise<void> {
  const saved = await readSetAside(operation.git, id);
  if (!saved) return;
  keep(operation, existsSync(saved.worktree) ? await putBack(operation.git.at(saved.worktree), saved, base) : saved);
}

/** Takes a work tree from one tree to another. `write` is as for `moveFiles`. */
export async function moveWorkTree(
  operation: Operation,
  git: Git,
  from: Oid,
  to: Oid,
  write?: (force: boolean) => Promise<void>,
): Promise<void> {
  const { entry } = operation;
  const onSaved = (id: string): Promise<void> => {
    entry.moving = id;
    return operation.save();
  };
  // Abort must get through, and whoever chose to have their changes stashed expects no refusal over them.
  const force = operation.isAborting || entry.resolveIn === 'own';
  keep(operation, await moveFiles(git, { from, to, force, why: whySetAside(operation), onSaved }, write));
  entry.moving = undefined;
}

/** After a crash in `moveWorkTree`. */
export async function endInterruptedMove(operation: Operation): Promise<void> {
  const { entry } = operation;
  if (entry.moving) await putBackOrKeep(operation, entry.moving);
  entry.moving = undefined;
}

/** Once the branches are back where they were, the work that had to give way fits again. */
export async function retryKept(operation: Operation, ids: readonly string[]): Promise<void> {
  for (const id of ids.toReversed()) {
    const saved = await readSetAside(operation.git, id);
    const wasPopped = !!saved?.changed.length && !(await findStashes(operation.git, stashMessage(id))).length;
    if (saved) await putBackOrKeep(operation, id, wasPopped ? saved.files : undefined);
  }
}

export async function reportKept(operation: Operation): Promise<void> {
  const { entry, git } = operation;
  const stillKept: string[] = [];
  for (const id of entry.kept) {
    const saved = await readSetAside(git, id);
    if (!saved) continue;
    stillKept.push(id);
    operation.note(await describeKept(git, saved));
  }
  entry.kept = stillKept;
}
