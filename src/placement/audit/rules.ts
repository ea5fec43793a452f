// The audit's rules. The policy knows only their ids, so that it can turn them off.
import type { Git } from '../../git/git';
import type { RuleId } from '../../workflow/policy/policy';
import type { Snapshot } from '../../workflow/snapshot';
import { directCommits } from './directCommits';
import type { Fault } from './finding';
import { habitualMerges } from './habitualMerges';
import { mergedDownwards } from './mergedDownwards';
import { fixesOnNewerBranch, forkedTooNew } from './misplacedFixes';
import { notMergedUp } from './notMergedUp';
import { basedOnThrowaway, rewrittenAfterMerge } from './topicRules';

export interface Rule {
  /** What to do. */
  statement: string;
  /** What goes wrong otherwise. */
  why: string;
  check: (snapshot: Snapshot, git: Git) => Fault[] | Promise<Fault[]>;
}

export const RULES: Record<RuleId, Rule> = {
  'fix-on-newer-branch': {
    statement: 'Commit a fix to the oldest maintained branch that needs it.',
    why: 'Users of the older branch still have the fault, and merging will never bring them the fix.',
    check: fixesOnNewerBranch,
  },
  'not-merged-up': {
    statement: 'Merge each integration branch into the next newer one regularly.',
    why: 'The newer branch lacks these fixes, and the longer they wait the harder the merge gets.',
    check: notMergedUp,
  },
  'merged-downwards': {
    statement: 'Never merge a newer branch into a more stable one; backport the fix instead.',
    why: 'The stable branch now holds work that was not meant for it, and its next release would ship that.',
    check: mergedDownwards,
  },
  'forked-too-new': {
    statement: 'Fork a topic from the oldest branch it will be merged into.',
    why: 'The topic cannot be merged into the older branch without dragging newer work along.',
    check: forkedTooNew,
  },
  'habitual-merge': {
    statement: 'Merge an integration branch into a topic only for a reason.',
    why: 'Each such merge ties the topic to unrelated work, and makes its history harder to review or revert.',
    check: habitualMerges,
  },
  'rewritten-after-merge': {
    statement: 'Do not rebase a topic that has been merged somewhere that is never rebuilt.',
    why: 'The old commits stay in the integration branch, so the same work would be merged twice.',
    check: rewrittenAfterMerge,
  },
  'based-on-throwaway': {
    statement: 'Base no work on a throw-away branch.',
    why: 'That branch will be rebuilt, and the topic would carry its unfinished contents wherever it is merged.',
    check: basedOnThrowaway,
  },
  'direct-commit': {
    statement: 'Put work that is not trivial on a topic.',
    why: 'Unlike a topic, a direct commit cannot be tested in another branch first or merged into an older one.',
    check: directCommits,
  },
};
