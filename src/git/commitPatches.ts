// Reads the patches of many commits with a few processes.
import { changesByCommit, type DiffLimits } from './diff';
import type { Git, Oid } from './git';
import type { Commit } from './log';
import { parsePatch, WITH_HEADINGS, type FilePatch } from './patchParser';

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

async function readPaths(git: Git, commits: readonly Commit[], known: KnownPaths): Promise<void> {
  const unread = commits.filter(({ oid }) => !known.has(oid));
  if (!unread.length) return;
  for (const [oid, files] of await changesByCommit(git, unread.map(withFirstParent)))
    known.set(
      oid,
      files.map(({ path }) => path),
    );
}

/** Each patch as Latin-1, which keeps every byte. Git stops at a commit whose files the clone lacks, and is restarted. */
async function readTexts(git: Git, commits: readonly Commit[], limits: PatchLimits): Promise<Map<Oid, string>> {
  const config = ['-c', `core.bigFileThreshold=${limits.fileBytes}`, '-c', 'diff.suppressBlankEmpty=false'];
  const args = [
    ...config,
    ...WITH_HEADINGS,
    'diff-tree',
    '--stdin',
    '--root',
    '-r',
    '-p',
    '-U1',
    '--full-index',
    '-M',
    '-l100',
  ];
  if (limits.isOwnCodeOnly) args.push('--', ...OTHERS_CODE);
  const env = { GIT_LITERAL_PATHSPECS: '0' };
  const texts = new Map<Oid, string>();
  let rest = commits;
  for (let tries = 0; rest.length && tries < MOST_TRIES; tries++) {
    const splitter = new Splitter(texts, limits.bytes);
    const { code } = await git.run(args, {
      input: asInput(rest),
      env,
      ok: 'any',
      onData: (chunk) => splitter.add(chunk),
    });
    if (code === 0) break;
    texts.delete(splitter.current);
    rest = rest.slice(
      Math.max(
        0,
        rest.findIndex(({ oid }) => oid === splitter.current),
      ) + 1,
    );
  }
  return texts;
}

/** Divides git's output by commit, and lets go of a patch as soon as it is too long. */
class Splitter {
  current = '';
  private unfinishedLine = '';

  constructor(
    private readonly texts: Map<Oid, string>,
    private readonly mostBytes: number,
  ) {}

  add(chunk: Buffer): void {
    const data = this.unfinishedLine + chunk.toString('latin1');
    const end = data.lastIndexOf('\n') + 1;
    this.unfinishedLine = data.slice(end);
    // The ids are at the odd places.
    const parts = data.slice(0, end).split(/(?<=^|\n)([0-9a-f]{40,64})\n/);
    parts.forEach((part, i) => (i % 2 ? this.start(part) : this.append(part)));
  }

  private start(oid: Oid): void {
    this.current = oid;
    this.texts.set(oid, '');
  }

  private append(part: string): void {
    const text = this.texts.get(this.current);
    if (text === undefined) return;
    if (text.length + part.length > this.mostBytes) this.texts.delete(this.current);
    else this.texts.set(this.current, text + part);
  }
}
