// A proposal over several files goes into the index in one write. This brings the files along, also after a crash.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import type { Git, Oid } from '../../git/git';
import { hashFile, namesAt, probeObjects } from '../../git/objects';
import { checkOutEntries, refreshIndex } from '../../git/staging';
import { removeFiles } from '../../uncommitted/workTree';
import { updateChoices, type Writing } from '../choices';
import type { Situation } from '../situation';

export async function workingBlob(git: Git, path: string): Promise<Oid | undefined> {
  return lstatSync(join(git.cwd, path), { throwIfNoEntry: false })?.isFile() ? hashFile(git, path) : undefined;
}

/** Completes one that has reached the index, and forgets one that has not. A file that was edited since stays. */
export async function finishWriting(git: Git, situation: Situation, files: Writing): Promise<void> {
  const [own, ...others] = files;
  const staged = await probeObjects(git, namesAt(':0', others));
  const isInIndex = others.every(({ entry }, i) => staged[i]?.oid === entry?.oid);
  for (const { path, entry, working } of isInIndex ? files : []) {
    const now = await workingBlob(git, path);
    if (now && now !== working) continue;
    await (entry ? checkOutEntries(git, [{ path, ...entry }]) : removeFiles(git.cwd, [path]));
  }
  await refreshIndex(git);
  await updateChoices(git, situation, ({ applied }) => ({
    writing: undefined,
    applied: isInIndex ? applied : applied.filter(({ path }) => path !== own?.path),
  }));
}
