// The menu of a column on the board.
import * as vscode from 'vscode';
import { retire, unretire } from '../../workflow/detection/answers';
import { addToPolicy } from '../../workflow/policy/edit';
import { POLICY_FILE } from '../../workflow/policy/file';
import type { App } from '../app';
import { inform } from '../common/messages';
import { pickOne } from '../common/questions';
import { fileUri } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';
import { saveEditors } from '../repositories/saving';

export async function shareInPolicy(
  repo: OpenRepository,
  key: 'declined' | 'retired',
  values: unknown[],
): Promise<void> {
  await saveEditors(repo.root, [POLICY_FILE]);
  void inform(addToPolicy(await repo.fresh(), key, values));
  await vscode.window.showTextDocument(fileUri(repo, POLICY_FILE));
}

/** `show` turns the board to that branch alone. */
export async function showBranchMenu(
  app: App,
  repo: OpenRepository,
  branch: string,
  show: () => unknown,
): Promise<unknown> {
  const answer = await pickOne(branch, [
    { label: 'Show its next release', icon: 'table', value: 'show' },
    {
      label: 'Retire it',
      description: 'it gets no more backports; nothing is deleted',
      icon: 'archive',
      value: 'retire',
    },
  ]);
  if (answer === 'show') return show();
  await retire(repo.git, branch);
  await repo.refresh();
  const takeBack = async (): Promise<void> => {
    await unretire(repo.git, branch);
    await repo.refresh();
  };
  void inform(`${branch} is retired in this clone.`, {
    'Share with the Team': () => app.guard(() => shareInPolicy(repo, 'retired', [branch])),
    Undo: () => app.guard(takeBack),
  });
  return undefined;
}
