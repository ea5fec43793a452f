// Snapshots of somebody else's source, kept on a branch of their own so that updates merge.
import { realpathSync, statSync } from 'node:fs';
import { changedFiles, type FileChange } from '../../git/diff';
import { badInput, nothingToDo, refusal } from '../../git/errors';
import type { Oid } from '../../git/git';
import { mergeBase } from '../../git/log';
import { commitTree, listFiles, treeOf } from '../../git/objects';
import { HEADS, requireCommit } from '../../git/refs';
import { folderTree } from '../../git/staging';
import { filesAt } from '../../uncommitted/saved';
import { pathsOf } from '../../util/lists';
import { count, listed } from '../../util/words';
import { tipOf } from '../../workflow/branches/branches';
import { importKey } from '../../workflow/branches/importBranches';
import { requireIntegrationBranch, type Snapshot } from '../../workflow/snapshot';
import { reachesShallowEnd, requireWholeHistory } from '../engine/shallow';
import { addMerge } from '../plan/addMerge';
import type { Plan } from '../plan/plan';
import { PlanBuilder, type Source } from '../plan/planBuilder';
import { refStep } from '../plan/steps';
import { addTag } from '../releases/tag';
import { importMessage, sharedFiles, vendorBranches, vendorFolder } from './vendorBranches';

export interface ImportOptions {
  folder: string;
  branch: string;
  tag: string;
  into: string;
  /** For a first import: the folder in this repository that the files go into. */
  prefix?: string;
  /** For a first import: `into` already has this version, perhaps changed. */
  tie?: boolean;
}

export async function addOutsideMerge(builder: PlanBuilder, source: Source, into: string, tie = false): Promise<void> {
  const unrelated = !(await mergeBase(builder.git, source.oid, (await builder.source(into)).oid));
  // In a shallow clone, a later import only seems to be unrelated.
  if (unrelated && !tie && (await reachesShallowEnd(builder.snapshot.repository, source.oid)))
    requireWholeHistory(builder.snapshot.repository, `whether ${source.label} was merged before`);
  await addMerge(builder, source, into, { ours: tie, allowUnrelated: unrelated });
}

/** Two libraries may both have a README and a licence, so a few files in common do not make one the next of the other. */
const isSameSource = (shared: number, filesBefore: number): boolean => shared * 2 > filesBefore;

/** The vendor branch whose last snapshot the folder follows, by the names of their files. */
export async function branchForFolder(snapshot: Snapshot, folder: string): Promise<string | undefined> {
  for (const branch of await vendorBranches(snapshot)) {
    const prefix = await vendorFolder(snapshot, branch, folder);
    const paths = await listFiles(snapshot.repository.git, await commitNamed(snapshot, branch));
    if (isSameSource(sharedFiles(paths, prefix, folder), paths.length)) return branch;
  }
  return undefined;
}

async function warnAboutDeletions(
  builder: PlanBuilder,
  change: { from: Oid; to: Oid },
  { branch, into, place }: { branch: string; into: string; place: string },
): Promise<void> {
  const deleted = (await changedFiles(builder.git, change)).filter(({ status }) => status === 'D');
  if (!deleted.length) return;
  const names = listed(pathsOf(deleted));
  const deletions = `It deletes ${count(deleted.length, 'file')} of the last snapshot from ${place} on ${into}: ${names}.`;
  const before = (await listFiles(builder.git, change.from)).length;
  const shared = before - deleted.length;
  if (isSameSource(shared, before)) return builder.warn(deletions);
  const facts = `This snapshot shares ${shared ? `only ${count(shared, 'file')}` : 'no file'} with the last one on ${branch}. ${deletions} Another library needs a vendor branch of its own.`;
  builder.warn(facts);
  builder.plan.confirmation = { question: `Replace what ${branch} holds?`, facts, button: 'Replace' };
}

export async function planImport(
  snapshot: Snapshot,
  { folder, branch, tag, into, tie, ...options }: ImportOptions,
): Promise<Plan> {
  const { config, repository } = snapshot;
  requireIntegrationBranch(snapshot, into);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw badInput(`${folder} is not a folder.`, 'Unpack the source first.');
  const exists = snapshot.branches.has(branch);
  if (exists && !(await vendorBranches(snapshot)).includes(branch))
    throw refusal(
      `${branch} is not a vendor branch: an import would replace all its files.`,
      'Choose a new name.',
    ).offering('retry');
  const prefix = (exists ? await vendorFolder(snapshot, branch, folder) : (options.prefix ?? ''))
    .split(/[\\/]/)
    .filter((part) => part && part !== '.')
    .join('/');
  if (/(^|\/)(\.\.|\.git)(\/|$)/i.test(prefix)) throw badInput(`"${prefix}" is not a folder inside the repository.`);

  const builder = new PlanBuilder(snapshot, `Import ${tag} on ${branch}`);
  const parent = exists ? await builder.target(branch) : undefined;
  const files = await filesAt(realpathSync(folder), '.', (name) => name.toLowerCase() !== '.git');
  if (!files.length) throw badInput(`${folder} has no files.`, 'Unpack the source first.');
  const tree = await folderTree(builder.git, repository.gitDir, folder, files, prefix);
  if (parent && tree === (await treeOf(builder.git, parent)))
    throw nothingToDo(`${branch} already has exactly these files.`);
  const oid = await commitTree(builder.git, tree, parent ? [parent] : [], importMessage(tag, prefix), {
    sign: config.isTrue('commit.gpgsign'),
  });
  const place = prefix ? `${prefix}/` : 'the top folder';
  const sentence = `Record the files of ${folder} on ${branch}, in ${place}`;
  if (parent) await warnAboutDeletions(builder, { from: parent, to: tree }, { branch, into, place });
  if (exists) builder.move(sentence, branch, oid);
  else await builder.create(branch, { label: folder, oid });
  // The warning and the sidebar know a vendor branch by this key.
  builder.plan.steps.splice(
    -1,
    1,
    refStep(sentence, HEADS + branch, oid, { config: [[importKey(branch), prefix || '.']] }),
  );
  await addTag(builder, tag, { label: branch, rev: oid });
  await addOutsideMerge(builder, await builder.source(branch), into, tie);
  return builder.finish();
}

/** Makes `rev` an ancestor of `into` without changing a file, so that later merges bring only what is new. */
export async function planTie(snapshot: Snapshot, rev: string, into: string): Promise<Plan> {
  const builder = new PlanBuilder(snapshot, `Tie the history of ${rev} to ${into}`);
  const oid = await commitNamed(snapshot, rev);
  builder.warn(
    `${into} keeps its files as they are. Whatever ${rev} has that ${into} lacks will count as deliberately left out.`,
  );
  await addOutsideMerge(builder, { label: rev, rev: oid, oid, message: `Merge the history of '${rev}'` }, into, true);
  return builder.finish(`${into} already has the history of ${rev}.`);
}

/** How `branch` differs from the vendor snapshot that it last merged, within the vendor's folder. */
export async function localChanges(snapshot: Snapshot, vendor: string, branch: string): Promise<FileChange[]> {
  const { git } = snapshot.repository;
  const to = requireIntegrationBranch(snapshot, branch).tip;
  const from = await mergeBase(git, await commitNamed(snapshot, vendor), to);
  if (!from)
    throw refusal(`${vendor} has never been merged into ${branch}.`, 'Tie the two histories together first.').offering({
      action: 'importSource',
      into: branch,
    });
  const prefix = snapshot.branches.has(vendor) ? await vendorFolder(snapshot, vendor) : '.';
  return (await changedFiles(git, { from, to }, true)).filter(
    ({ oldPath }) => prefix === '.' || oldPath.startsWith(`${prefix}/`),
  );
}

/** Also finds a branch that exists only on a remote. */
async function commitNamed({ branches, repository }: Snapshot, name: string): Promise<Oid> {
  const branch = branches.get(name);
  return branch ? tipOf(branch) : requireCommit(repository.git, name);
}
