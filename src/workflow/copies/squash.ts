import { changedFiles, patchIds } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { mergeBase, not, readCommits, type Commit } from '../../git/log';
import { idsOf } from '../../util/lists';
import { commitsTouching, MOST_COMPARED } from './findCopies';

/** The commits of `target` that `to` lacks and that touch its files, by patch id. */
async function patchesOn(git: Git, target: Oid, from: Oid, to: Oid): Promise<Map<string, Oid>> {
  const paths = (await changedFiles(git, { from, to })).map(({ path }) => path);
  const commits = await commitsTouching(git, target, to, paths, MOST_COMPARED);
  const ids = await patchIds(git, idsOf(commits));
  return new Map([...ids].map(([oid, id]) => [id, oid]));
}

/** A commit on `target` that holds some of `source`'s unmerged commits squashed together. */
export async function findSquashOf(
  git: Git,
  source: Oid,
  target: Oid,
  sourceName: string,
): Promise<Commit | undefined> {
  const base = await mergeBase(git, source, target);
  if (!base) return undefined;
  const waiting = await readCommits(git, [source, not(target)], ['--first-parent', '--max-count=40']);
  const own = await readCommits(
    git,
    [target, not(source)],
    ['--first-parent', '--no-merges', `--max-count=${MOST_COMPARED}`],
  );
  const waitingSince = waiting.at(-1)?.time ?? Infinity;
  const named = own.find(
    ({ subject, body, time }) =>
      waiting.some(({ oid }) => body.includes(`\ncommit ${oid}`) || body.startsWith(`commit ${oid}`)) ||
      (/^merge\b/i.test(subject) && subject.split(/[\s'"`]+/).includes(sourceName) && time >= waitingSince),
  );
  if (named) return named;
  // A match for the oldest commit alone is a cherry-pick.
  const prefixes = waiting.slice(0, -1).map(({ oid }) => `${oid} ${base}`);
  const ranges = new Set((await patchIds(git, prefixes)).values());
  const patches = await patchesOn(git, target, base, source);
  return own.find(({ oid }) => [...ranges].some((id) => patches.get(id) === oid));
}
