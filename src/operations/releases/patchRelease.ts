// A patch release, from its version commit to the pushed tag.
import { HEADS, TAGS } from '../../git/refs';
import { requireIntegrationBranch, type Snapshot } from '../../workflow/snapshot';
import { mergedBackInto } from '../mergeUp/mergeBack';
import { addCascade } from '../mergeUp/mergeUp';
import { isBranchStep, type Plan } from '../plan/plan';
import { PlanBuilder, type Source } from '../plan/planBuilder';
import { forgeOf, notConnected } from '../pullRequests/forge';
import { freeBranch } from '../pullRequests/requests';
import { addReleasePush } from '../pushes/push';
import { refusal } from '../../git/errors';
import { askForNext, askForVersion, branchFor } from './byRequest';
import { addChore, addReleaseTag, addTagOnBranch, addVersion, needsCommit, releaseTool } from './choreSteps';
import { prepareNext, type Preparation } from './preparation';
import { addFiles, beginRelease, type ReleaseOptions } from './release';
import { versionLinesAt } from './findVersion';

/** Some projects tag a commit that no branch gets, so that the branch never has a finished version. */
async function addTagBeside(
  builder: PlanBuilder,
  preparation: Preparation,
  start: Source,
  options: ReleaseOptions,
): Promise<Source> {
  const branch = await freeBranch(builder, branchFor('prepare', options.tag), options.branch);
  builder.warn(
    `Like ${preparation.history.releases[0]?.name}, the release is made beside ${options.branch} and not on it.`,
  );
  await builder.create(branch, start);
  await addVersion(builder, preparation, branch, options);
  const release = await addReleaseTag(builder, preparation, { branch, start: { ...start, label: branch } }, options);
  builder.move(`Delete ${branch}`, branch, null);
  return release;
}

/** Takes the release to the newer branches, which keep their own version. */
async function addMerges(
  builder: PlanBuilder,
  { history, edit }: Preparation,
  { branch, byRequest }: ReleaseOptions,
): Promise<void> {
  const { snapshot, git, plan } = builder;
  const into = await mergedBackInto(snapshot, branch);
  if (into) plan.thenMergeBack = { from: branch, into };
  if (!requireIntegrationBranch(snapshot, branch).mergesInto.length) return;
  if (byRequest) plan.thenMergeUp = branch;
  else {
    const { oid } = await builder.source(branch);
    await addCascade(builder, { from: branch, versionLines: await versionLinesAt(git, oid, history, edit.version) });
  }
}

async function addDraft(builder: PlanBuilder, tag: string, notes: string): Promise<void> {
  const { connector } = builder.snapshot;
  const forge = await forgeOf(builder.snapshot);
  if (!forge || !connector) throw notConnected(forge);
  if (!connector.draftRelease)
    throw refusal(`${connector.page} has no draft releases.`, 'Make the release there, once the tag is pushed.');
  builder.add({
    kind: 'draft',
    sentence: `Draft the release ${tag} on ${forge.project?.host}, with the notes`,
    commands: [],
    forge,
    tag,
    notes,
  });
}

export async function planMaintenanceRelease(snapshot: Snapshot, options: ReleaseOptions): Promise<Plan> {
  const { tag, byRequest } = options;
  const branch = requireIntegrationBranch(snapshot, options.branch);
  const builder = new PlanBuilder(snapshot, `Release ${tag} from ${branch.name}`);
  const { git, plan } = builder;
  const { start, preparation } = await beginRelease(builder, branch, 'maintenance', options);
  const hasCommit = needsCommit(snapshot, preparation);
  const isBeside = hasCommit && !!preparation.history.releases[0]?.isBeside;
  if (byRequest && hasCommit && !isBeside) return askForVersion(builder, preparation, options);

  const release = await (isBeside ? addTagBeside : addTagOnBranch)(builder, preparation, start, options);
  addFiles(builder, branch, release, options);
  const next = releaseTool(snapshot)
    ? undefined
    : await prepareNext(git, preparation, isBeside ? start.oid : release.oid);
  if (next && !byRequest) await addChore(builder, next, branch.name);
  await addMerges(builder, preparation, options);

  const changed = plan.steps.flatMap((step) =>
    isBranchStep(step) && snapshot.branches.has(step.branch) ? HEADS + step.branch : [],
  );
  const isLocal = !byRequest && (branch.local || plan.steps.some(({ kind }) => kind === 'check'));
  plan.thenPush = [
    ...new Set([...(isLocal ? [HEADS + branch.name] : []), ...changed, ...(plan.thenPush ?? []), TAGS + tag]),
  ];
  if (options.push) {
    await addReleasePush(builder, branch.name);
    plan.title += ', and push it';
  }
  if (options.push && options.draft) await addDraft(builder, tag, preparation.summary);
  if (next && byRequest) await askForNext(builder, next, options);
  return builder.finish();
}
