// Fetches a topic from somebody else’s repository and merges it.
import { badInput, refusal } from '../git/errors';
import { mergeBase } from '../git/log';
import { isValidName, requireCommit } from '../git/refs';
import { fetchFrom } from '../git/remote';
import { withoutCredentials } from '../util/credentials';
import { requireIntegrationBranch, type Snapshot } from '../workflow/snapshot';
import { requireWholeHistory } from './engine/shallow';
import { addMerge } from './plan/addMerge';
import type { Plan } from './plan/plan';
import { PlanBuilder } from './plan/planBuilder';
import { requireUrl } from './requestPull';

/** Fetches the branch without storing any ref, so that cancelling the preview leaves no trace. */
export async function planMergeFromUrl(snapshot: Snapshot, url: string, branch: string, into: string): Promise<Plan> {
  requireUrl(url);
  const target = requireIntegrationBranch(snapshot, into);
  const builder = new PlanBuilder(snapshot, `Merge ${branch} from ${withoutCredentials(url)} into ${into}`);
  const { git } = builder;
  if (!(await isValidName(git, branch)) || branch.startsWith('+'))
    throw badInput(`"${branch}" cannot be a branch name.`);
  await fetchFrom(git, url, [branch], ['--no-tags', '--no-prune', '--refmap=']);
  const oid = await requireCommit(git, 'FETCH_HEAD');
  if (!(await mergeBase(git, oid, target.tip))) {
    requireWholeHistory(snapshot.repository, `where ${branch} and ${into} parted`);
    throw refusal(
      `${branch} shares no history with ${into}.`,
      'Check the address. To join two histories, use Import from an Outside Source.',
    ).offering('retry', 'importSource');
  }
  for (const newer of snapshot.integration
    .slice(snapshot.integration.indexOf(target) + 1)
    .filter(({ retired }) => !retired)) {
    const base = await mergeBase(git, oid, newer.tip);
    if (!base || target.ancestry?.has(snapshot.graph.find(base))) continue;
    builder.warn(`${branch} was built on ${newer.name}, so this drags commits of ${newer.name} into ${into}.`);
    break;
  }
  await addMerge(
    builder,
    { label: branch, rev: oid, oid, message: `Merge branch '${branch}' of ${withoutCredentials(url)}` },
    into,
    { noFastForward: true },
  );
  return builder.finish(`${into} already has all of ${branch}.`);
}
