// A feature release, which also gives the new version a maintenance branch.
import { isAncestor, listCommits, mergedCommit, not } from '../../git/log';
import { HEADS } from '../../git/refs';
import { parseRelease } from '../../workflow/branches/releases';
import { revertedCommits } from '../../workflow/commits/reverts';
import { activeBranches } from '../../workflow/layout';
import { requireIntegrationBranch, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import type { Plan } from '../plan/plan';
import { PlanBuilder, type Source } from '../plan/planBuilder';
import { addRebuild, contentsOf } from '../throwaway/rebuild';
import { askForVersion } from './byRequest';
import { addTagOnBranch, needsCommit } from './choreSteps';
import { addFiles, beginRelease, type ReleaseOptions } from './release';
import { lineName, previousRelease } from './versions';

/** Keeps the line that a rolling branch is about to leave, under a name of its own. */
async function keepOldLine(builder: PlanBuilder, name: string, tip: Source): Promise<void> {
  const { snapshot, git } = builder;
  if (!snapshot.branches.has(name)) return builder.create(name, tip);
  const { oid } = await builder.source(name);
  if (await isAncestor(git, tip.oid, oid)) return;
  if (!(await isAncestor(git, oid, tip.oid)))
    return builder.warn(
      `${name} and ${tip.label} each have commits that the other lacks, so ${name} stays where it is.`,
    );
  await builder.target(name);
  builder.move(`Fast-forward ${name} to ${tip.label}`, name, tip.oid);
}

/** Gives the new release a maintenance branch, in the way that the project names them. */
async function addMaintenanceLine(
  builder: PlanBuilder,
  branch: BranchStatus,
  release: Source,
  tag: string,
): Promise<void> {
  const { snapshot } = builder;
  const create = async (name: string, at: Pick<Source, 'label' | 'oid'>): Promise<void> => {
    if (!snapshot.branches.has(name)) await builder.create(name, at);
  };
  const older = snapshot.integration.slice(0, snapshot.integration.indexOf(branch));
  const rolling = older.findLast(
    ({ parsedName, retired, role }) =>
      parsedName.kind !== 'line' && parsedName.kind !== 'staging' && !retired && role === 'maintenance',
  );
  const version = parseRelease(tag)?.version;
  if (rolling) {
    const old = previousRelease(snapshot, rolling)?.version.slice(0, 2).join('.');
    const tip = await builder.source(rolling.name);
    if (!(await isAncestor(builder.git, tip.oid, release.oid)))
      return builder.warn(`${rolling.name} has commits that the release lacks, so it stays where it is.`);
    if (old)
      await keepOldLine(
        builder,
        rolling.parsedName.kind === 'trunk' ? `support/${old}` : `${rolling.name}-${old}`,
        tip,
      );
    else builder.warn(`${rolling.name} has no release tag, so its old line gets no versioned name.`);
    builder.move(`Fast-forward ${rolling.name} to ${tag}`, rolling.name, release.oid);
  } else if (version && branch.parsedName.kind === 'line') {
    // The released line becomes the maintenance branch, and the next version needs a branch.
    const hasNewer = snapshot.integration.slice(older.length + 1).some(({ parsedName }) => parsedName.kind === 'line');
    const [major = 0, minor = 0] = version;
    if (branch.parsedName.version.length > 1 && !hasNewer) await create(lineName(branch, [major, minor + 1]), release);
  } else if (version) {
    const model = older.findLast(({ parsedName }) => parsedName.kind === 'line');
    if (model) await create(lineName(model, version), release);
  }
}

/** The topics in a testing branch that the release does not have and that were not reverted, as they were merged. */
async function addTestingRebuild(
  builder: PlanBuilder,
  testing: BranchStatus,
  release: Source,
  tag: string,
): Promise<void> {
  const { git, snapshot, plan } = builder;
  const old = await contentsOf(snapshot, testing.name);
  const reverted = revertedCommits(testing.firstParents);
  const survivors = new Map<string, Source>();
  const dropped = new Set<string>();
  const held = [
    ...old.forwarded.map(({ name, oid }) => ({ name, oid, entry: oid })),
    ...old.merges.map(({ name, commit }) => ({ name, oid: mergedCommit(commit), entry: commit.oid })),
  ];
  for (const { name, oid, entry } of held) {
    // A topic that was fast-forwarded to would bring back whatever was reverted beneath it.
    const beneath = oid === entry ? await listCommits(git, [oid, not(release.oid)]) : [entry];
    if (beneath.some((each) => reverted.includes(each))) dropped.add(name);
    else if (!(await isAncestor(git, oid, release.oid)))
      survivors.set(name, { label: name, rev: oid, oid, message: `Merge branch '${name}'` });
  }
  await addRebuild(builder, testing.name, { ...release, label: tag }, [...survivors.values()], old);
  plan.rebuilt = {
    branch: testing.name,
    tag,
    oldTip: testing.tip,
    topics: [...survivors].map(([name, { oid }]) => [name, oid]),
    reverted: [...dropped].filter((name) => !survivors.has(name)),
  };
}

export async function planFeatureRelease(snapshot: Snapshot, options: ReleaseOptions): Promise<Plan> {
  const branch = requireIntegrationBranch(snapshot, options.branch);
  const builder = new PlanBuilder(snapshot, `Release ${options.tag} from ${branch.name}`);
  const { start, preparation } = await beginRelease(builder, branch, 'feature', options);
  if (options.byRequest && needsCommit(snapshot, preparation)) return askForVersion(builder, preparation, options);
  const release = await addTagOnBranch(builder, preparation, start, options);
  addFiles(builder, branch, release, options);
  const isMainline = branch.role === 'mainline';
  if (isMainline) await addMaintenanceLine(builder, branch, release, options.tag);
  const testing =
    isMainline && options.rebuildTesting && activeBranches(snapshot).find(({ role }) => role === 'testing');
  if (testing) await addTestingRebuild(builder, testing, release, options.tag);
  if (branch.local && !options.byRequest) builder.plan.thenPush = [HEADS + branch.name];
  return builder.finish();
}
