// A copy of the commit that was adapted for a branch in between often fits the target as it is.
import { goOnWith } from '../../git/caught';
import { changedFiles } from '../../git/diff';
import type { Git, Oid } from '../../git/git';
import { not, readCommit, searchMessages, type Commit } from '../../git/log';
import { mergerFor } from '../../git/merger';
import { shortOid } from '../../git/refs';
import { ABSENT, type IndexEntry } from '../../git/staging';
import { pickedFrom, textsNaming } from '../../workflow/copies/claims';
import { mentionsRevert } from '../../workflow/commits/reverts';
import { findCopies } from '../../workflow/copies/findCopies';
import { isAdapted } from '../../workflow/copies/recogniser';
import { mainline, type Layout } from '../../workflow/layout';
import type { AdaptedCopy, ConflictedMerge, Suggestion } from './proposal';

const MOST_BRANCHES = 3;

export interface BranchAt {
  name: string;
  tip: Oid;
}

const entryOf = (mode: string, oid: string): IndexEntry | undefined => (mode === ABSENT ? undefined : { mode, oid });

/** The branches between a target and the mainline, the nearest first. */
export function branchesBetween(layout: Layout, target: string): BranchAt[] {
  const names = layout.integration.map(({ name }) => name);
  const [from, to] = [names.indexOf(target), names.indexOf(mainline(layout)?.name ?? '')];
  const between = from < 0 ? [] : layout.integration.slice(from + 1, Math.max(0, to));
  return between.slice(0, MOST_BRANCHES).map(({ name, latest }) => ({ name, tip: latest }));
}

export async function findAdaptedCopies(git: Git, commit: Commit, branches: BranchAt[]): Promise<AdaptedCopy[]> {
  // An adapted copy has another patch, so its message must tie it to the commit.
  const texts = textsNaming(commit);
  const copyOn = async ({ name, tip }: BranchAt): Promise<AdaptedCopy[]> => {
    const mentions = await searchMessages(git, [tip, not(commit.oid)], texts);
    // Comparing patches takes far longer, so it is left for the cases that a trailer does not settle.
    const named = mentions.find((each) => pickedFrom(each).some((id) => commit.oid.startsWith(id)));
    if (named && !mentions.some(mentionsRevert)) return [{ commit: named, branch: name, isSure: true }];
    const [copy] = mentions.length ? await findCopies(git, commit, tip).catch(goOnWith([])) : [];
    if (!copy || copy.oid === commit.oid) return [];
    return [{ commit: await readCommit(git, copy.oid), branch: name, isSure: !isAdapted(copy) }];
  };
  return (await Promise.all(branches.map(copyOn))).flat();
}

/** For the files in which picking the nearest copy has no conflict. */
export async function proposeFromCopy(merge: ConflictedMerge): Promise<Suggestion[]> {
  const { git, copies = [], conflicts, target, tree } = merge;
  for (const { commit, branch, isSure } of copies) {
    const trial = await mergerFor(merge).pick(commit, target.oid);
    const settled = [...conflicts.keys()].filter((path) => !trial.stages.has(path));
    if (!settled.length || trial.driven.length) continue;
    const differing = await changedFiles(git, { from: tree, to: trial.tree });
    const isClean = !trial.conflicts.length;
    // The adapting may have reached into files that do not conflict here. They come with the first one that does.
    const others = differing
      .filter(({ path }) => isClean && !conflicts.has(path))
      .map(({ path, mode, oid, oldMode, oldOid }) => ({
        path,
        entry: entryOf(mode, oid),
        before: entryOf(oldMode, oldOid),
      }));
    const why = `The change was adapted for ${branch} in ${shortOid(commit.oid)}, and that fits ${isClean ? `${target.name} as it is` : 'this file'}.`;
    const misfit = isClean ? undefined : 'It does not fit all the other files.';
    const check = isSure ? misfit : 'Only its title says that it is the same change.';
    return settled.map((path, i): Suggestion => {
      const change = differing.find((each) => each.path === path);
      const stages = conflicts.get(path);
      const entry = change ? entryOf(change.mode, change.oid) : (stages?.[2] ?? stages?.[3]);
      return { path, kind: 'copy', why, check, copy: commit, files: [{ path, entry }, ...(i ? [] : others)] };
    });
  }
  return [];
}
