import { badInput } from '../../git/errors';
import { decline } from '../../placement/backports/declined';
import type { Invocation } from '../invocation';

export async function declineBackport({ repo, selection }: Invocation): Promise<void> {
  const declines = selection.flatMap(({ into, commit }) => (into && commit ? { branch: into, commit } : []));
  if (!declines.length) throw badInput('No backport is selected.', 'Decline one in the sidebar or the board.');
  await decline(repo.git, declines);
  await repo.refresh();
}
