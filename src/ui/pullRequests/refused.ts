// After a refused push, whether Branchwise's or the editor's own, offers a pull request.
import { BranchwiseError } from '../../git/errors';
import { shortRef } from '../../git/refs';
import { behindServer, deniesAccess } from '../../git/remote';
import { rememberRefusedPush } from '../../operations/pullRequests/delivery';
import { forgeOf } from '../../operations/pullRequests/forge';
import { affectedBranches } from '../../operations/pushes/unpushed';
import { requirePushRemote } from '../../operations/pushes/destination';
import { listed } from '../../util/words';
import { oidsOf } from '../../workflow/snapshot';
import type { App } from '../app';
import { invoke } from '../common/messages';
import { buttonsFor } from '../common/nextSteps';
import type { PushErrorHandler } from '../repositories/gitApi';
import type { OpenRepository } from '../repositories/openRepository';
import { actionFor } from '../warning/actions';

/** Returns false where a pull request would not help. `output` is what git printed. */
export async function offerRequest(app: App, repo: OpenRepository, refs: string[], output: string): Promise<boolean> {
  const snapshot = await repo.fresh();
  const names = affectedBranches(snapshot, refs.map(shortRef)).map(({ name }) => name);
  const [branch] = names.filter((name) => refs.map(shortRef).includes(name));
  const forge = await forgeOf(snapshot);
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
    const refs = refspec.split(':', 1);
    if (!repo) return false;
    if (stderr.includes('[remote rejected]') || deniesAccess(stderr)) return offerRequest(app, repo, refs, stderr);
    return /fetch first|non-fast-forward/.test(stderr) && offerCatchUp(app, repo, shortRef(refs[0] ?? ''), stderr);
  },
});

/** The editor's own advice is to pull. That would bury unpushed merges under another, or flatten them. */
async function offerCatchUp(app: App, repo: OpenRepository, name: string, output: string): Promise<boolean> {
  const snapshot = await repo.fresh();
  const branches = affectedBranches(snapshot, [name]);
  if (!branches.some(({ unpushed }) => unpushed.some((node) => snapshot.graph.parentCount(node) > 1))) return false;
  const error = behindServer(requirePushRemote(snapshot, name), name, output);
  void app.showFailure(
    error,
    buttonsFor(error.nextSteps, repo.root, () => undefined),
  );
  return true;
}
