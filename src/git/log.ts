import { partition, uniqBy } from 'es-toolkit/array';
import { NEWLINE } from '../util/bytes';
import { required } from '../util/required';
import { inPortions } from './commandLine';
import { inWholeRecords, type Git, type Oid } from './git';
import { committerTime, parentsOfObject } from './objects';
import { askOpenObjects, type GitObject } from './openObjects';

export interface Commit {
  oid: Oid;
  parents: Oid[];
  tree: Oid;
  /** Committer date, in seconds. */
  time: number;
  author: string;
  subject: string;
  body: string;
  /** The message says that it reverts a commit. */
  reverts: boolean;
}

export const messageOf = (commit: Commit): string => `${commit.subject}\n\n${commit.body}`.trim();
export const not = (rev: string): string => `^${rev}`;
/** With `not(mainline)`, a release branch's commits stay its own where the mainline merges it back after a release. */
export const EVEN_IF_MERGED_BACK = '--exclude-first-parent-only';
/** The second parent of a merge. */
export const mergedCommit = ({ oid, parents }: Commit): Oid => required(parents[1], `the second parent of ${oid}`);
export const isMerge = (commit: Commit): boolean => commit.parents.length > 1;

/** For each commit, in the format of `readCommits`. */
const FIELDS = 5;
const REVERTS = 'This reverts commit';
// Otherwise git flushes after every commit.
const BUFFERED = { GIT_FLUSH: '0' };

// Revisions and paths go through standard input, where there is no length limit.
const asInput = (revs: readonly string[], paths: readonly string[] = []): string =>
  [...revs, ...(paths.length ? ['--', ...paths] : [])].map((line) => `${line}\n`).join('');

/** `revs` are commit ids or full ref names, each perhaps negated. Newest first. */
export async function readCommits(
  git: Git,
  revs: readonly string[],
  options: readonly string[] = [],
  paths: readonly string[] = [],
): Promise<Commit[]> {
  if (!revs.length) return [];
  const format = '--format=%H %T %P%x00%ct%x00%an%x00%s%x00%b%x00';
  const [withLineBreak, onOneLine] = partition(paths, (path) => /[\r\n]/.test(path));
  const args = ['rev-list', '--no-commit-header', format, ...options, '--stdin', '--', ...withLineBreak];
  return parseCommits(await git.text(args, { input: asInput(revs, onOneLine), env: BUFFERED }));
}

function parseCommits(text: string): Commit[] {
  const fields = text.split('\0');
  const commits: Commit[] = [];
  for (let i = 0; i + FIELDS < fields.length; i += FIELDS) {
    const [ids = '', time, author = '', subject = '', body = ''] = fields.slice(i, i + FIELDS);
    const [oid = '', tree = '', ...parents] = ids.trim().split(' ');
    commits.push({
      oid,
      tree,
      parents,
      time: Number(time),
      author,
      subject,
      body,
      reverts: body.includes(REVERTS),
    });
  }
  return commits;
}

/** Just these commits, in this order. */
export async function describeCommits(git: Git, oids: readonly string[]): Promise<Commit[]> {
  const objects = (await askOpenObjects(git, [...new Set(oids)], true)) ?? [undefined];
  const commits = objects.map((object) => (object?.type === 'commit' ? commitFromObject(object) : undefined));
  return commits.every((commit) => !!commit) ? commits : readCommits(git, oids, ['--no-walk=unsorted']);
}

export const readCommit = async (git: Git, oid: Oid): Promise<Commit> =>
  required((await describeCommits(git, [oid]))[0], `the commit ${oid}`);

/** In seconds. Unlike a commit's own time, it stays through a rebase. */
export async function authorTimes(git: Git, commits: readonly Commit[]): Promise<Map<Oid, number>> {
  const oids = commits.map(({ oid }) => oid);
  const lines = await listCommits(git, oids, ['--no-walk', '--no-commit-header', '--format=%H %at']);
  return new Map(lines.map((line) => line.split(' ')).map(([oid = '', time]) => [oid, Number(time)]));
}

export async function listCommits(git: Git, revs: readonly string[], options: readonly string[] = []): Promise<Oid[]> {
  return revs.length ? git.lines(['rev-list', ...options, '--stdin'], { input: asInput(revs) }) : [];
}

export async function countCommits(git: Git, revs: readonly string[], options: string[] = []): Promise<number> {
  return Number((await listCommits(git, revs, ['--count', ...options]))[0] ?? 0);
}

/** Streams lines of `time commit parent…`, always whole ones. */
export async function walkParents(
  git: Git,
  revs: readonly string[],
  options: readonly string[],
  onLines: (lines: Buffer) => void,
): Promise<void> {
  const args = ['rev-list', '--timestamp', '--parents', ...options, '--stdin'];
  await git.run(args, { input: asInput(revs), env: BUFFERED, onData: inWholeRecords(NEWLINE, onLines) });
}

export const isAncestor = (git: Git, ancestor: Oid, descendant: Oid): Promise<boolean> =>
  git.holds(['merge-base', '--is-ancestor', ancestor, descendant]);

/** The best common ancestor of all the commits. */
export async function mergeBase(git: Git, ...commits: Oid[]): Promise<Oid | undefined> {
  let base: Oid | undefined;
  for (const some of inPortions(commits)) {
    [base] = await git.lines(['merge-base', '--octopus', ...(base ? [base] : []), ...some], { ok: [0, 1] });
    if (!base) break;
  }
  return base;
}

/** The commits that last changed some lines of a file. */
export async function blameLines(git: Git, commit: Oid, path: string, lines: readonly number[]): Promise<Oid[]> {
  const ranges = lines.flatMap((line) => ['-L', `${line},${line}`]);
  const args = ['blame', '--incremental', '-w', '--no-textconv', '--ignore-revs-file=', ...ranges, commit, '--', path];
  const output = await git.text(args, { ok: 'any' });
  return [...new Set([...output.matchAll(/^([0-9a-f]{40,64}) \d+ \d+ \d+$/gm)].map(([, oid = '']) => oid))];
}

/** The newest commits of `revs` whose message holds any of the texts. */
export function searchMessages(
  git: Git,
  revs: readonly string[],
  texts: readonly string[],
  options: string[] = [],
): Promise<Commit[]> {
  const asOptions = (some: string[]): string[] => ['--fixed-strings', ...some.map((text) => `--grep=${text}`)];
  return searchInPortions(
    git,
    revs,
    inPortions(texts, (text) => [`--grep=${text}`]).map((some) => [...asOptions(some), ...options]),
  );
}

/** The same for extended regular expressions. They become one pattern, as git tries each of several on every line. */
export function matchMessages(git: Git, revs: readonly string[], patterns: readonly string[]): Promise<Commit[]> {
  return searchInPortions(
    git,
    revs,
    inPortions(patterns).map((some) => ['--extended-regexp', `--grep=${some.join('|')}`]),
  );
}

async function searchInPortions(git: Git, revs: readonly string[], searches: string[][]): Promise<Commit[]> {
  const found: Commit[][] = [];
  for (const options of searches) found.push(await readCommits(git, revs, options));
  return found.length > 1 ? uniqBy(found.flat(), ({ oid }) => oid).sort((a, b) => b.time - a.time) : found.flat();
}

/** Reads a raw commit object. Undefined for one in another encoding, which git has to convert. */
export function commitFromObject(object: GitObject): Commit | undefined {
  const text = object.content.toString();
  const end = text.indexOf('\n\n');
  const headers = text.slice(0, end);
  if (end < 0 || /^encoding /m.test(headers)) return undefined;
  const [, subject = '', body = ''] = /^\s*(.*?)\s*(?:\n\s*\n(.*))?$/s.exec(text.slice(end + 2)) ?? [];
  const author = /^author (.*?) ?</m.exec(headers)?.[1] ?? '';
  return {
    oid: object.oid,
    tree: headers.slice('tree '.length, headers.indexOf('\n')),
    parents: parentsOfObject(object),
    time: committerTime(object),
    author,
    subject: subject.replace(/(?<!\s)\s*\n/g, ' '),
    body,
    reverts: body.includes(REVERTS),
  };
}

/** The latest commit of `tip` that the ref has held, even if it has been rewound since. */
export async function lastHeldBy(git: Git, ref: string, tip: Oid): Promise<Oid | undefined> {
  return (await git.line(['merge-base', '--fork-point', ref, tip], { ok: 'any' })) || undefined;
}
