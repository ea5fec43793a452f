import { branchesBetween } from '../../conflicts/proposals/adaptedCopy';
import { propose } from '../../conflicts/proposals/propose';
import { isMerge, type Commit } from '../../git/log';
import type { Layout } from '../../workflow/layout';
import { isUnsure } from '../engine/branchKind';
import { branchesAdapting, conflictedPick, treeWithProposals } from '../engine/proposals';
import { attemptPick, cherryPickArguments } from '../engine/steps/cherryPick';
import { addOneCommit } from './onBranch';
import type { CherryPickStep } from './plan';
import type { PlanBuilder } from './planBuilder';
import { nameOf } from './steps';

type PickWording = Pick<CherryPickStep, 'tag' | 'signOff' | 'trailer' | 'keepEmpty' | 'target'> & {
  /** What the step calls the commit. */
  label?: string;
};

/** `rev` names the commit when the step runs. Adds no step when it would change nothing, unless `keepEmpty`. */
export async function addPick(
  builder: PlanBuilder<Layout>,
  commit: Commit,
  onto: string,
  rev = commit.oid,
  { keepEmpty, target = onto, label = nameOf(rev), ...wording }: PickWording = {},
): Promise<CherryPickStep | undefined> {
  const { oid: tip } = await builder.source(onto);
  const { movesEntries } = builder;
  const attempt = await attemptPick(builder.context, commit, tip, { movesEntries });
  const sentence = `Cherry-pick ${label} onto ${onto}`;
  if (!attempt.commit && !keepEmpty) {
    const causes = (attempt.driven ?? []).map(({ path, driver }) => ` The ${driver} leaves ${path} as it is.`);
    builder.warn(`${label} would change nothing on ${onto}, so it is not picked.${causes.join('')}`);
    return undefined;
  }
  const step: CherryPickStep = {
    kind: 'cherry-pick',
    sentence,
    commands: [],
    branch: onto,
    commit: rev,
    isMerge: isMerge(commit),
    trailer: true,
    keepEmpty: !attempt.commit || undefined,
    ...wording,
    movesEntries,
    target,
    between: branchesBetween(builder.snapshot, target),
  };
  const { tree, stages = new Map() } = attempt;
  if (!stages.size) {
    const added = await addOneCommit(builder, step, [cherryPickArguments(step)], attempt, commit);
    const isFixed = rev === commit.oid && attempt.commit && !isUnsure(attempt) && !attempt.setting && !attempt.carried;
    if (isFixed && added.standIn) added.trial = { tip, tree, result: added.standIn };
    return added;
  }
  step.proposals = await propose(
    await conflictedPick(builder.context, commit, { tree, stages }, { name: target, tip }, step.between ?? []),
  );
  step.adaptedOn = branchesAdapting(builder.plan, rev);
  const likely = await treeWithProposals(builder.git, tree, step.proposals);
  return addOneCommit(builder, step, [cherryPickArguments(step)], { ...attempt, tree: likely }, commit);
}
