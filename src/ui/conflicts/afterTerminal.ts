// Tidies up when git moves on without Branchwise, as from a terminal.
import { editsAside, putEditsBack } from '../../conflicts/leftOutEdits';
import { FEW, listed } from '../../util/words';
import type { App } from '../app';
import { inform, warn } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';
import { act } from './door';
import { closeMergeEditors, staleMergeTabs } from './mergeTabs';

const wasStopped = new WeakSet<OpenRepository>();

/** Not unasked: the terminal may already be at its next command. */
async function offerEditsBack(app: App, repo: OpenRepository): Promise<void> {
  const paths = (await editsAside(repo.git)).flatMap(({ changed }) => changed);
  if (!paths.length) return;
  const putBack = async (): Promise<void> => {
    const notes = await act(repo, 'putting your edits back', { paths }, ({ kept }) => putEditsBack(kept));
    if (notes.length) await warn(notes.join(' '));
  };
  await inform(`Your edits to ${listed(paths, FEW)} are still set aside, in a stash.`, {
    'Put Them Back': () => app.guard(putBack),
  });
}

export async function followTerminal(app: App, repo: OpenRepository): Promise<void> {
  const hasEnded = !repo.conflicts && wasStopped.delete(repo);
  if (repo.conflicts) wasStopped.add(repo);
  if (repo.acting || repo.busy) return;
  const stale = staleMergeTabs(repo).map(({ path }) => path);
  if (stale.length)
    await act(repo, 'closing the merge editor', { paths: [] }, ({ kept }) => closeMergeEditors(kept, stale));
  if (hasEnded) await offerEditsBack(app, repo);
}
