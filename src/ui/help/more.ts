// Lists the commands that are not needed every day by subject, for a user who does not know their names.
import * as vscode from 'vscode';
import type { App } from '../app';
import { hasContext } from '../common/contextKeys';
import { pickOne, type PickItem } from '../common/questions';

const GROUPS = ['topics', 'maintaining', 'finding', 'working with others', 'conflicts', 'setting up'] as const;

export type MoreGroup = (typeof GROUPS)[number];

/** Lists a command under "More…" in that group, while all the context keys in `when` hold. */
export interface MoreEntry {
  group: MoreGroup;
  when: string[];
}

export async function showMoreCommands(
  { context }: App,
  commands: Record<string, { more?: MoreEntry }>,
): Promise<void> {
  const declared: vscode.Command[] = context.extension.packageJSON.contributes.commands;
  const rows = GROUPS.flatMap((heading): PickItem<string>[] => {
    const choices = Object.entries(commands)
      .filter(([, { more }]) => more?.group === heading && more.when.every(hasContext))
      .flatMap(([name]) => declared.find(({ command }) => command === `branchwise.${name}`) ?? [])
      .map(({ title, command }) => ({ label: title, value: command }));
    return choices.length ? [{ heading }, ...choices] : [];
  });
  await vscode.commands.executeCommand(await pickOne('Branchwise', rows, 'Search the other commands'));
}
