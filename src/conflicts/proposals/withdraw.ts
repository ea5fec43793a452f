// Takes what a proposal wrote out of the files that do not conflict.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Git, Oid } from '../../git/git';
import { mergeBlobs } from '../../git/mergeFile';
import { probeObjects, writeBlob, writeFiltered } from '../../git/objects';
import { checkOutEntries } from '../../git/staging';
import { isFileAt } from '../../uncommitted/workTree';
import { appliedTo, choicesAt, updateChoices } from '../choices';
import type { Kept, KeptFile } from '../door';
import { writeEntry } from '../write';
import type { ProposedFile } from './proposal';

/** A version of the file without the proposal's lines, or edits to them. The user's edits elsewhere stay. */
async function withoutProposal(git: Git, oid: Oid, { entry, before }: ProposedFile): Promise<Oid | undefined> {
  if (!entry || !before || oid === entry.oid) return before?.oid;
  const merged = await mergeBlobs(git, oid, entry.oid, before.oid, ['--theirs']);
  return merged ? writeBlob(git, merged) : before.oid;
}

async function withdrawFrom(kept: Kept, file: ProposedFile): Promise<void> {
  const { git } = kept;
  const { path, entry, before } = file;
  const [staged] = await probeObjects(git, [`:0:${path}`]);
  const content = (await isFileAt(git.cwd, path)) && (await readFile(join(git.cwd, path)));
  const working = content && (await withoutProposal(git, await writeFiltered(git, path, content), file));
  const index = staged && (await withoutProposal(git, staged.oid, file));
  await writeEntry(kept, path, before && { ...before, oid: index ?? before.oid }, entry);
  if (before && working && working !== index) await checkOutEntries(git, [{ ...before, path, oid: working }]);
}

/** Does nothing unless a proposal for the conflict has been applied. */
export async function withdrawElsewhere({ kept, git, situation, conflict }: KeptFile): Promise<void> {
  const proposal = appliedTo(await choicesAt(git, situation), conflict.path);
  if (!proposal) return;
  for (const file of proposal.files.slice(1)) await withdrawFrom(kept, file);
  await updateChoices(git, situation, ({ applied }) => ({
    applied: applied.filter(({ path }) => path !== conflict.path),
  }));
}
