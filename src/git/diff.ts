import { decodeText } from '../util/decode';
import type { Git, Oid } from './git';
import { writeBlob } from './objects';
import { parsePatch, type FilePatch } from './patchParser';

export type DiffSource = { from: Oid; to: Oid } | { from: Oid; to: 'index' | 'worktree' };

export interface DiffLimits {
  files: number;
  bytes: number;
  /** Larger files are treated as binary, without being compared. */
  fileBytes: number;
}

export interface FileChange {
  /** Git's letter: A, D, M, R or T. */
  status: string;
  path: string;
  oldPath: string;
  oldOid: Oid;
  oid: Oid;
  oldMode: string;
  mode: string;
  submodule: boolean;
}

// Plumbing only: it ignores the user's diff settings and never writes the index.
function command({ from, to }: DiffSource, options: string[]): string[] {
  if (to === 'index') return ['diff-index', '--cached', '--ita-invisible-in-index', ...options, from, '--'];
  return to === 'worktree' ? ['diff-index', ...options, from, '--'] : ['diff-tree', '-r', ...options, from, to, '--'];
}

export const AS_PATCH = ['-p', '-M', '-l100', '--full-index'];
/** Git's own rule for the line above a hunk, with the headings of Markdown and AsciiDoc. It shows the first group. */
const WITH_HEADINGS = 'diff.default.xfuncname=^(([[:alpha:]_$]|#+ |=+ |\\*\\*).*)';
export const patchSettings = ({ fileBytes }: DiffLimits): string[] =>
  [`core.bigFileThreshold=${fileBytes}`, 'diff.suppressBlankEmpty=false', WITH_HEADINGS].flatMap((each) => [
    '-c',
    each,
  ]);

/** Undefined as soon as the patch outgrows the limits. */
export async function readPatch(
  git: Git,
  source: DiffSource,
  limits: DiffLimits,
  paths: readonly string[] = [],
): Promise<FilePatch[] | undefined> {
  const chunks: Buffer[] = [];
  let [bytes, files] = [0, 0];
  const fits = (): boolean => bytes <= limits.bytes && files <= limits.files;
  await git.run([...patchSettings(limits), ...command(source, [...AS_PATCH, '--ignore-submodules']), ...paths], {
    onData: (chunk) => {
      chunks.push(chunk);
      bytes += chunk.length;
      files += chunk.toString('latin1').match(/^diff --git /gm)?.length ?? 0;
      return fits();
    },
  });
  const patch = fits() ? parsePatch(Buffer.concat(chunks).toString()) : undefined;
  // The running count misses a header that two chunks share.
  return patch && patch.length <= limits.files ? patch : undefined;
}

export async function changedFiles(git: Git, source: DiffSource, renames = false): Promise<FileChange[]> {
  return parseRaw(
    await git.records(command(source, ['--raw', '-z', '--ignore-submodules=none', renames ? '-M' : '--no-renames'])),
  );
}

/** The working files that differ from the index. A submodule's own state does not count. */
export async function unstagedChanges(git: Git): Promise<FileChange[]> {
  return parseRaw(await git.records(['diff-files', '--raw', '-z', '--ignore-submodules=all']));
}

/** Every change to a file that the commits make, each with its commit. For a merge, against each parent, unless it is given as `commit base`. */
export async function changesByCommit(git: Git, commits: readonly string[]): Promise<Map<Oid, FileChange[]>> {
  const args = ['diff-tree', '--stdin', '--root', '-r', '-m', '--raw', '-z', '--no-renames'];
  const records = await git.records(args, { input: commits.map((oid) => `${oid}\n`).join('') });
  const changes = new Map<Oid, FileChange[]>();
  let current: FileChange[] = [];
  for (let i = 0; i < records.length; i++) {
    const record = records[i] ?? '';
    if (record.startsWith(':')) current.push(...parseRaw([record, records[++i] ?? '']));
    else {
      current = changes.get(record) ?? [];
      changes.set(record, current);
    }
  }
  return changes;
}

function parseRaw(records: string[]): FileChange[] {
  const changes: FileChange[] = [];
  for (let i = 0; i < records.length;) {
    const [oldMode = '', mode = '', oldOid = '', oid = '', score = ''] = (records[i++] ?? '').split(' ');
    const oldPath = records[i++] ?? '';
    const path = /^[RC]/.test(score) ? (records[i++] ?? '') : oldPath;
    changes.push({
      status: score.charAt(0),
      path,
      oldPath,
      oldOid,
      oid,
      oldMode: oldMode.slice(1),
      mode,
      submodule: mode === '160000' || oldMode === ':160000',
    });
  }
  return changes;
}

/** Ids that stay the same when a change is applied elsewhere. Each item is a commit, or `commit base` for a range. */
export async function patchIds(git: Git, items: readonly string[]): Promise<Map<Oid, string>> {
  if (!items.length) return new Map();
  const input = items.map((item) => `${item}\n`).join('');
  const { stdout } = await git.run(['diff-tree', '--stdin', '--root', '-r', '-p', '-U1', '--full-index'], { input });
  const lines = await git.lines(['patch-id', '--stable'], { input: stdout });
  return new Map(lines.map((line) => line.split(' ').reverse() as [Oid, string]));
}

/** The places where a conflicted working file differs from both sides. */
export async function combinedDiff(git: Git, path: string): Promise<Buffer> {
  return (await git.run(['-c', 'core.quotePath=false', 'diff-files', '--cc', '--', path])).stdout;
}

/** The merges that have lines from neither parent, or lines from both in one hunk. Few of them are plain automatic merges. */
export async function mergesChangedByHand(git: Git, merges: readonly Oid[]): Promise<Set<Oid>> {
  if (!merges.length) return new Set();
  const text = await git.text(['diff-tree', '--stdin', '--cc', '-U0'], {
    input: merges.map((oid) => `${oid}\n`).join(''),
  });
  return new Set([...text.matchAll(/^([0-9a-f]{40,64})\ndiff --cc /gm)].flatMap(([, oid]) => oid ?? []));
}

/** The hunks between two versions of a file, as text. A missing one counts as empty. */
export async function diffOfBlobs(git: Git, from?: Oid, to?: Oid): Promise<string> {
  const sides = [from ?? (await writeBlob(git, '')), to ?? (await writeBlob(git, ''))];
  const { stdout, code } = await git.run(['diff', '--no-ext-diff', '--no-textconv', '--unified=3', ...sides, '--'], {
    ok: 'any',
  });
  const hunks = /^@@ [^]*/m.exec(decodeText(stdout))?.[0];
  return hunks ?? (code || stdout.length ? 'The two versions differ, and are not text.' : '');
}

/** Each file's blob before and after, in turn. */
export const blobsOf = (files: readonly FileChange[]): Oid[] => files.flatMap(({ oldOid, oid }) => [oldOid, oid]);
