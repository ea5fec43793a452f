// Reads the patches of many commits with a few processes.
import { chunk } from 'es-toolkit/array';
import { NEWLINE } from '../util/bytes';
import { pathsOf } from '../util/lists';
import { AS_PATCH, changesByCommit, patchSettings, type DiffLimits } from './diff';
import { inWholeRecords, type Git, type Oid } from './git';
import type { Commit } from './log';
import { parsePatch, type FilePatch } from './patchParser';

const MOST_TRIES = 10;

export interface CommitPatch {
  /** The first of them, for a commit that changes more files than the limit. */
  paths: string[];
  /** With one line of context. Missing for a commit past the limits, and where the clone lacks the files. */
  files?: FilePatch[];
}

/** A merge is compared with its first parent. */
const withFirstParent = ({ oid, parents }: Commit): string => [oid, ...parents.slice(0, 1)].join(' ');
const asInput = (commits: readonly Commit[]): string =>
  commits.map((commit) => `${withFirstParent(commit)}\n`).join('');

/** Keeps the paths that have been read, for a caller that asks about the same commits in several ways. */
export type KnownPaths = Map<Oid, string[]>;

export interface PatchLimits extends DiffLimits {
  /** Leaves out the lines of code that is copied from other projects, which can be most of a history's bytes. */
  isOwnCodeOnly?: boolean;
}

const OTHERS_CODE = ['vendor', 'node_modules', 'third_party', 'go.sum'].map((path) => `:(top,exclude)${path}`);

/** The limits are for each commit. With a limit of 0 bytes, no file is opened. */
export async function readPatches(
  git: Git,
  commits: readonly Commit[],
  limits: PatchLimits,
  paths: KnownPaths = new Map(),
): Promise<Map<Oid, CommitPatch>> {
  if (!commits.length) return new Map();
  await readPaths(git, commits, paths);
  const small = commits.filter(({ oid }) => (paths.get(oid)?.length ?? Infinity) <= limits.files);
  const texts = await readTexts(git, limits.bytes ? small : [], limits);
  return new Map(
    commits.map(({ oid }): [Oid, CommitPatch] => {
      const text = texts.get(oid);
      const files = text ? parsePatch(Buffer.from(text, 'latin1').toString()) : undefined;
      return [oid, { paths: paths.get(oid)?.slice(0, limits.files) ?? [], files }];
    }),
  );
}

/** The same for thousands, of which only a few batches are held at a time. */
export async function readEachPatch(
  git: Git,
  commits: readonly Commit[],
  limits: PatchLimits & { batch: number },
  paths: KnownPaths | undefined,
  onPatch: (oid: Oid, patch: CommitPatch) => unknown,
): Promise<void> {
  const batches = chunk(commits, limits.batch);
  const work = async (): Promise<void> => {
    for (let batch = batches.shift(); batch; batch = batches.shift())
      for (const [oid, patch] of await readPatches(git, batch, limits, paths)) await onPatch(oid, patch);
  };
  await Promise.all([work(), work()]);
}

async function readPaths(git: Git, commits: readonly Commit[], known: KnownPaths): Promise<void> {
  const unread = commits.filter(({ oid }) => !known.has(oid));
  if (!unread.length) return;
  for (const [oid, files] of await changesByCommit(git, unread.map(withFirstParent))) known.set(oid, pathsOf(files));
}

/** Each patch as Latin-1, which keeps every byte. Git stops at a commit whose files the clone lacks, and is restarted. */
async function readTexts(git: Git, commits: readonly Commit[], limits: PatchLimits): Promise<Map<Oid, string>> {
  const args = [...patchSettings(limits), 'diff-tree', '--stdin', '--root', '-r', '-U1', ...AS_PATCH];
  if (limits.isOwnCodeOnly) args.push('--', ...OTHERS_CODE);
  const texts = new Map<Oid, string>();
  let current = '';
  const add = (lines: Buffer): void => {
    // The ids are at the odd places.
    const parts = lines.toString('latin1').split(/(?<=^|\n)([0-9a-f]{40,64})\n/);
    for (const [i, part] of parts.entries()) {
      if (i % 2) current = part;
      const text = i % 2 ? '' : texts.get(current)?.concat(part);
      // A patch is let go of as soon as it is too long.
      if (text === undefined || text.length > limits.bytes) texts.delete(current);
      else texts.set(current, text);
    }
  };
  let rest = commits;
  for (let tries = 0; rest.length && tries < MOST_TRIES; tries++) {
    const [input, onData] = [asInput(rest), inWholeRecords(NEWLINE, add)];
    if (!(await git.run(args, { input, onData, env: { GIT_LITERAL_PATHSPECS: '0' }, ok: 'any' })).code) break;
    texts.delete(current);
    const failed = rest.findIndex(({ oid }) => oid === current);
    rest = rest.slice(Math.max(0, failed) + 1);
  }
  return texts;
}
