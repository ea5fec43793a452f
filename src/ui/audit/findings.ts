import { nothingToDo } from '../../git/errors';
import { planRevertCommit } from '../../operations/revert';
import { planRestoreTopic } from '../../operations/topics/restoreTopic';
import { audit, dismiss, dismissedIds, restoreDismissed, toReport, type Reported } from '../../placement/audit/audit';
import { required } from '../../util/required';
import type { Snapshot } from '../../workflow/snapshot';
import { invoke } from '../common/messages';
import type { Invocation } from '../invocation';
import { prepare, previewAndRun } from '../operations/perform';
import type { OpenRepository } from '../repositories/openRepository';

/** A commit is given for the row that reverts it, where that is not the default. */
export async function mendFinding({ app, repo, target: { id, commit: toRevert } }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  const finding = (await findingsOf(repo, snapshot)).find((each) => each.id === id);
  if (!finding) throw nothingToDo('That finding no longer holds.');
  const { operation, branch, into, commit } = (toRevert && finding.lastResort) || finding.remedy;
  if (operation !== 'revertCommit' && operation !== 'restoreTopic') {
    await invoke(operation, { repository: repo.root, branch, into, commit })();
    return;
  }
  const [oid, name] = [required(commit, 'the remedy’s commit'), required(branch, 'the remedy’s branch')];
  await previewAndRun(app, repo, () =>
    operation === 'revertCommit' ? planRevertCommit(snapshot, oid, name) : planRestoreTopic(snapshot, name, oid),
  );
}

export async function dismissFinding({ repo, selection }: Invocation): Promise<void> {
  const shown = repo.snapshot ? await findingsOf(repo, repo.snapshot) : [];
  for (const { id } of selection) if (id) await dismiss(repo.git, shown.find((each) => each.id === id)?.ids ?? [id]);
  await repo.refresh();
}

export async function restoreFindings({ repo }: Invocation): Promise<void> {
  await restoreDismissed(repo.git);
  await repo.refresh();
}

export async function findingsOf(repo: OpenRepository, snapshot: Snapshot): Promise<Reported[]> {
  const layout = snapshot.integration.map(({ name, mergesInto }) => [name, mergesInto, snapshot.flow]);
  const key = JSON.stringify([[...snapshot.branches.values()], snapshot.policy, snapshot.refs.tags.size, layout]);
  return toReport(await repo.fact('audit', key, () => audit(snapshot)), dismissedIds(snapshot));
}
