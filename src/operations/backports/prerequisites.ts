// Finds the earlier changes that a conflicting cherry-pick needs.
import { readPatch } from '../../git/diff';
import { withoutHint } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { blameLines, not, readCommits, type Commit } from '../../git/log';
import type { FilePatch } from '../../git/patchParser';
import { LIMITS } from '../../placement/change/change';
import { kindOfPath } from '../../placement/change/paths';
import { findPresence } from '../../placement/presence/findPresence';
import { hasChange } from '../../placement/presence/presence';
import type { Snapshot } from '../../workflow/snapshot';

const MOST_PREREQUISITES = 5;
const MOST_BLAMED_LINES = 200;
const MOST_READ = 200;

function linesAroundChanges({ hunks }: FilePatch): number[] {
  const near = hunks.flatMap((hunk) =>
    hunk.filter(
      (line, i) => line.sign !== '+' && hunk.slice(Math.max(0, i - 1), i + 2).some(({ sign }) => sign !== ' '),
    ),
  );
  return near.slice(0, MOST_BLAMED_LINES).map(({ oldLine }) => oldLine);
}

/** The changes that `tip` lacks and that last touched the lines around the conflicts. Entries in a changelog are only neighbours. */
export async function missingPrerequisites(
  snapshot: Snapshot,
  git: Git,
  commit: Commit,
  tip: Oid,
  conflicts: string[],
): Promise<Commit[]> {
  const paths = conflicts.filter((path) => kindOfPath(path) !== 'changelog');
  const [parent] = commit.parents;
  if (!parent || !paths.length) return [];
  const touching = await readCommits(git, [parent, not(tip)], ['--no-merges', `--max-count=${MOST_READ}`], paths);
  const blamed = new Set<Oid>();
  for (const file of (await readPatch(git, { from: parent, to: commit.oid }, LIMITS).catch(withoutHint(undefined))) ??
    []) {
    const lines = paths.includes(file.oldPath) ? linesAroundChanges(file) : [];
    for (const oid of lines.length ? await blameLines(git, parent, file.oldPath, lines) : []) blamed.add(oid);
  }
  const exact = touching.filter(({ oid }) => blamed.has(oid));
  const missing: Commit[] = [];
  for (const each of (exact.length ? exact : touching).slice(0, MOST_PREREQUISITES))
    if (!hasChange(await findPresence(snapshot, git, each, tip))) missing.push(each);
  return missing;
}
