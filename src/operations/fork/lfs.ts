// A fork has a Git LFS store of its own, which a push of upstream's commits does not fill.
import { inPortions } from '../../git/commandLine';
import type { Oid } from '../../git/git';
import { isLfsInstalled, lfsObjectsOf, usesLfs, type LfsObject } from '../../git/lfs';
import { listCommits, not } from '../../git/log';
import { pathsOf } from '../../util/lists';
import { count } from '../../util/words';
import type { Step } from '../plan/plan';
import type { PlanBuilder } from '../plan/planBuilder';
import { runStep } from '../plan/steps';

function transferSteps(objects: LfsObject[], upstream: string, fork: string): Step[] {
  const what = count(objects.length, 'Git LFS object');
  // Without a list of paths, git-lfs fetches every object of each commit. In the list, other characters have meanings.
  const paths = [...new Set(pathsOf(objects))];
  const include = paths.every((path) => /^\w[\w./-]*$/.test(path)) ? paths.join(',') : '';
  const commits = new Set(objects.map(({ commit }) => commit));
  return [
    runStep(`Fetch ${what} from ${upstream}`, [
      'lfs',
      'fetch',
      `--include=${include}`,
      '--exclude=',
      '--',
      upstream,
      ...commits,
    ]),
    runStep(`Upload ${what} to ${fork}`, ['lfs', 'push', '--object-id', '--', fork, ...objects.map(({ id }) => id)]),
  ];
}

/** Puts steps at the start of the plan that copy the objects of upstream's `tips` to the fork. */
export async function addLfsTransfer(
  builder: PlanBuilder,
  { upstream, fork }: { upstream: string; fork: string },
  tips: Oid[],
): Promise<void> {
  const { git, snapshot } = builder;
  const published = [...snapshot.refs.remote]
    .filter(([name]) => name.startsWith(`${fork}/`))
    .map(([, oid]) => not(oid));
  const lines = tips.length ? await listCommits(git, [...tips, ...published], ['--parents']) : [];
  const commits = lines.map((line) => line.split(' '));
  // Looking through a whole tree is slow, so the hundreds of tags that lie below a branch are left out.
  const parents = new Set(commits.flatMap((ids) => ids.slice(1)));
  const oids = commits.map(([oid = '']) => oid);
  const newest = oids.filter((oid) => !parents.has(oid));
  let isUsed = false;
  for (const some of inPortions(newest)) isUsed ||= await usesLfs(git, some);
  const objects = isUsed ? await lfsObjectsOf(git, oids) : [];
  if (!objects.length) return;
  if (!(await isLfsInstalled(git))) {
    builder.warn(
      `git-lfs is not installed, so ${fork} gets the commits without their ${count(objects.length, 'Git LFS object')}. Install it first to bring them along.`,
    );
    return;
  }
  const steps = inPortions(objects, ({ id, path }) => [id, path]).flatMap((some) =>
    transferSteps(some, upstream, fork),
  );
  builder.plan.steps.unshift(...steps);
}
