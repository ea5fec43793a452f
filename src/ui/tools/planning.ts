// The tool that makes a plan. The plan stays here, so the one that is run is the one that was shown.
import { LRUCache } from 'lru-cache';
import { randomUUID } from 'node:crypto';
import { badInput, cancelled, isKind } from '../../git/errors';
import { nothingToDoJson, planJson } from '../../json/plan';
import { planBackport } from '../../operations/backports/backport';
import { commitsNamed, requireCommits } from '../../operations/backports/ranges';
import { REQUEST_FORMS } from '../../operations/backports/requestForm';
import { planMergeUp } from '../../operations/mergeUp/mergeUp';
import { isEmptyPlan, type Plan } from '../../operations/plan/plan';
import { planMergeUpRequest } from '../../operations/pullRequests/mergeUp';
import { signsOff } from '../operations/backport';
import { prepare } from '../operations/perform';
import { OpenRepository } from '../repositories/openRepository';
import type { Tool, ToolCall } from './tool';

const MOST_KEPT = 20;

const plans = new LRUCache<string, { root: string; plan: Plan }>({ max: MOST_KEPT });

export function plannedAs(id: string, { root }: OpenRepository): Plan {
  const kept = plans.get(id);
  if (kept?.root === root) return kept.plan;
  throw badInput('There is no such plan in this repository, or it has been run.', 'Make one with branchwise_plan.');
}

export const forgetPlan = (id: string): boolean => plans.delete(id);

async function makePlan({ repo, input, signal }: ToolCall): Promise<Plan> {
  const snapshot = { ...(await repo.connected(await prepare(repo))), opensRequests: input.flag('open') };
  const [to, byRequest] = [input.texts('to'), input.flag('pullRequest')];
  const moveEntries = input.flag('moveEntries');
  const kind = input.oneOf('kind', ['merge-up', 'backport']);
  if (kind === 'merge-up') {
    if (to.length > 1) throw badInput('A merge upwards ends at one branch.', 'Name only the last in "to".');
    return (byRequest ? planMergeUpRequest : planMergeUp)(snapshot, {
      from: input.text('from'),
      to: to[0],
      moveEntries,
    });
  }
  const changes = input.texts('changes');
  if (!kind || !changes.length || !to.length)
    throw badInput('A plan needs a "kind", and a backport its "changes" and "to".');
  const { commits, leftOut } = await commitsNamed(snapshot, changes);
  const onChange = (): void => {
    if (signal.aborted) throw cancelled();
  };
  return planBackport(snapshot, {
    changes: commits,
    targets: to,
    without: await requireCommits(snapshot, input.texts('without')),
    form: input.oneOf('form', REQUEST_FORMS),
    signOff: input.flag('signOff', signsOff(repo, snapshot)),
    anyway: input.flag('anyway'),
    requestPerChange: input.flag('requestPerChange'),
    byRequest,
    moveEntries,
    leftOut,
    onChange,
  });
}

export const planTool: Tool = {
  doing: 'Trying the steps in memory',
  paged: ['steps'],
  async run(call) {
    let plan: Plan;
    try {
      plan = await makePlan(call);
    } catch (error) {
      if (isKind(error, 'nothing-to-do')) return { plan: null, ...nothingToDoJson(error.message) };
      throw error;
    }
    // An unusual merge needs an answer of its own, which no standing approval of a tool may give.
    const id = isEmptyPlan(plan) || plan.confirmation ? null : randomUUID();
    if (id) plans.set(id, { root: call.repo.root, plan });
    return { plan: id, ...planJson(plan) };
  },
};
