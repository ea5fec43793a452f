// A bisection checks out old commits, and git overwrites the ignored files that any of them tracks.
import { changesByCommit } from '../../git/diff';
import { listCommits } from '../../git/log';
import { requireCommit } from '../../git/refs';
import { listIndex } from '../../git/staging';
import { changesBetween } from '../../uncommitted/atRisk';
import { findObstacles } from '../../uncommitted/obstacles';
import { describeSaved, listSaved, savedPlace } from '../../uncommitted/saved';
import { copyAside, idOf } from '../../uncommitted/setAside';
import { required } from '../../util/required';
import { FEW, listed } from '../../util/words';
import { putBackOrKeep } from './keptWork';
import type { Operation } from './operation';

/** `range` has the bad commit first. */
export async function keepForBisect(operation: Operation, range: string[]): Promise<void> {
  const { git } = operation;
  const head = await requireCommit(git, 'HEAD');
  const changes = [...(await changesByCommit(git, await listCommits(git, range))).values()].flat();
  // A file that a commit deletes is there in the commits before it.
  const versions = changes.flatMap(({ path, mode, oldMode }) => [
    { path, mode },
    { path, mode: oldMode },
  ]);
  const incoming = [...versions, ...(await changesBetween(git, head, required(range[0], 'the bad commit')))];
  const paths = await findObstacles(git, (await listIndex(git)).modes, incoming);
  const saved = await copyAside(git, head, paths, { why: 'Kept during a bisection', onSaved: () => operation.save() });
  if (!saved) return;
  await describeSaved({ ...saved, untilBisectEnds: true });
  operation.note(
    `Older commits may overwrite your untracked ${listed(paths, FEW)}. Ending the search here puts back the copy in ${savedPlace(saved)}.`,
  );
}

export async function putBackAfterBisect(operation: Operation): Promise<void> {
  const { git, repository } = operation;
  const copies = (await listSaved(repository.commonDir)).filter(
    ({ untilBisectEnds, worktree }) => untilBisectEnds && worktree === git.cwd,
  );
  for (const saved of copies) await putBackOrKeep(operation, idOf(saved));
}
