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
import { invoke, showFailure } from '../common/messages';
import type { PushErrorHandler } from '../repositories/gitApi';
import type { Session } from '../repositories/openRepository';
import { actionFor } from '../warning/actions';

/** Returns false where a pull request would not help. `output` is what git printed. */
export async function offerRequest(app: App, session: Session, refs: string[], output: string): Promise<boolean> {
  const snapshot = await session.fresh();
  const names = affectedBranches(snapshot, refs.map(shortRef)).map(({ name }) => name);
  const [branch] = names.filter((name) => refs.map(shortRef).includes(name));
  const forge = forgeOf(snapshot);
  const hasNowhereToPush = deniesAccess(output) && forge?.pushRemote === forge?.remote;
  if (!branch || hasNowhereToPush) return false;
  await rememberRefusedPush(session.git, branch);
  const hint = `Your commits can go in a pull request instead, which puts ${listed(names)} back as on the server.`;
  const unpushed = affectedBranches(snapshot, [branch]).flatMap((lane) => oidsOf(snapshot, lane.unpushed));
  const misplaced = session.unpushedFixes.find(
    ({ commit }) => snapshot.flow === 'merge-up' && unpushed.includes(commit.oid),
  );
  const move = misplaced && actionFor(session, misplaced, misplaced.commit.oid);
  void showFailure(app, new BranchwiseError('push-refused', `The push to ${branch} was refused.`, hint, output), {
    ...(move && { [move.title]: invoke(move.command, move.target) }),
    'Make a Pull Request…': invoke('requestUnpushed', { repository: session.root, branch }),
  });
  return true;
}

export const pushErrorHandler = (app: App): PushErrorHandler => ({
  async handlePushError({ rootUri }, _remote, refspec, { stderr = '' }) {
    const session = app.hub.sessionAt(rootUri.fsPath);
    const isRefusal = stderr.includes('[remote rejected]') || deniesAccess(stderr);
    return !!session && isRefusal && offerRequest(app, session, refspec.split(':', 1), stderr);
  },
});
