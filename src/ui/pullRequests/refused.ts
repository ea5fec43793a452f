// After a refused push, whether Branchwise's or the editor's own, offers a pull request.
import { BranchwiseError } from '../../git/errors';
import { shortRef } from '../../git/refs';
import { deniesAccess } from '../../git/remote';
import { rememberRefusedPush } from '../../operations/pullRequests/delivery';
import { forgeOf } from '../../operations/pullRequests/forge';
import { affectedBranches } from '../../operations/pullRequests/fromLocal';
import { listed } from '../../util/words';
import { oidsOf } from '../../workflow/snapshot';
import type { App } from '../app';
import { invoke } from '../common/messages';
import type { PushErrorHandler } from '../repositories/gitApi';
import type { OpenRepository } from '../repositories/openRepository';
import { actionFor } from '../warning/actions';

/** Returns false where a pull request would not help. `output` is what git printed. */
export async function offerRequest(app: App, repo: OpenRepository, refs: string[], output: string): Promise<boolean> {
  const snapshot = await repo.fresh();
  const names = affectedBranches(snapshot, refs.map(shortRef)).map(({ name }) => name);
  const [branch] = names.filter((name) => refs.map(shortRef).includes(name));
  const forge = forgeOf(snapshot);
  const hasNowhereToPush = deniesAccess(output) && forge?.pushRemote === forge?.remote;
  if (!branch || hasNowhereToPush) return false;
  await rememberRefusedPush(repo.git, branch);
  const hint = `Your commits can go in a pull request instead, which puts ${listed(names)} back as on the server.`;
  const unpushed = affectedBranches(snapshot, [branch]).flatMap((branch) => oidsOf(snapshot, branch.unpushed));
  const misplaced = repo.unpushedFixes.find(
    ({ commit }) => snapshot.flow === 'merge-up' && unpushed.includes(commit.oid),
  );
  const move = misplaced && actionFor(repo, misplaced, misplaced.commit.oid);
  void app.showFailure(new BranchwiseError('push-refused', `The push to ${branch} was refused.`, hint, output), {
    ...(move && { [move.title]: invoke(move.command, move.target) }),
    'Make a Pull Request…': invoke('requestUnpushed', { repository: repo.root, branch }),
  });
  return true;
}

export const pushErrorHandler = (app: App): PushErrorHandler => ({
  async handlePushError({ rootUri }, _remote, refspec, { stderr = '' }) {
    const repo = app.repositories.at(rootUri.fsPath);
    const isRefusal = stderr.includes('[remote rejected]') || deniesAccess(stderr);
    return !!repo && isRefusal && offerRequest(app, repo, refspec.split(':', 1), stderr);
  },
});
