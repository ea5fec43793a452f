import { existsSync } from 'node:fs';
import { readConflicts, stageLabel, STAGES, type Conflicts } from '../conflicts/conflicts';
import type { Proposal } from '../conflicts/proposals/proposal';
import { proposeForStopped, surroundingsIn, type Surroundings } from '../conflicts/proposals/stopped';
import { goOnWith } from '../git/caught';
import { Git } from '../git/git';
import { describeCommits } from '../git/log';
import type { Repository } from '../git/repository';
import { gitDirOf } from '../git/worktrees';
import type { OpenEntry } from '../operations/engine/entry';
import { surroundingsOf } from '../operations/engine/proposals';
import { isBranchStep } from '../operations/plan/plan';
import type { Layout } from '../workflow/layout';
import { CONTINUE } from './error';
import type { ConflictJson, ProposalJson, ResolveJson, StopJson } from './types';

function proposalJson(proposal?: Proposal): ProposalJson | null {
  if (!proposal) return null;
  const files = Object.fromEntries(proposal.files.map(({ path, entry }) => [path, entry?.oid ?? null]));
  return { sure: proposal.isSure, why: proposal.why, check: proposal.check ?? null, files };
}

export function proposalFields(found?: Proposal): Pick<ConflictJson, 'proposal' | 'partial'> {
  const json = proposalJson(found);
  return found?.isPartial ? { proposal: null, partial: json } : { proposal: json, partial: null };
}

/** Those that are not resolved yet. */
function conflictsJson({ situation, files }: Conflicts, proposals: Proposal[]): ConflictJson[] {
  return files
    .filter(({ resolved }) => !resolved)
    .map(({ path, kind, stages, rerere }) => {
      const present = STAGES.filter((stage) => stages[stage]);
      const labelled = present.map((stage) => [stage, { ...stages[stage], label: stageLabel(situation, stage) }]);
      const proposal = proposals.find((each) => each.path === path);
      return { path, kind, rerere, stages: Object.fromEntries(labelled), ...proposalFields(proposal) };
    });
}

export function resolveJson(git: Git, found: Conflicts, proposals: Proposal[], accepted: string[]): ResolveJson {
  const conflicts = conflictsJson(found, proposals);
  const accept = { args: ['resolve', '--accept', 'PATH'], does: 'Takes the proposal for that file' };
  const next = conflicts.some(({ proposal, partial }) => proposal ?? partial) ? [accept, CONTINUE] : [CONTINUE];
  return { worktree: git.cwd, accepted, conflicts, next };
}

/** What git has stopped in, in one work tree. */
export type Stopped = Pick<StopJson, 'worktree' | 'incoming' | 'conflicts'>;

async function stoppedIn(
  repository: Repository,
  git: Git,
  branch: string | undefined,
  surroundings: (conflicts: Conflicts) => Promise<Surroundings> | Surroundings,
): Promise<Stopped> {
  const worktree = git.cwd;
  const found = existsSync(worktree) ? await readConflicts(git, await gitDirOf(git), branch) : undefined;
  if (!found) return { worktree, incoming: null, conflicts: [] };
  const { situation } = found;
  const proposals = await proposeForStopped(repository, git, found, await surroundings(found)).catch(goOnWith([]));
  const [commit] = situation.theirs.oid ? await describeCommits(git, [situation.theirs.oid]) : [];
  const incoming = commit ? { commit: commit.oid, subject: commit.subject } : null;
  return { worktree, incoming, conflicts: conflictsJson(found, proposals) };
}

/** For a merge, cherry-pick or rebase that the user started with git. */
export const stoppedInOwn = (layout: Layout): Promise<Stopped> =>
  stoppedIn(layout.repository, layout.repository.git, undefined, (conflicts) => surroundingsIn(layout, conflicts));

export async function stoppedInOperation(
  repository: Repository,
  { plan, next, checkout, worktree }: OpenEntry,
): Promise<Stopped> {
  const step = plan.steps[next];
  if (!checkout || !isBranchStep(step)) return { worktree: checkout?.path ?? worktree, incoming: null, conflicts: [] };
  const git = repository.git.at(checkout.path);
  return stoppedIn(repository, git, step.branch, () => surroundingsOf(git, step));
}
