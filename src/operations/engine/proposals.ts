// Proposals in a plan's steps: for its preview, and again when a step has really stopped.
import { readConflicts } from '../../conflicts/conflicts';
import { changeWorkTree } from '../../conflicts/door';
import { acceptSure } from '../../conflicts/proposals/accept';
import { findAdaptedCopies, type BranchAt } from '../../conflicts/proposals/adaptedCopy';
import type { ConflictedMerge, Proposal } from '../../conflicts/proposals/proposal';
import { proposeForStopped, type Surroundings } from '../../conflicts/proposals/stopped';
import { asEntry } from '../../conflicts/usual/keepNewer';
import { goOnWith } from '../../git/caught';
import type { Git, Oid } from '../../git/git';
import type { Commit } from '../../git/log';
import type { Trial } from '../../git/merger';
import { HEADS, resolveRev, shortOid } from '../../git/refs';
import { editTree } from '../../git/staging';
import { gitDirOf } from '../../git/worktrees';
import { pathsOf } from '../../util/lists';
import { listed, MANY } from '../../util/words';
import type { BranchStep, CherryPickStep, Plan } from '../plan/plan';
import { checkoutGit } from './checkout';
import type { Operation, StepContext } from './operation';

/** What `propose` needs to know about a trial pick. */
export async function conflictedPick(
  { repository, git, config }: StepContext,
  commit: Commit,
  { tree, stages }: Pick<Trial, 'tree' | 'stages'>,
  target: BranchAt,
  between: BranchAt[],
): Promise<ConflictedMerge> {
  return {
    repository,
    git,
    config,
    conflicts: stages,
    target: { name: target.name, oid: target.tip },
    incoming: shortOid(commit.oid),
    base: commit.parents[0],
    source: commit.oid,
    tree,
    isUpwards: false,
    copies: stages.size ? await findAdaptedCopies(git, commit, between) : [],
  };
}

/** To predict later steps from. */
export function treeWithProposals(git: Git, tree: Oid, proposals: Proposal[]): Promise<Oid> {
  const files = proposals.flatMap((proposal) => (proposal.isPartial ? [] : proposal.files));
  return editTree(
    git,
    tree,
    files.map(({ path, entry }) => asEntry(path, entry, tree)),
  );
}

/** The branches on which the plan so far expects this commit to conflict, the latest first. */
export const branchesAdapting = ({ steps }: Plan, commit: string): string[] =>
  steps
    .flatMap((step) =>
      step.kind === 'cherry-pick' && step.commit === commit && step.conflicts?.length ? step.branch : [],
    )
    .reverse();

/** The branches on which earlier steps have adapted the commit, as they stand now. */
export async function adaptedBranches(
  git: Git,
  { adaptedOn = [] }: Pick<CherryPickStep, 'adaptedOn'>,
): Promise<BranchAt[]> {
  const tips = await Promise.all(adaptedOn.map((name) => resolveRev(git, HEADS + name)));
  return adaptedOn.flatMap((name, i) => {
    const tip = tips[i];
    return tip ? { name, tip } : [];
  });
}

export async function surroundingsOf(git: Git, step: BranchStep): Promise<Surroundings> {
  if (step.kind === 'merge') return { target: step.upwardsInto, isUpwards: !!step.upwardsInto, between: [] };
  if (step.kind !== 'cherry-pick') return { isUpwards: false, between: [] };
  return {
    target: step.target,
    isUpwards: false,
    between: [...(await adaptedBranches(git, step)), ...(step.between ?? [])],
  };
}

/** Brings the step's conflicts and proposals up to date. Returns whether any proposal was accepted. */
export async function meetConflicts(operation: Operation, step: BranchStep, accepts: boolean): Promise<boolean> {
  if (!accepts && step.kind !== 'merge' && step.kind !== 'cherry-pick') return false;
  const git = await checkoutGit(operation);
  const conflicts = await readConflicts(git, await gitDirOf(git), step.branch);
  if (!conflicts) return false;
  const surroundings = await surroundingsOf(git, step);
  const proposals = await proposeForStopped(operation.repository, git, conflicts, surroundings).catch(goOnWith([]));
  step.conflicted = pathsOf(conflicts.files);
  step.proposals = proposals;
  const accepted = accepts
    ? await changeWorkTree(git, 'taking the sure proposals', (kept) => acceptSure(kept, conflicts, proposals))
    : [];
  for (const proposal of accepted) operation.options.onAccepted?.(proposal);
  const paths = pathsOf(accepted);
  if (paths.length) operation.note(`${step.sentence}: proposals settled ${listed(paths, MANY)}.`);
  return accepted.length > 0;
}
