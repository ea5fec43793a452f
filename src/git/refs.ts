import { askInPortions } from './commandLine';
import { badInput } from './errors';
import type { Git, Oid } from './git';
import { askOpenObjects } from './openObjects';
import { FATAL } from './simpleGit';
import { readStateFile } from './state';

export const HEADS = 'refs/heads/';
export const TAGS = 'refs/tags/';
export const REMOTES = 'refs/remotes/';

/** Marks Branchwise's own moves in reflogs. */
export const REFLOG_ACTION = 'branchwise';
/** Digits of a commit id: for reading, and for a command that must stay unambiguous. */
const SHORT_ID_LENGTH = 7;
export const LONG_ID_LENGTH = 12;
/** Beyond this many refs, the event loop gets a turn before they are parsed. */
const MANY_REFS = 2000;

export interface Refs {
  /** Keyed by name without `refs/heads/`. */
  local: Map<string, Oid>;
  /** Keyed by `remote/name`. */
  remote: Map<string, Oid>;
  /** Tag names, each with the commit that it points to. */
  tags: Map<string, Oid>;
  /** What each `remote/HEAD` stands for, as `remote/name`. */
  remoteHeads: string[];
  /** `branch` is missing when HEAD is detached, and `oid` before the first commit. */
  head: { branch?: string; oid?: Oid };
}

export const shortRef = (ref: string): string => ref.replace(/^refs\/(heads|tags|remotes)\//, '');
export const shortOid = (oid: Oid): string => oid.slice(0, SHORT_ID_LENGTH);
export const isOid = (text: string): boolean => /^([0-9a-f]{40}|[0-9a-f]{64})$/.test(text);

/** Reads no objects, so its cost does not depend on the history. */
export async function readRefs(git: Git, { gitDir, commonDir }: { gitDir: string; commonDir: string }): Promise<Refs> {
  const listed = await git.lines(['show-ref', '--head', '--dereference'], { ok: [0, 1] });
  // Reading a symbolic ref's file saves a process. A reftable repository has no such files.
  const target = async (folder: string, ref: string): Promise<string | undefined> => {
    const text = readStateFile(folder, ref);
    if (text && !text.endsWith('/.invalid')) return /^ref: (.+)/.exec(text)?.[1];
    return (await git.line(['symbolic-ref', '--quiet', ref], { ok: [0, 1] })) || undefined;
  };
  const head = await target(gitDir, 'HEAD');
  if (listed.length > MANY_REFS) await new Promise(setImmediate);
  const refs = parseRefs(listed, head && shortRef(head));
  for (const name of [...refs.remote.keys()].filter((each) => each.endsWith('/HEAD'))) {
    refs.remote.delete(name);
    refs.remoteHeads.push(shortRef((await target(commonDir, REMOTES + name)) ?? ''));
  }
  return refs;
}

function parseRefs(lines: string[], branch?: string): Refs {
  const refs: Refs = { local: new Map(), remote: new Map(), tags: new Map(), remoteHeads: [], head: { branch } };
  for (const line of lines) {
    const space = line.indexOf(' ');
    const [oid, ref] = [line.slice(0, space), line.slice(space + 1)];
    if (ref === 'HEAD') refs.head.oid = oid;
    else if (ref.startsWith(HEADS)) refs.local.set(ref.slice(HEADS.length), oid);
    else if (ref.startsWith(REMOTES)) refs.remote.set(ref.slice(REMOTES.length), oid);
    else if (ref.startsWith(TAGS))
      refs.tags.set(ref.slice(TAGS.length, ref.endsWith('^{}') ? -'^{}'.length : undefined), oid);
  }
  return refs;
}

export async function currentBranch(git: Git): Promise<string | undefined> {
  return shortRef(await git.line(['symbolic-ref', '--quiet', 'HEAD'], { ok: [0, 1] })) || undefined;
}

/** The full name of the current branch, or the commit of a detached HEAD. */
export async function headOf(git: Git): Promise<string> {
  const branch = await currentBranch(git);
  return branch ? HEADS + branch : requireCommit(git, 'HEAD');
}

export async function resolveRev(git: Git, rev: string): Promise<Oid | undefined> {
  // simple-git takes such a word for an option, wherever it stands.
  if (rev.startsWith('--')) return undefined;
  const [object] = (await askOpenObjects(git, [rev], false)) ?? [];
  if (object) return object.oid;
  const found = await git.line(['rev-parse', '--verify', '--quiet', '--end-of-options', rev], { ok: [0, 1, FATAL] });
  return isOid(found) ? found : undefined;
}

export async function requireCommit(git: Git, rev: string): Promise<Oid> {
  const oid = await resolveRev(git, `${rev}^{commit}`);
  if (oid) return oid;
  throw badInput(`"${rev}" is not a commit in this repository.`, 'Check the name, or fetch it.').offering('fetch');
}

/** Full ref names under the prefixes, each with the object that it holds (for an annotated tag, the tag object). */
export async function listRefs(git: Git, ...prefixes: string[]): Promise<Map<string, Oid>> {
  const list = (some: string[]): Promise<string[]> =>
    git.lines(['for-each-ref', '--format=%(refname) %(objectname) %(symref)', ...some]);
  const lines = await (prefixes.length ? askInPortions(prefixes, list) : list([]));
  // A symbolic ref only repeats another.
  return new Map(lines.filter((line) => line.endsWith(' ')).map((line) => line.split(' ', 2) as [string, Oid]));
}

/** Moves a ref only if it still holds `from`. Null stands for a ref that does not exist. */
export async function updateRef(git: Git, ref: string, from: Oid | null, to: Oid | null, why: string): Promise<void> {
  if (from === to) return;
  const change = to ? [ref, to, from ?? ''] : ['-d', ref, from ?? ''];
  await git.run(['update-ref', '--no-deref', '-m', `${REFLOG_ACTION}: ${why}`, ...change], { plain: true });
}

export async function isValidName(git: Git, name: string): Promise<boolean> {
  return !name.startsWith('-') && name !== 'HEAD' && name !== '@' && git.holds(['check-ref-format', HEADS + name]);
}

export async function refsContaining(git: Git, commit: Oid, ...patterns: string[]): Promise<string[]> {
  if (!patterns.length) return [];
  return git.lines(['for-each-ref', '--format=%(refname)', '--sort=creatordate', `--contains=${commit}`, ...patterns]);
}

export async function nearestTag(git: Git, commit: Oid): Promise<string | undefined> {
  const args = ['describe', '--tags', '--abbrev=0', '--candidates=1', '--first-parent', '--match=*[0-9]*', commit];
  return (await git.line(args, { ok: 'any' })) || undefined;
}

/** Local branches first, then remote ones, then tags. */
export function refsAt(git: Git, commit: Oid): Promise<string[]> {
  return git.lines(['for-each-ref', '--format=%(refname)', `--points-at=${commit}`, HEADS, REMOTES, TAGS]);
}

export const withSubject = ({ oid, subject }: { oid: Oid; subject: string }): string => `${shortOid(oid)} (${subject})`;
