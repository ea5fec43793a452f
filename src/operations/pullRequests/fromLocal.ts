// After a refused push: turns the unpushed commits of integration branches into pull requests.
import { nothingToDo } from '../../git/errors';
import { isMerge, type Commit } from '../../git/log';
import { listed } from '../../util/words';
import { tipOf } from '../../workflow/branches/branches';
import { topicPrefix } from '../../workflow/branches/gitFlow';
import { pickedFrom } from '../../workflow/copies/claims';
import type { Node } from '../../workflow/graph/graph';
import { commitsAt, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import { nameChange } from '../backports/changeNames';
import { backportFolder, backportText } from '../backports/requestText';
import { addMerge } from '../plan/addMerge';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { affectedBranches } from '../pushes/unpushed';
import { mergeUpBranch, slugOf } from './branchNames';
import { startMergeBranch } from './mergeBranch';
import { addRequest, freeBranch } from './requests';
import { changeText, DO_NOT_SQUASH, mergeUpText } from './text';

export async function planRequestsFromLocal(snapshot: Snapshot, refused: string[]): Promise<Plan> {
  const branches = affectedBranches(snapshot, refused);
  if (!branches.length) throw nothingToDo(`There are no unpushed commits on ${listed(refused)}.`);
  const builder = new PlanBuilder(
    snapshot,
    `Ask for the changes on ${listed(branches.map(({ name }) => name))} by pull request`,
  );
  const asked = new Set<Node>();
  const heads = new Map<string, string>();
  for (const branch of branches) {
    const nodes = branch.unpushed.filter((node) => !asked.has(node));
    const own = await commitsAt(snapshot, nodes);
    const onlyPassesOn = own.every(isMerge) && own.length < branch.unpushed.length;
    if (onlyPassesOn)
      builder.warn(`The merge into ${branch.name} is taken back. Merge upwards again once the request is merged.`);
    else heads.set(branch.name, await addRequestFor(builder, branch, own));
    for (const node of branch.unpushed) asked.add(node);
  }
  const current = heads.get(snapshot.refs.head.branch ?? '');
  if (current) builder.switchTo(current);
  for (const { name, local, remote } of branches) {
    if (!local || !remote) continue;
    builder.keep(local);
    builder.move(`Put ${name} back at ${remote.remote}/${name}`, name, remote.oid);
  }
  return builder.finish();
}

async function addRequestFor(builder: PlanBuilder, branch: BranchStatus, own: Commit[]): Promise<string> {
  const { snapshot } = builder;
  const base = branch.name;
  const older = snapshot.integration.find(
    ({ mergesInto, ancestry }) => mergesInto.includes(base) && branch.unpushed.some((node) => ancestry?.has(node)),
  );
  const changes = own.filter((commit) => !isMerge(commit)).sort((a, b) => a.time - b.time);
  const [lead = own[0], ...others] = changes;
  if (older || !lead) {
    const from = older?.name ?? base;
    const source = { label: base, rev: branch.tip, oid: tipOf(branch), message: `Merge branch '${base}'` };
    const { head, isResumed } = await startMergeBranch(builder, source, base, mergeUpBranch(from, base), true);
    await addMerge(builder, source, head);
    builder.warn(DO_NOT_SQUASH);
    await addRequest(builder, {
      head,
      base,
      isUpdate: isResumed,
      mergesUp: from,
      mergedTip: older?.remote?.oid,
      ...(await mergeUpText(snapshot, from, base, changes)),
    });
    return head;
  }
  const isBackport = changes.length > 0 && changes.every((commit) => pickedFrom(commit).length);
  const prefix = isBackport ? backportFolder(base) : topicPrefix(snapshot.config, 'fix');
  const head = await freeBranch(builder, prefix + slugOf(lead.subject), base);
  await builder.create(head, { label: base, oid: tipOf(branch) });
  const originals = changes.map((commit) => ({ ...commit, oid: pickedFrom(commit).at(-1) ?? commit.oid }));
  const text = isBackport
    ? await backportText(
        snapshot,
        base,
        originals.map((commit) => nameChange(commit)),
      )
    : await changeText(snapshot, base, lead, others);
  await addRequest(builder, { head, base, ...text });
  return head;
}
