// Looks for one commit's copies on a branch. placement/presence decides by the files whether they still count.
import { goOnWith } from '../../git/caught';
import { readPatches } from '../../git/commitPatches';
import type { DiffLimits } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { isAncestor, isMerge, not, readCommits, searchMessages, type Commit } from '../../git/log';
import { requireCommit } from '../../git/refs';
import { MB } from '../../util/bytes';
import { cached } from '../../util/memoryCache';
import { REVERT_WORDS, revertedCommits } from '../commits/reverts';
import { pickedFrom, textsNaming } from './claims';
import { fingerprintOf } from './fingerprint';
import { CopyRecogniser, isAdapted, namesOf, type Copy } from './recogniser';

export const MOST_COMPARED = 300;
const MOST_SEARCHED = 2000;
const MOST_PATHS = 50;
const LIMITS: DiffLimits = { files: 1000, bytes: MB, fileBytes: 4 * MB };

/** The latest commits of `target` that `other` lacks and that touch any of the paths. Reverted ones do not count. */
export async function commitsTouching(
  git: Git,
  target: Oid,
  other: Oid,
  paths: string[],
  most: number,
): Promise<Commit[]> {
  if (!paths.length) return [];
  const options = ['--no-merges', '--full-history', `--max-count=${most}`];
  const commits = await readCommits(git, [target, not(other)], options, paths.slice(0, MOST_PATHS));
  const reverted = revertedCommits(commits);
  return commits.filter(({ oid }) => !reverted.includes(oid));
}

/** The commit itself, or what looks like a copy of it, on `target`. The surest comes first. */
export function findCopies(git: Git, commit: Commit, target: Oid): Promise<Copy[]> {
  return cached(`copies ${commit.oid} ${target} ${git.options.online}`, async (): Promise<Copy[]> => {
    if (await isAncestor(git, commit.oid, target)) return [{ how: 'contained', oid: commit.oid }];
    for (const origin of pickedFrom(commit)) {
      if (await isAncestor(git, origin, target).catch(goOnWith(false)))
        return [{ how: 'trailer', oid: await requireCommit(git, origin) }];
    }
    const recogniser = await recogniserFor(git, commit, target);
    const copies = recogniser.copiesOf({ commit });
    if (!copies.some(isAdapted)) return copies;
    return recogniser.copiesOf({ commit, hasNamesake: await hasNamesake(git, commit, target) });
  });
}

/** Knows the commits of `target` that touch the same files, or whose message mentions the commit. */
async function recogniserFor(git: Git, commit: Commit, target: Oid): Promise<CopyRecogniser> {
  const texts = [...textsNaming(commit), ...REVERT_WORDS];
  const [own, mentions] = await Promise.all([
    readPatches(git, [commit], LIMITS),
    searchMessages(git, [target, not(commit.oid)], texts, [`--max-count=${MOST_SEARCHED}`]),
  ]);
  const touching = await commitsTouching(git, target, commit.oid, own.get(commit.oid)?.paths ?? [], MOST_COMPARED);
  const namesakes = mentions.filter((other) => !isMerge(other) && sharesName(commit, other));
  const patches = await readPatches(git, withoutRepeats([...touching, ...namesakes.slice(0, MOST_COMPARED)]), LIMITS);
  const fingerprints = new Map([...own, ...patches].map(([oid, patch]) => [oid, fingerprintOf(patch)]));
  const candidates = withoutRepeats([...mentions, ...touching]).sort((a, b) => b.time - a.time);
  return new CopyRecogniser(candidates, fingerprints);
}

async function hasNamesake(git: Git, commit: Commit, target: Oid): Promise<boolean> {
  const earlier = await searchMessages(git, [...commit.parents.slice(0, 1), not(target)], textsNaming(commit));
  return earlier.some((other) => sharesName(commit, other));
}

const sharesName = (a: Commit, b: Commit): boolean => namesOf(a).some((name) => namesOf(b).includes(name));

const withoutRepeats = (commits: Commit[]): Commit[] => [...new Map(commits.map((each) => [each.oid, each])).values()];
