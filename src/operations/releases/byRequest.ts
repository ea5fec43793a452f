// A release's commits for a branch that takes only pull requests.
import type { Plan } from '../plan/plan';
import type { PlanBuilder } from '../plan/planBuilder';
import { earlierBranches, isFinished, resumeBranch } from '../pullRequests/earlier';
import { addRequest, startRequestBranch } from '../pullRequests/requests';
import { addChore, addVersion } from './choreSteps';
import type { Chore, Preparation } from './preparation';
import type { ReleaseOptions } from './release';

/** Not `release-…`, which detection would take for a branch of the project. */
export const branchFor = (what: 'prepare' | 'after', tag: string): string => `${what}-${tag.replaceAll('/', '-')}`;

/** The first half of a release. Asking again brings the same request up to date. */
export async function askForVersion(
  builder: PlanBuilder,
  preparation: Preparation,
  options: ReleaseOptions,
): Promise<Plan> {
  const { branch: base, tag } = options;
  const wanted = branchFor('prepare', tag);
  const open = (await earlierBranches(builder, base, wanted)).find((each) => !isFinished(each));
  const head = open?.name ?? (await startRequestBranch(builder, base, wanted));
  if (open) await resumeBranch(builder, open);
  else await addVersion(builder, preparation, head, options);
  if (open && builder.plan.release) builder.plan.release.notesGoTo = [];
  const { versionCommit, summary } = preparation;
  await addRequest(builder, { head, base, title: versionCommit.subject, body: summary, isUpdate: !!open });
  builder.plan.title = `Prepare ${tag} on ${base} by pull request`;
  builder.tellAfterwards(`Once it is merged, release ${tag} again to make the tag.`);
  return builder.finish();
}

export async function askForNext(
  builder: PlanBuilder,
  next: Chore,
  { branch: base, tag }: ReleaseOptions,
): Promise<void> {
  const head = await startRequestBranch(builder, base, branchFor('after', tag));
  await addChore(builder, next, head);
  await addRequest(builder, { head, base, title: next.subject, body: '' });
}
