import { memoize } from 'es-toolkit/function';
import { isKind, NOT_DOWNLOADED } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { namesAt, pathsIn, readBlobs } from '../../git/objects';
import type { GitObject } from '../../git/openObjects';
import { required } from '../../util/required';
import { listed } from '../../util/words';
import type { Change } from '../change/change';
import { findChangedLines, normalise, type ChangedLines } from './changedLines';
import { FileText } from './fileText';
import { missingName } from './newNames';
import { OlderBranch } from './olderBranch';

/** The share of a change's places that a branch must have. */
const ENOUGH = 0.5;
const FEW_FILES = 3;
/** A line this short may be in the older branch by chance. */
const SHORT_LINE = 8;

export interface Evidence {
  path: string;
  /** In the changed file, from 1. */
  line: number;
  /** The file before the change, and the lines in it that were recognised. */
  oldPath: string;
  oldLines: number[];
  /** What the older branch calls the file, when that differs. */
  renamedFrom?: string;
}

/** Whether one older branch has the code that a change repairs. */
export interface BranchReach {
  branch: string;
  state: 'has' | 'differs' | 'lacks' | 'unknown';
  why: string;
  /** Where it has the code: the share of the places that the change touches. */
  share?: number;
  evidence?: Evidence;
}

export interface ReachOptions {
  partialClone: boolean;
  /** Also look for names that the older branch lacks, which costs more. */
  names: boolean;
}

export async function measureReach(
  git: Git,
  change: Change,
  branches: { name: string; tip: Oid }[],
  options: ReachOptions,
): Promise<BranchReach[]> {
  const changedLines = findChangedLines(change.files);
  const all = (state: BranchReach['state'], why: string): BranchReach[] =>
    branches.map(({ name }) => ({ branch: name, state, why }));
  if (!branches.length || !changedLines.length) return all('lacks', 'The change touches no existing lines.');
  const paths = [...new Set(changedLines.map(({ file }) => file.oldPath))];
  const parent = change.source.from;
  const names = [parent, ...branches.map(({ tip }) => tip)].flatMap((commit) => namesAt(commit, paths));
  try {
    const blobs = await readBlobs(git, names);
    const textOf = memoize((blob: GitObject) => new FileText(blob.content.toString()), {
      getCacheKey: ({ oid }) => oid,
    });
    const versionAt = (commit: Oid): Map<string, FileText> =>
      new Map(
        paths.flatMap((path) => {
          const blob = blobs.get(`${commit}:${path}`);
          return blob ? [[path, textOf(blob)]] : [];
        }),
      );
    const newer = versionAt(parent);
    return await Promise.all(
      branches.map(async ({ name, tip }) => {
        const older = new OlderBranch(git, tip, parent);
        return {
          branch: name,
          ...(await presenceIn(name, older, change, changedLines, newer, versionAt(tip), options)),
        };
      }),
    );
  } catch (error) {
    if (isKind(error, 'not-downloaded')) return all('unknown', NOT_DOWNLOADED);
    throw error;
  }
}

async function presenceIn(
  name: string,
  branch: OlderBranch,
  change: Change,
  changedLines: ChangedLines[],
  newer: Map<string, FileText>,
  older: Map<string, FileText>,
  options: ReachOptions,
): Promise<Omit<BranchReach, 'branch'>> {
  const absent = new Map([...newer].filter(([path]) => !older.has(path)));
  if (options.partialClone && absent.size && (await pathsIn(branch.git, branch.tip, [...absent.keys()])).length) {
    return { state: 'unknown', why: NOT_DOWNLOADED };
  }
  const renamed = absent.size ? await branch.findRenamed(absent) : new Map<string, { path: string; text: FileText }>();
  for (const [path, { text }] of renamed) older.set(path, text);
  if (!older.size) return { state: 'lacks', why: `${name} does not have ${listed([...absent.keys()], 3)}.` };

  const found = changedLines.map((changed) =>
    locate(changed, older.get(changed.file.oldPath), newer.get(changed.file.oldPath)),
  );
  const mean = (some: Located[]): number => some.reduce((sum, each) => sum + each.share, 0) / some.length;
  const share = mean(found);
  // A fix of a few files needs all of them. A sweep over many is worth having in part.
  const lacksWholeFile =
    newer.size <= FEW_FILES &&
    [...newer.keys()].some((path) => !mean(found.filter(({ changed }) => changed.file.oldPath === path)));
  // Exactly half is a tie, such as an addition between old lines and new ones.
  if (share <= ENOUGH || lacksWholeFile) return { state: 'differs', why: `The changed lines are not in ${name}.` };

  const lacking =
    options.names &&
    (await missingName(
      branch,
      change.files,
      [...older.values()].map(({ raw }) => raw),
    ));
  if (lacking) return { state: 'lacks', why: `The change uses ${lacking}, which ${name} does not have.` };
  const best = found.find((each) => each.share === 1) ?? found.find((each) => each.share > 0);
  const { changed, oldLines } = required(best, 'a recognised line');
  const { path, oldPath } = changed.file;
  const renamedFrom = renamed.get(oldPath)?.path;
  const subject = changed.replaces ? 'changed lines' : 'lines around the change';
  const why = `${share === 1 ? 'The' : 'Most of the'} ${subject} are the same in ${name}${renamedFrom ? ` (in ${renamedFrom})` : ''}.`;
  return {
    state: 'has',
    why,
    share,
    evidence: { path, line: changed.at, oldPath, oldLines, renamedFrom },
  };
}

interface Located {
  changed: ChangedLines;
  oldLines: number[];
  share: number;
}

function locate(changed: ChangedLines, older?: FileText, newer?: FileText): Located {
  const gained = changed.added.map(normalise).filter((line) => line.length > SHORT_LINE);
  // The older branch has what the change adds, so it never had the fault or has been fixed.
  if (!older || !newer || (gained.length && gained.every((line) => older.count(line) > newer.count(line)))) {
    return { changed, oldLines: [], share: 0 };
  }
  const oldLines = changed.lines.map(({ oldLine }) => oldLine).filter((line) => older.has(newer, line));
  return { changed, oldLines, share: oldLines.length / changed.lines.length };
}
