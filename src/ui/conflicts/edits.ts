// Asks before the user's edits are overwritten, and says where their copy is.
import * as vscode from 'vscode';
import { appliedTo } from '../../conflicts/choices';
import type { Kept } from '../../conflicts/door';
import { savedFile } from '../../uncommitted/saved';
import { listed } from '../../util/words';
import { confirm, inform, invoke } from '../common/messages';
import { actOnFiles, type ChangingFile } from './door';
import { closeMergeEditors } from './mergeTabs';
import type { ConflictedFile } from './open';

export const COPY_IS_KEPT = 'A copy is kept. “Recover Lost Work” brings it back.';

export function mentionSaved(kept: Kept, paths: string[]): void {
  const [first = ''] = paths;
  const saved = kept.copyOf(first);
  if (!saved) return;
  void inform(`Your version of ${listed(paths, 3)} was kept.`, {
    'Open the Copy': () => vscode.commands.executeCommand('vscode.open', vscode.Uri.file(savedFile(saved, first))),
    'Recover…': invoke('recover', { repository: saved.worktree }),
  });
}

/** The other files that its proposal has been written to. */
function changedAlongWith({ repo: { conflicts }, conflict }: ConflictedFile): string[] {
  const proposal = conflicts && appliedTo(conflicts.choices, conflict.path);
  return proposal?.files.slice(1).map(({ path }) => path) ?? [];
}

export interface Overwriting {
  /** Follows the word "Before". */
  doing: string;
  write: (file: ChangingFile) => Promise<void>;
  /** The paths in which it would drop edits. By default the file, and what its proposal has changed. */
  drops?: (file: ChangingFile) => Promise<string[]> | string[];
  /** Further files that it writes. */
  others?: string[];
  /** A question of its own, which comes first. */
  mayGoOn?: (files: ChangingFile[]) => Promise<boolean>;
  afterwards?: (files: ChangingFile[]) => Promise<unknown>;
}

export const withItsProposal = (file: ConflictedFile): string[] => [file.conflict.path, ...changedAlongWith(file)];

export function overwrite(chosen: ConflictedFile[], overwriting: Overwriting): Promise<void> {
  const { doing, write, drops = withItsProposal, others = [], mayGoOn, afterwards } = overwriting;
  const paths = [...chosen.flatMap(withItsProposal), ...others];
  return actOnFiles(chosen, doing, { paths, halfMerged: true }, async (files) => {
    const kept = files[0]?.kept;
    if (!kept || (mayGoOn && !(await mayGoOn(files)))) return;
    const edited: string[] = [];
    for (const file of files) edited.push(...(await drops(file)).filter((path) => kept.copyOf(path)));
    const question = `Overwrite your edits to ${listed(edited, 3)}?`;
    if (edited.length && !(await confirm(question, COPY_IS_KEPT, 'Overwrite'))) return;
    await closeMergeEditors(kept, paths);
    for (const file of files) await write(file);
    mentionSaved(kept, edited);
    await afterwards?.(files);
  });
}
