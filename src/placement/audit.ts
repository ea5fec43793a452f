import { addConfig, unsetConfig } from '../git/config';
import { unlessNotDownloaded } from '../git/errors';
import type { Git } from '../git/git';
import { activeBranches } from '../workflow/layout';
import { isEnabled, type RuleId } from '../workflow/policy';
import { mergedDownwards, notMergedUp } from '../workflow/rules/branchRules';
import type { Finding } from '../workflow/rules/finding';
import { basedOnThrowaway, habitualMerges, rewrittenAfterMerge } from '../workflow/rules/topicRules';
import type { Snapshot } from '../workflow/snapshot';
import { directCommits, fixesOnNewerBranch, forkedTooNew } from './rules';

const DISMISSED = 'branchwise.dismissed';

const CHECKS: Record<RuleId, (snapshot: Snapshot, git: Git) => Finding[] | Promise<Finding[]>> = {
  'fix-on-newer-branch': fixesOnNewerBranch,
  'not-merged-up': notMergedUp,
  'merged-downwards': mergedDownwards,
  'forked-too-new': forkedTooNew,
  'habitual-merge': habitualMerges,
  'rewritten-after-merge': rewrittenAfterMerge,
  'based-on-throwaway': basedOnThrowaway,
  'direct-commit': directCommits,
};

/** Dismissed findings are included. A repository with one integration branch gets none. */
export async function audit(snapshot: Snapshot): Promise<Finding[]> {
  if (activeBranches(snapshot).length < 2) return [];
  const findings: Finding[] = [];
  for (const [rule, check] of Object.entries(CHECKS)) {
    if (isEnabled(snapshot.policy, rule as RuleId))
      findings.push(
        ...(await Promise.resolve(check(snapshot, snapshot.repository.git)).catch(unlessNotDownloaded([]))),
      );
  }
  return [...new Map(findings.map((each) => [each.id, each])).values()];
}

export const dismissedIds = ({ config }: Snapshot): string[] => config.all(DISMISSED);
export const dismiss = (git: Git, id: string): Promise<void> => addConfig(git, DISMISSED, id);
export const restoreDismissed = (git: Git): Promise<void> => unsetConfig(git, DISMISSED);
