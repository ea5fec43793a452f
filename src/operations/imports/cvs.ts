import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { badInput, refusal } from '../../git/errors';
import { REMOTES, resolveRev, TAGS } from '../../git/refs';
import { programsFolder, stateFolder } from '../../git/repository';
import { listed } from '../../util/words';
import { CVS_REMOTE } from '../../workflow/branches/importBranches';
import type { Snapshot } from '../../workflow/snapshot';
import type { Plan } from '../plan/plan';
import { PlanBuilder } from '../plan/planBuilder';
import { runStep } from '../plan/steps';
import { addOutsideMerge } from './vendor';

export interface CvsSource {
  root: string;
  module: string;
}

const KEYS = { root: 'branchwise.cvsroot', module: 'branchwise.cvsmodule' };
export const CVS_TRUNK = `${CVS_REMOTE}/master`;

export const knownCvsSource = ({ config }: Snapshot): Partial<CvsSource> => ({
  root: config.get(KEYS.root),
  module: config.get(KEYS.module),
});

export async function requireCvsTools({ repository }: Snapshot, path = process.env.PATH ?? ''): Promise<void> {
  const folders = [await programsFolder(repository.git), ...path.split(delimiter)];
  const missing = ['git-cvsimport', 'cvs', 'cvsps'].filter(
    (name) => !folders.some((folder) => ['', '.exe'].some((end) => existsSync(join(folder, name + end)))),
  );
  if (!missing.length) return;
  const hint = 'On Debian or Ubuntu: sudo apt-get install git-cvs cvs cvsps. It must be version 2 of cvsps.';
  throw refusal(
    `Importing from CVS needs ${listed(missing)}, which ${missing.length > 1 ? 'are' : 'is'} not installed.`,
    hint,
  );
}

export async function planCvsImport(snapshot: Snapshot, { root, module }: CvsSource): Promise<Plan> {
  await requireCvsTools(snapshot);
  // git-cvsimport hands both on to other programs.
  if (!/^[\w:/][\w:/@.+~-]*$/.test(root))
    throw badInput(`"${root}" is not a CVSROOT.`, 'It looks like /var/cvs or :pserver:user@host:/var/cvs.');
  if (!/^\w[\w/.+-]*$/.test(module)) throw badInput(`"${module}" is not the name of a CVS module.`);
  const known = knownCvsSource(snapshot);
  const imported = snapshot.refs.remote.has(CVS_TRUNK);
  if (snapshot.config.remotes.includes(CVS_REMOTE) || (imported && known.module && known.module !== module))
    throw refusal(`The remote name "${CVS_REMOTE}" is taken by another source.`, 'Import into another repository.');
  const builder = new PlanBuilder(snapshot, `${imported ? 'Update' : 'Import'} ${module} from CVS`);
  // git-cvsimport cannot start in a repository that has other history, and it overwrites tags. It gets one of its own.
  const mirror = join(stateFolder(snapshot.repository), 'cvs', module.replaceAll('/', '+'));
  const namespace = `${REMOTES}${CVS_REMOTE}/`;
  const usable = existsSync(join(mirror, '.git')) && (await resolveRev(builder.git.at(mirror), REMOTES + CVS_TRUNK));
  if (!usable) await rm(mirror, { recursive: true, force: true });
  await mkdir(mirror, { recursive: true });
  // -i checks nothing out, -a takes the latest commits too, and -p -x stops cvsps from using a stale cache.
  builder.add(
    runStep(`Read the history of ${module} from CVS`, [
      'cvsimport',
      '-a',
      '-i',
      '-p',
      '-x',
      '-r',
      CVS_REMOTE,
      '-C',
      mirror,
      '-d',
      root,
      module,
    ]),
  );
  const refspecs = [`${namespace}*:${namespace}*`, `^${namespace}HEAD`, `+${TAGS}*:${TAGS}${CVS_REMOTE}/*`];
  const fetch = ['fetch', '--no-tags', '--no-prune', '--no-recurse-submodules', mirror, ...refspecs];
  builder.add(
    runStep(`Store its branches and tags under ${CVS_REMOTE}/`, fetch, { watch: [namespace, `${TAGS}${CVS_REMOTE}/`] }),
  );
  for (const [key, value] of [
    [KEYS.root, root],
    [KEYS.module, module],
  ] as const) {
    if (snapshot.config.get(key) !== value)
      builder.add(runStep(`Remember ${value} for updates`, ['config', '--local', key, value]));
  }
  return builder.finish();
}

export async function planCvsMerge(snapshot: Snapshot, into: string): Promise<Plan> {
  const oid = snapshot.refs.remote.get(CVS_TRUNK);
  if (!oid)
    throw refusal('Nothing has been imported from CVS.', 'Check the CVSROOT and the module.').offering('importSource');
  const builder = new PlanBuilder(snapshot, `Merge ${CVS_TRUNK} into ${into}`);
  await addOutsideMerge(
    builder,
    { label: CVS_TRUNK, rev: oid, oid, message: `Merge remote-tracking branch '${CVS_TRUNK}'` },
    into,
  );
  return builder.finish(`${into} has everything from CVS.`);
}
