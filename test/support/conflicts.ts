// What git has stopped in, as the actions on conflicts take it.
import { readConflicts } from '../../src/conflicts/conflicts';
import { changeWorkTree } from '../../src/conflicts/door';
import { abortSituation, continueSituation, skipSituation } from '../../src/conflicts/finish';
import { listSaved, savedFile } from '../../src/uncommitted/saved';
import { readFileSync } from 'node:fs';
import { open } from './core';

/** Goes through the door, and returns the named conflict or the first. */
export async function atConflict(repo, path?, unsaved?) {
  const repository = await open(repo);
  const { git, gitDir } = repository;
  const kept = await changeWorkTree(git, 'a test', async (inside) => inside, unsaved);
  const conflicts = await readConflicts(git, gitDir);
  const conflict = conflicts?.files.find((file) => file.path === path) ?? conflicts?.files[0];
  return { ...conflicts, conflicts, repository, kept, git, conflict };
}

export async function continueGit(repo, answers?) {
  const { kept, conflicts } = await atConflict(repo);
  return continueSituation(kept, conflicts, answers);
}

export async function skipGit(repo) {
  const { kept, situation } = await atConflict(repo);
  return skipSituation(kept, situation);
}

export async function abortGit(repo) {
  const { kept, conflicts } = await atConflict(repo);
  return abortSituation(kept, conflicts);
}

/** The texts that Recover Lost Work has of a file, newest first. */
export async function savedTexts(repo, path) {
  const all = await listSaved((await open(repo)).commonDir);
  return all.filter(({ paths }) => paths.includes(path)).map((saved) => readFileSync(savedFile(saved, path), 'utf8'));
}
