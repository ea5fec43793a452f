import { basename, dirname } from 'node:path';
import { nothingToDo, refusal } from '../../git/errors';
import { CVS_TRUNK, knownCvsSource, planCvsImport, planCvsMerge, requireCvsTools } from '../../operations/imports/cvs';
import { branchForFolder, localChanges, planImport, planTie } from '../../operations/imports/vendor';
import { importBranches, vendorBranches } from '../../operations/imports/vendorBranches';
import { requireNewBranch } from '../../operations/plan/newBranch';
import { slugOf } from '../../operations/pullRequests/branchNames';
import { requireNewTag } from '../../operations/releases/tag';
import { mainline } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { App } from '../app';
import { ask, pickOne, pickPaths } from '../common/questions';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { showChanges } from '../views/commits';
import { prepare, previewAndRun } from './perform';

function mainName(snapshot: Snapshot): string {
  const name = mainline(snapshot)?.name;
  if (name) return name;
  throw refusal('There is no branch to merge into.', 'Make a first commit.').offering('commit');
}

export const outsideSources = (snapshot: Snapshot, vendors = importBranches(snapshot)): string[] => [
  ...vendors,
  ...(snapshot.refs.remote.has(CVS_TRUNK) ? [CVS_TRUNK] : []),
];

function newBranchName(snapshot: Snapshot, folder: string): string {
  if (!importBranches(snapshot).length) return 'vendor';
  return `vendor-${slugOf(basename(folder).replace(/[-_]?v?\d[\w.]*$/, ''))}`;
}

async function importFolder(app: App, repo: OpenRepository, snapshot: Snapshot, into: string): Promise<unknown> {
  const [folder] = (await pickPaths('The unpacked source', dirname(repo.root), 'folder')) as [string];
  const branch = await ask(
    'Import a snapshot',
    'The vendor branch, which holds the source exactly as delivered',
    (await branchForFolder(snapshot, folder)) ?? newBranchName(snapshot, folder),
    { check: (name) => snapshot.branches.has(name) || requireNewBranch(snapshot, name) },
  );
  const tag = await ask(
    'Import a snapshot',
    'A tag for this snapshot',
    `${branch}-${/\d[\w.]*$/.exec(basename(folder))?.[0] ?? ''}`,
    { check: (name) => requireNewTag(snapshot, name) },
  );
  if (snapshot.branches.has(branch))
    return previewAndRun(app, repo, () => planImport(snapshot, { folder, branch, tag, into }));
  const prefix = await ask(
    'Import a snapshot',
    'The folder of this repository that it goes into. Leave empty for the top.',
    '',
    { mayBeEmpty: true },
  );
  const tie = await pickOne(`Does ${into} have this source already?`, [
    { label: 'No, add its files', value: false },
    { label: 'Yes, perhaps with changes of ours', description: 'only ties the histories together', value: true },
  ]);
  return previewAndRun(app, repo, () => planImport(snapshot, { folder, branch, tag, into, prefix, tie }));
}

async function importCvs(app: App, repo: OpenRepository, snapshot: Snapshot, into: string): Promise<unknown> {
  await requireCvsTools(snapshot);
  const known = knownCvsSource(snapshot);
  const root = await ask('Import from CVS', 'The CVSROOT, such as :pserver:user@host:/var/cvs', known.root);
  const module = await ask('Import from CVS', 'The module', known.module);
  const merge = (): Promise<unknown> =>
    app.guard(async () => previewAndRun(app, repo, async () => planCvsMerge(await prepare(repo), into)));
  return previewAndRun(app, repo, () => planCvsImport(snapshot, { root, module }), { [`Merge into ${into}…`]: merge });
}

async function tieHistories(app: App, repo: OpenRepository, snapshot: Snapshot, into: string): Promise<unknown> {
  const rev = await ask(
    `Tie another history to ${into}`,
    `The branch, tag or commit that ${into} was copied from`,
    outsideSources(snapshot)[0],
  );
  return previewAndRun(app, repo, () => planTie(snapshot, rev, into));
}

export async function importSource({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  const into = target.into ?? mainName(snapshot);
  const imported = snapshot.refs.remote.has(CVS_TRUNK);
  const mergeCvs = (): Promise<unknown> => previewAndRun(app, repo, () => planCvsMerge(snapshot, into));
  const way = await pickOne<typeof importFolder>('Import from an outside source', [
    {
      label: 'A folder, as the next vendor snapshot…',
      description: `tags it and merges it into ${into}`,
      icon: 'folder',
      value: importFolder,
    },
    {
      label: imported ? 'Update from CVS…' : 'A CVS module…',
      description: 'with its history, into the remote cvs',
      icon: 'database',
      value: importCvs,
    },
    ...(imported ? [{ label: `Merge ${CVS_TRUNK} into ${into}…`, icon: 'git-merge', value: mergeCvs }] : []),
    {
      label: 'Tie an unrelated history to this one…',
      description: 'an “ours” merge, which changes no file',
      icon: 'link',
      value: tieHistories,
    },
  ]);
  await way(app, repo, snapshot, into);
}

export async function showVendorChanges({ repo, target }: Invocation): Promise<void> {
  const snapshot = await repo.fresh();
  const sources = outsideSources(snapshot, await vendorBranches(snapshot));
  const [first] = sources;
  if (!first) throw nothingToDo('Nothing has been imported from an outside source.');
  const vendor =
    target.branch ??
    (sources.length > 1
      ? await pickOne(
          'Compare with which source?',
          sources.map((value) => ({ label: value, value })),
        )
      : first);
  const into = target.into ?? mainName(snapshot);
  const files = await localChanges(snapshot, vendor, into);
  if (!files.length) throw nothingToDo(`${into} has the source of ${vendor} unchanged.`);
  await showChanges(repo, `Local changes: ${vendor} ↔ ${into}`, files);
}
