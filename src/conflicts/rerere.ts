import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { readConfig } from '../git/config';
import type { Git } from '../git/git';
import { probeObjects } from '../git/objects';
import type { Stages } from '../git/staging';
import { readStateFile } from '../git/state';
import { BINARY_TEST_BYTES } from '../util/bytes';

/** Git's own test: a NUL near the start. A file that cannot be read counts too. */
function looksBinary(file: string): boolean {
  try {
    const handle = openSync(file, 'r');
    const start = Buffer.alloc(BINARY_TEST_BYTES);
    const length = readSync(handle, start);
    closeSync(handle);
    return start.subarray(0, length).includes(0);
  } catch {
    return true;
  }
}

/** rerere lists the text conflicts that it could not resolve. The other text conflicts are its work. */
export async function suppliedByRerere(
  git: Git,
  gitDir: string,
  all: Map<string, Stages>,
  unmerged = all,
): Promise<Set<string>> {
  const pending = readStateFile(gitDir, 'MERGE_RR');
  if (pending === undefined) return new Set();
  const unresolved = new Set(pending.split('\0').map((record) => record.slice(record.indexOf('\t') + 1)));
  const staging = all.size > unmerged.size && (await readConfig(git)).isTrue('rerere.autoupdate');
  const candidates = [...all].filter(
    ([path, stages]) =>
      !unresolved.has(path) &&
      (staging || unmerged.has(path)) &&
      [stages[2], stages[3]].every((entry) => entry?.mode.startsWith('100')),
  );
  // Where git wrote no markers, as for binary files, rerere had nothing to go by.
  const automatic = await probeObjects(
    git,
    candidates.map(([path]) => `AUTO_MERGE:${path}`),
  );
  const marked = candidates.filter(([path, stages], i) =>
    automatic[i] ? automatic[i].oid !== stages[2]?.oid : !looksBinary(join(git.cwd, path)),
  );
  return new Set(marked.map(([path]) => path));
}
