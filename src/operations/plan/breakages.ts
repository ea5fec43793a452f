// Says what a pick or a merge would break although it has no conflict there.
import { posix } from 'node:path';
import { withEntriesMoved } from '../../conflicts/proposals/movedEntries';
import { goOnWith } from '../../git/caught';
import type { Git, Oid } from '../../git/git';
import { mergeBase } from '../../git/log';
import type { Break, ResultTrees } from '../../placement/breaks/break';
import { causeOf } from '../../placement/breaks/cause';
import { findBreaks } from '../../placement/breaks/findBreaks';
import { cached } from '../../util/memoryCache';
import type { Breakage, Needs } from './plan';

const MOST = { shown: 8, traced: 4 };

/** A phrase that follows the name of the change. */
export function describeBreak({ kind, name, path }: Break): string {
  const file = posix.basename(path);
  return {
    name: `leaves a use of ${name}, which is not defined there`,
    import: `leaves a use of ${name} in ${file}, without its import`,
    file: `leaves an import of ${name}, which is not there`,
    module: `imports ${name}, which the branch’s ${file} does not have`,
    arguments: `leaves a call of ${name} that does not fit the branch’s version of it`,
    removed: `removes ${name}, which ${file} still uses on the branch`,
    flaw: `leaves a ${file} that ${name}`,
    entry: `files its entry in ${file} under “${name.replace(/^#+ /, '')}”, which is released`,
  }[kind];
}

/** `before` is where the source's own history starts to count: its parent for a pick, and itself for a merge. */
export async function explainBreaks(
  git: Git,
  breaks: Break[],
  { before, ...commits }: Record<'base' | 'before' | 'changed' | 'target', Oid>,
): Promise<Breakage[]> {
  const breakages: Breakage[] = [];
  for (const [i, found] of breaks.slice(0, MOST.shown).entries()) {
    const isEntry = found.kind === 'entry';
    const sides: [Oid, Oid] = isEntry ? [commits.target, before] : [before, commits.target];
    const cause = i < MOST.traced ? await causeOf(git, found, sides).catch(goOnWith(undefined)) : undefined;
    breakages.push({
      what: describeBreak(found),
      see: cause && { oid: cause.oid, subject: cause.subject },
      isMovable: isEntry && !!(await withEntriesMoved(git, found.path, commits)),
    });
  }
  return breakages;
}

/** `conflicts` are left to their proposals. A partial clone must not fetch files for this. */
export function needsOfMerge({ git: online, ...trees }: ResultTrees, conflicts: string[]): Promise<Needs | undefined> {
  const { target, source, result } = trees;
  const git = online.with({ online: false });
  return cached(`breaks ${target} ${source} ${result}`, async () => {
    const found = await findBreaks({ git, ...trees }, conflicts);
    const base = found.length ? await mergeBase(git, target, source) : undefined;
    if (!base) return undefined;
    const breaks = await explainBreaks(git, found, { base, before: source, changed: source, target });
    return { lacking: [], breaks, earlier: [] };
  }).catch(goOnWith(undefined));
}
