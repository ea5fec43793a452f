// The proposals for a repository's waiting conflicts, and which of them the user has rejected.
import type { Proposal } from '../../conflicts/proposals/proposal';
import { proposeForStopped, surroundingsIn } from '../../conflicts/proposals/stopped';
import { goOnWith } from '../../git/caught';
import { surroundingsOf } from '../../operations/engine/proposals';
import { isBranchStep } from '../../operations/plan/plan';
import { invoke } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';

export type Proposals = Map<string, Proposal>;

/** A rejection lasts until git moves on. */
export const isRejected = ({ conflicts }: OpenRepository, path: string): boolean =>
  !!conflicts?.choices.rejected.includes(path);

/** Rejected ones too. */
export async function proposalsOf(repo: OpenRepository): Promise<Proposals> {
  const { conflicts, conflictGit, operation, snapshot, repository } = repo;
  if (!conflicts?.files.length) return new Map();
  const step = operation?.plan.steps[operation.next];
  const known = isBranchStep(step)
    ? await surroundingsOf(conflictGit, step)
    : snapshot && surroundingsIn(snapshot, conflicts);
  const surroundings = known ?? { isUpwards: false, between: [] };
  const proposals = await proposeForStopped(repository, conflictGit, conflicts, surroundings).catch(goOnWith([]));
  return new Map(proposals.map((proposal) => [proposal.path, proposal]));
}

/** Those of the open conflicts that are sure, and not rejected. */
export function sureAmong(repo: OpenRepository, proposals: Proposals): Proposal[] {
  const open = repo.conflicts?.files.filter(({ path, resolved }) => !resolved && !isRejected(repo, path)) ?? [];
  return open.flatMap(({ path }) => proposals.get(path) ?? []).filter(({ isSure }) => isSure);
}

/** Opens the first file that still conflicts: its proposal, if that settles it. */
export async function showNextConflict(repo: OpenRepository): Promise<void> {
  const { path } = repo.conflicts?.files.find(({ resolved }) => !resolved) ?? {};
  if (!path) return;
  const proposal = isRejected(repo, path) ? undefined : (await proposalsOf(repo)).get(path);
  await invoke(proposal && !proposal.isPartial ? 'showProposal' : 'openConflict', { repository: repo.root, path })();
}
