import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export type GitAction = 'merge' | 'cherry-pick' | 'revert' | 'rebase' | 'am';

export function readStateFile(gitDir: string, name: string): string | undefined {
  try {
    return readFileSync(join(gitDir, name), 'utf8').trim();
  } catch {
    return undefined;
  }
}

/** What git has stopped in the middle of. It has no command that tells, so this reads its state files. */
export function actionInProgress(gitDir: string): GitAction | undefined {
  const has = (name: string): boolean => existsSync(join(gitDir, name));
  if (has('rebase-apply/applying')) return 'am';
  if (has('rebase-merge') || has('rebase-apply')) return 'rebase';
  if (has('MERGE_HEAD')) return 'merge';
  if (has('CHERRY_PICK_HEAD')) return 'cherry-pick';
  if (has('REVERT_HEAD')) return 'revert';
  const todo = readStateFile(gitDir, 'sequencer/todo');
  return todo ? (todo.startsWith('revert') ? 'revert' : 'cherry-pick') : undefined;
}

export const isShallow = (commonDir: string): boolean => existsSync(join(commonDir, 'shallow'));
export const isBisecting = (gitDir: string): boolean => existsSync(join(gitDir, 'BISECT_START'));
