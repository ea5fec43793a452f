import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { badInput, refusal } from '../../git/errors';
import type { Oid } from '../../git/git';
import { countCommits, isAncestor, listCommits, mergedCommit, not } from '../../git/log';
import { isValidName, TAGS } from '../../git/refs';
import { behindServer } from '../../git/remote';
import { count } from '../../util/words';
import { parseRelease } from '../../workflow/branches/releases';
import { revertedCommits } from '../../workflow/commits/reverts';
import { activeBranches, branchesBelow } from '../../workflow/layout';
import { requireIntegrationBranch, type BranchStatus, type Snapshot } from '../../workflow/snapshot';
import { addCascade } from '../mergeUp/mergeUp';
import type { Plan } from '../plan/plan';
import { PlanBuilder, type Source } from '../plan/planBuilder';
import { runStep } from '../plan/steps';
import { addRebuild, contentsOf } from '../throwaway/rebuild';
import { lineName, previousRelease } from './versions';

export interface ReleaseOptions {
  branch: string;
  tag: string;
  /** For a feature release: rewind the testing branch and merge its surviving topics again. */
  rebuildTesting?: boolean;
  /** The folder for the short log and the archive. */
  folder?: string;
  shortLog?: boolean;
  archive?: boolean;
}

export async function requireNewTag({ repository, refs }: Snapshot, tag: string): Promise<void> {
  if (!(await isValidName(repository.git, tag)))
    throw badInput(`"${tag}" cannot be a tag name.`, 'Use letters, digits, dots and dashes.');
  if (refs.tags.has(tag)) throw badInput(`There is already a tag ${tag}.`, 'Choose another version.');
}

/** Refuses a release that could not be pushed, and a feature release that would lose an older branch's fixes. */
export async function requireReleasable(
  snapshot: Snapshot,
  branch: BranchStatus,
  kind: 'feature' | 'maintenance',
): Promise<void> {
  const { name, ahead, behind, remote, tip } = branch;
  if (remote && ahead && behind) throw behindServer(remote.remote, name);
  const lacking = kind === 'feature' && (await lacksOlderFixes(snapshot, branch, tip));
  if (lacking) throw refusal(lacking, 'Merge upwards first.').offering('mergeUp');
}

export async function addTag(
  builder: PlanBuilder,
  tag: string,
  source: Pick<Source, 'label' | 'oid'>,
  message = tag,
): Promise<void> {
  await requireNewTag(builder.snapshot, tag);
  builder.plan.expect[TAGS + tag] = null;
  const signed = ['tag.gpgsign', 'tag.forcesignannotated'].some((key) => builder.snapshot.config.isTrue(key));
  // A message makes it annotated. An explicit -a would switch tag.forceSignAnnotated off.
  builder.add(
    runStep(`Tag ${source.label} as ${tag}${signed ? ', signed' : ''}`, ['tag', '-m', message, tag, source.oid], {
      watch: [TAGS + tag],
    }),
  );
}

function addFiles(
  builder: PlanBuilder,
  branch: BranchStatus,
  oid: Oid,
  { tag, folder, shortLog, archive }: ReleaseOptions,
): void {
  const { repository, refs } = builder.snapshot;
  const stem = `${basename(repository.root)}-${tag.replace(/^v(?=\d)/, '').replaceAll('/', '-')}`;
  const write = (what: string, name: string, args: string[]): void => {
    const output = join(folder ?? repository.root, name);
    if (existsSync(output))
      throw refusal(`${output} already exists.`, 'Move it away, or choose another folder.').offering('retry');
    builder.add(runStep(`Write ${what} to ${output}`, args, { output }));
  };
  const previous = previousRelease(builder.snapshot, branch);
  const previousCommit = previous && refs.tags.get(previous.name);
  if (shortLog)
    write('a short log', `${stem}-shortlog.txt`, [
      'shortlog',
      '--no-merges',
      '--encoding=UTF-8',
      oid,
      ...(previousCommit ? [not(previousCommit)] : []),
      '--',
    ]);
  if (archive) write('a source archive', `${stem}.tar.gz`, ['archive', '--format=tar.gz', `--prefix=${stem}/`, oid]);
}

export async function planMaintenanceRelease(snapshot: Snapshot, options: ReleaseOptions): Promise<Plan> {
  const branch = requireIntegrationBranch(snapshot, options.branch);
  const builder = new PlanBuilder(snapshot, `Release ${options.tag} from ${branch.name}`);
  await requireReleasable(snapshot, branch, 'maintenance');
  const source = await builder.source(branch.name);
  const lacking = await lacksOlderFixes(snapshot, branch, source.oid);
  if (lacking) builder.warn(lacking);
  await addTag(builder, options.tag, source);
  addFiles(builder, branch, source.oid, options);
  await addCascade(builder, { from: branch.name });
  return builder.finish();
}

async function lacksOlderFixes(snapshot: Snapshot, branch: BranchStatus, release: Oid): Promise<string | undefined> {
  for (const older of snapshot.flow === 'merge-up' ? branchesBelow(snapshot, branch.name) : []) {
    if (older.promotedFrom && older.waiting.every(({ commits }) => !commits.length)) continue;
    const missing = await countCommits(snapshot.repository.git, [
      older.tip,
      ...(older.remote ? [older.remote.oid] : []),
      not(release),
    ]);
    if (missing)
      return `${branch.name} lacks ${count(missing, 'commit')} of ${older.name}, so the release would lose those fixes.`;
  }
  return undefined;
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
    if (old) await create(rolling.parsedName.kind === 'trunk' ? `support/${old}` : `${rolling.name}-${old}`, tip);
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
  const release = await builder.source(branch.name);
  await requireReleasable(snapshot, branch, 'feature');
  await addTag(builder, options.tag, release);
  addFiles(builder, branch, release.oid, options);
  const isMainline = branch.role === 'mainline';
  if (isMainline) await addMaintenanceLine(builder, branch, release, options.tag);
  const testing =
    isMainline && options.rebuildTesting && activeBranches(snapshot).find(({ role }) => role === 'testing');
  if (testing) await addTestingRebuild(builder, testing, release, options.tag);
  return builder.finish();
}
