// A name that the target lacks may have another there, which the file that declares it shows.
import { posix } from 'node:path';
import { namesIn } from './text';
import { declaredIn } from './checks';
import { nearbyFiles } from '../nearbyFiles';
import type { ConflictedMerge } from './proposal';
import { renameOf, type Renames } from './renames';
import { align, readVersions } from './sides';

const MOST_NAMES = 3;

export async function renamesElsewhere(merge: ConflictedMerge, path: string, missing: string[]): Promise<Renames> {
  const renames: Renames = new Map();
  if (!missing.length || missing.length > MOST_NAMES || !posix.extname(path)) return renames;
  const files = (await nearbyFiles(merge, path)).filter(({ status }) => status === 'M');
  const bases = await readVersions(
    merge.git,
    files.map(({ oldOid }) => oldOid),
  );
  for (const name of missing) {
    const at = bases.findIndex((base) => base?.lines.some((line) => line.includes(name) && declaredIn(line) === name));
    const [file, base] = [files[at], bases[at]];
    const [target] = file ? await readVersions(merge.git, [file.oid]) : [];
    if (!file || !base || !target || namesIn(target.lines.join('\n')).includes(name)) continue;
    const renamed = renameOf(name, await align(merge.git, file.path, base, target));
    if (renamed) renames.set(name, renamed);
  }
  return renames;
}
