// Every action on a stopped work tree goes through here: one at a time, and only once the user's work is saved.
import * as vscode from 'vscode';
import { changeWorkTree, type Kept, type KeptFile } from '../../conflicts/door';
import { BranchwiseError, refusal } from '../../git/errors';
import { Runner } from '../../operations/engine/runner';
import type { OpenRepository } from '../repositories/openRepository';
import type { ConflictedFile } from './open';
import { saveForAction, unsavedWork, type Saving } from './unsaved';

const STILL_RUNNING = 'Branchwise is still busy with the last action.';
const SHOWN_MS = 3000;

export interface Inside {
  kept: Kept;
  /** Unlike the repository's own, it can continue, skip and abort. */
  runner: Runner;
}

/** While another action runs, it does nothing and ends the command quietly. `doing` follows the word "Before". */
export async function act<T>(
  repo: OpenRepository,
  doing: string,
  saving: Saving,
  work: (inside: Inside) => Promise<T>,
): Promise<T> {
  if (repo.acting || repo.busy) {
    vscode.window.setStatusBarMessage(STILL_RUNNING, SHOWN_MS);
    throw new BranchwiseError('cancelled', STILL_RUNNING);
  }
  repo.acting = true;
  try {
    await repo.refresh('files');
    const unsaved = await unsavedWork(repo);
    const inside = async (kept: Kept): Promise<T> => {
      await saveForAction(repo, unsaved, saving);
      return work({ kept, runner: new Runner(repo.repository) });
    };
    return await changeWorkTree(repo.conflictGit, doing, inside, unsaved);
  } finally {
    await repo.refresh('files');
    repo.acting = false;
    void repo.scm.status();
  }
}

export type ChangingFile = ConflictedFile & KeptFile;

/** Git may have moved on since the files were chosen, as while a question was open. */
function stillInConflict(kept: Kept, { repo, conflict: chosen }: ConflictedFile): ChangingFile {
  const { conflicts } = repo;
  const conflict = conflicts?.files.find(({ path }) => path === chosen.path);
  if (conflicts && conflict && JSON.stringify(conflict.stages) === JSON.stringify(chosen.stages))
    return { kept, repo, git: kept.git, situation: conflicts.situation, conflict };
  throw refusal(`The conflict in ${chosen.path} has changed meanwhile.`, 'Nothing was done.');
}

/** The same for some of the conflicted files. */
export async function actOnFiles(
  files: ConflictedFile[],
  doing: string,
  saving: Saving,
  work: (files: ChangingFile[]) => Promise<void>,
): Promise<void> {
  const repo = files[0]?.repo;
  if (repo) await act(repo, doing, saving, ({ kept }) => work(files.map((file) => stillInConflict(kept, file))));
}
