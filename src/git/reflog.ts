import { memoize } from 'es-toolkit/function';
import type { Git, Oid } from './git';
import { HEADS, REFLOG_ACTION } from './refs';
import { FATAL } from './simpleGit';
import { readStateFile, refsAreFiles } from './state';

const MOST_MOVES = 2000;

export interface ReflogEntry {
  oid: Oid;
  /** The ref whose log holds the entry. */
  ref: string;
  time: number;
  /** Such as `commit: subject`. Git does not translate these. */
  action: string;
}

/** Newest first. */
export async function readReflog(git: Git, refs: string[], limit: number): Promise<ReflogEntry[]> {
  if (!refs.length) return [];
  const args = ['log', '--walk-reflogs', '-z', '--date=unix', '--format=%H %gD %gs', `--max-count=${limit}`];
  const records = await git.records([...args, ...refs, '--'], { ok: [0, FATAL] });
  return records.flatMap((record) => {
    const [, oid, ref = '', time, action = ''] = /^(\w+) (\S+)@\{(\d+)\} (.*)$/s.exec(record) ?? [];
    return oid ? [{ oid, ref, time: Number(time), action }] : [];
  });
}

/** Tells whether Branchwise moved one of the branches to a commit. Where reflogs are files, that takes no process. */
export async function movedByBranchwise(
  git: Git,
  commonDir: string,
  branches: readonly string[],
): Promise<(branch: string, oid: Oid) => boolean> {
  if (!refsAreFiles(commonDir)) {
    const refs = branches.map((branch) => HEADS + branch);
    const moves = (await readReflog(git, refs, MOST_MOVES)).filter(({ action }) => action.startsWith(REFLOG_ACTION));
    return (_branch, oid) => moves.some((move) => move.oid === oid);
  }
  const ownMoves = memoize((branch: string) => {
    const lines = readStateFile(commonDir, `logs/${HEADS}${branch}`)?.split('\n') ?? [];
    return lines.filter((line) => line.includes(`\t${REFLOG_ACTION}`)).map((line) => line.split(' ')[1]);
  });
  return (branch, oid) => ownMoves(branch).includes(oid);
}
