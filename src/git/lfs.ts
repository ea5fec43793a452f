// Finds the Git LFS objects that commits point to. Only moving them needs git-lfs itself.
import { changesByCommit } from './diff';
import type { Git, Oid } from './git';
import { readBlobs } from './objects';

/** By the specification, a pointer is smaller than this. */
const POINTER_BYTES = 1024;
const POINTER = /^version https:\/\/git-lfs\.\S+\n(?:.*\n)*?oid sha256:([0-9a-f]{64})$/m;

export interface LfsObject {
  id: string;
  /** A commit that has it, and where. */
  commit: Oid;
  path: string;
}

export const isLfsInstalled = async (git: Git): Promise<boolean> =>
  !(await git.run(['lfs', 'version'], { ok: 'any' })).code;

/** Whether a commit's attributes send any file through Git LFS. */
export function usesLfs(git: Git, commits: readonly Oid[]): Promise<boolean> {
  const args = ['grep', '--quiet', '--fixed-strings', '-e', 'filter=lfs', ...commits, '--', '*.gitattributes'];
  return git.with({ env: { GIT_LITERAL_PATHSPECS: '0' } }).holds(args);
}

/** The objects that the commits add, each once. */
export async function lfsObjectsOf(git: Git, commits: readonly Oid[]): Promise<LfsObject[]> {
  const blobs = new Map<Oid, Omit<LfsObject, 'id'>>();
  for (const [commit, changes] of await changesByCommit(git, commits)) {
    for (const { oid, mode, path } of changes) if (mode.startsWith('100')) blobs.set(oid, { commit, path });
  }
  return [...(await readBlobs(git, [...blobs.keys()], POINTER_BYTES - 1))].flatMap(([oid, { content }]) => {
    const [id, place] = [POINTER.exec(content.toString('latin1'))?.[1], blobs.get(oid)];
    return id && place ? { id, ...place } : [];
  });
}
