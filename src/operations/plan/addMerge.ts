import { isAncestor } from '../../git/log';
import { treeOf } from '../../git/objects';
import { compare } from '../../git/relation';
import type { Layout } from '../../workflow/layout';
import { isUnsure } from '../engine/branchKind';
import { describeCarried, describeLost } from '../engine/dropped';
import { adviceFor, treeAfter } from '../engine/predict';
import { attemptMerge, fastForwardRule, mergeArguments } from '../engine/steps/merge';
import { needsOfMerge } from './breakages';
import { addOnBranch, showing } from './onBranch';
import type { MergeStep } from './plan';
import type { PlanBuilder, Source } from './planBuilder';

type MergeOptions = Pick<
  MergeStep,
  | 'noFastForward'
  | 'ours'
  | 'allowUnrelated'
  | 'reuse'
  | 'redoes'
  | 'upwardsInto'
  | 'upwardsFrom'
  | 'isPart'
  | 'awaits'
  | 'versionLines'
> & {
  /** Leave out a merge that would change no file. */
  unlessEmpty?: boolean;
  /** The branch that the message names, where the merge is made on a request's branch in its place. */
  intoName?: string;
};

/** Adds no step when there is nothing to merge. */
export async function addMerge(
  builder: PlanBuilder<Layout>,
  source: Source,
  into: string,
  { unlessEmpty, intoName = into, ...options }: MergeOptions = {},
): Promise<MergeStep | undefined> {
  const { relation, commits } = await compare(builder.git, source.oid, (await builder.source(into)).oid);
  if (relation === 'contained') return undefined;
  const tip = await builder.target(into);
  const { rule, setting } = fastForwardRule(builder.snapshot.config, into);
  const overrules = rule === 'only' && relation !== 'ahead' && !options.noFastForward && !options.ours;
  if (overrules)
    builder.warn(
      `${setting} forbids merge commits. Running this plan overrules that with --no-ff, where needed; the setting stays.`,
    );
  const plain = intoName === 'master' || !!options.redoes || source.message?.includes('\n');
  const step: MergeStep = {
    kind: 'merge',
    sentence: options.ours
      ? `Record ${source.label} as merged into ${into}, without its changes`
      : `Merge ${source.label} into ${into}`,
    commands: [],
    branch: into,
    source: source.rev,
    message: source.message && (plain ? source.message : `${source.message} into ${intoName}`),
    ...options,
    movesEntries: builder.movesEntries,
    keepNewer: options.upwardsInto ? builder.snapshot.policy.keepNewer : undefined,
    noFastForward: options.noFastForward || options.ours || overrules,
  };
  const [attempt, treeBefore] = await Promise.all([
    // What rerere will know depends on the steps before, so the preview shows the conflicts.
    attemptMerge(builder.context, { ...step, reuse: false }, tip, { name: source.rev, oid: source.oid }, relation),
    treeOf(builder.git, tip),
  ]);
  if (attempt.tree === treeBefore && unlessEmpty && !isUnsure(attempt)) return undefined;
  // Where commit dates run backwards, the comparison can miss that the branch has everything.
  if (attempt.tree === treeBefore && (await isAncestor(builder.git, source.oid, tip))) return undefined;
  const { tree, conflicts, isFastForward } = attempt;
  const result = isFastForward
    ? source.oid
    : await builder.standIn(
        await treeAfter(builder.context, attempt),
        [tip, source.oid],
        step.ours ? step.message : undefined,
      );
  builder.advance(into, result);
  if (step.ours) step.standIn = result;
  if (!isFastForward && !conflicts.length && !attempt.settled && !attempt.carried && !attempt.setting && !step.redoes)
    step.trial = { tip, source: source.oid, result, tree };
  if (attempt.carriedStages?.size) builder.warn(describeCarried([...attempt.carriedStages.keys()]));
  if (attempt.lost?.length) builder.warn(describeLost(step, attempt.lost));
  const advice = await adviceFor(builder.context, step, attempt, { newer: tip, older: source.oid });
  const joinsLines = relation === 'diverged' && !step.ours && !step.reuse;
  const trees = { git: builder.git, target: tip, source: source.oid, result };
  if (joinsLines) step.needs = await needsOfMerge(trees, [...conflicts, ...(attempt.settled ?? [])]);
  return addOnBranch(builder, { ...step, ...advice, ...showing(builder, commits) }, [mergeArguments(step)], {
    ...attempt,
    tip,
  });
}
