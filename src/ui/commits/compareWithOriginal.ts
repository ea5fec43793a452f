import * as vscode from 'vscode';
import { readCommit, type Commit } from '../../git/log';
import { shortOid } from '../../git/refs';
import { treeWithWorkingFiles } from '../../git/staging';
import { comparablePatch, findOriginal, patchOf } from '../../operations/backports/compareCopy';
import { chooseCommit } from '../common/choose';
import { inform, whileBusy } from '../common/messages';
import { saveForAction, unsavedWork } from '../conflicts/unsaved';
import type { Invocation } from '../invocation';
import { decode } from '../repositories/blobs';

interface CopyAndOriginal {
  original: Commit;
  name: string;
  patch: Buffer;
}

/** What would be committed, with the conflicted files as they are in the work tree. */
async function waitingBackport({ repo }: Invocation): Promise<CopyAndOriginal | undefined> {
  await repo.refresh('files');
  const { conflicts, conflictGit: git } = repo;
  const { action, ours, theirs } = conflicts?.situation ?? {};
  if (!conflicts || action !== 'cherry-pick' || !ours?.oid || !theirs?.oid) return undefined;
  await saveForAction(repo, await unsavedWork(repo), {});
  const open = conflicts.files.filter(({ resolved }) => !resolved).map(({ path }) => path);
  const tree = await treeWithWorkingFiles(git, open);
  const [original, patch] = await Promise.all([readCommit(git, theirs.oid), comparablePatch(git, ours.oid, tree)]);
  return { original, name: 'backport so far', patch };
}

async function committedBackport({ repo, target }: Invocation): Promise<CopyAndOriginal> {
  const snapshot = await repo.fresh();
  const copy = await readCommit(repo.git, await chooseCommit(snapshot, 'Compare which backport?', target.commit));
  const original = await whileBusy('Looking for the original', () => findOriginal(snapshot, copy));
  return { original, name: `backport ${shortOid(copy.oid)}`, patch: await patchOf(repo.git, copy) };
}

export async function compareWithOriginal(call: Invocation): Promise<void> {
  const { app, repo, target } = call;
  const waiting = target.commit ? undefined : await waitingBackport(call);
  const { original, name, patch } = waiting ?? (await committedBackport(call));
  const id = shortOid(original.oid);
  const before = await patchOf(repo.git, original);
  if (before.equals(patch)) {
    void inform(`The ${name} makes the same change as ${id}, in the same context.`);
    return;
  }
  const left = app.documents.publish(`original ${id}.diff`, await decode(repo.root, before));
  const right = app.documents.publish(`${name}.diff`, await decode(repo.root, patch));
  await vscode.commands.executeCommand('vscode.diff', left, right, `Original ${id} ↔ ${name}`);
}
