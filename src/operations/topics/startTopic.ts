import { nothingToDo } from '../../git/errors';
import { activeBranches, mainline, requireBranch, stableBranches } from '../../workflow/layout';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';

/** Where a new topic should start. `reach` is the oldest branch known to have the faulty code. */
export function suggestedBase(
  snapshot: Snapshot,
  kind: 'fix' | 'feature',
  reach?: string | null,
): BranchStatus | undefined {
  if (kind === 'feature' || snapshot.flow === 'backport') return mainline(snapshot);
  // A branch that work is promoted to takes hotfixes only.
  const stable = stableBranches(snapshot).filter(({ promotedFrom }) => !promotedFrom);
  return stable.find(({ name }) => name === reach) ?? stable[0];
}

export async function planStartTopic(snapshot: Snapshot, name: string, base: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Start ${name} from ${base}`);
  const role = activeBranches(snapshot).find((branch) => branch.name === base)?.role;
  if (role === 'throwaway')
    builder.warn(
      `${base} is a throw-away branch. It will be rebuilt, and ${name} could then never be merged without everything that ${base} holds now.`,
    );
  if (role === 'testing')
    builder.warn(`${base} holds topics that are still being tested. ${name} could not graduate without them.`);
  await builder.create(name, await builder.source(base));
  builder.switchTo(name);
  return builder.finish();
}

export async function planSwitch(snapshot: Snapshot, name: string): Promise<Plan> {
  if (snapshot.refs.head.branch === name) throw nothingToDo(`You are on ${name} already.`);
  const builder = new PlanBuilder(snapshot, `Switch to ${name}`);
  if (!requireBranch(snapshot, name).local) await builder.target(name);
  builder.switchTo(name);
  return builder.finish();
}
