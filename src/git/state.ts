import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { refusal } from './errors';
import type { Git } from './git';
import { probeObjects } from './objects';

export type GitAction = 'merge' | 'cherry-pick' | 'revert' | 'rebase' | 'am';

export function readStateFile(gitDir: string, name: string): string | undefined {
  try {
    return readFileSync(join(gitDir, name), 'utf8').trim();
  } catch {
    return undefined;
  }
}

/** With reftable, HEAD's file is a placeholder, and only git can read refs and reflogs. */
export const refsAreFiles = (gitDir: string): boolean => !readStateFile(gitDir, 'HEAD')?.endsWith('/.invalid');

/** Which of the refs that mark a stopped pick or revert exist. Looking for their files saves a check one process. */
async function pickRefs(git: Git, gitDir: string): Promise<string[]> {
  const names = ['CHERRY_PICK_HEAD', 'REVERT_HEAD'];
  if (refsAreFiles(gitDir)) return names.filter((name) => existsSync(join(gitDir, name)));
  const commits = await probeObjects(git, names);
  return names.filter((_, i) => commits[i]);
}

/** What git has stopped in the middle of. No command tells of a rebase or a series, so their state files do. */
export async function actionInProgress(git: Git, gitDir: string): Promise<GitAction | undefined> {
  const has = (name: string): boolean => existsSync(join(gitDir, name));
  if (has('rebase-apply/applying')) return 'am';
  if (has('rebase-merge') || has('rebase-apply')) return 'rebase';
  // It can list several commits, so it is a file in every ref format.
  if (has('MERGE_HEAD')) return 'merge';
  const refs = await pickRefs(git, gitDir);
  if (refs.includes('CHERRY_PICK_HEAD')) return 'cherry-pick';
  if (refs.includes('REVERT_HEAD')) return 'revert';
  const todo = readStateFile(gitDir, 'sequencer/todo');
  if (!todo) return undefined;
  return todo.startsWith('revert') ? 'revert' : 'cherry-pick';
}

/** Git writes the first of these that exists anew at each stop. */
const WRITTEN_AT_STOP = ['rebase-merge/msgnum', 'rebase-apply/next', 'MERGE_HEAD', 'MERGE_MSG', 'AUTO_MERGE'];

/** When git stopped, in milliseconds. */
export function timeOfStop(gitDir: string): number | undefined {
  const stats = WRITTEN_AT_STOP.map((name) => statSync(join(gitDir, name), { throwIfNoEntry: false }));
  return stats.find(Boolean)?.mtimeMs;
}

export const isShallow = (commonDir: string): boolean => existsSync(join(commonDir, 'shallow'));
export const isBisecting = (gitDir: string): boolean => existsSync(join(gitDir, 'BISECT_START'));

export async function requireNoAction({ git, gitDir }: { git: Git; gitDir: string }): Promise<void> {
  const action = await actionInProgress(git, gitDir);
  if (!action) return;
  const error = refusal(`A git ${action} is under way.`, 'Finish or abort it first.');
  throw error.offering('continue', 'abort');
}
