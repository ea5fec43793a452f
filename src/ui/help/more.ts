// Lists by subject the commands that apply now and are not in the palette.
import * as vscode from 'vscode';
import type { App } from '../app';
import { hasContext } from '../common/contextKeys';
import { GROUPS, OFFERS, placeOf, type CommandOffer } from '../common/offers';
import { pickOne, type PickItem } from '../common/questions';

export async function showMoreCommands({ context }: App): Promise<void> {
  const declared: vscode.Command[] = context.extension.packageJSON.contributes.commands;
  const rows = GROUPS.flatMap((heading): PickItem<string>[] => {
    const choices = Object.entries<CommandOffer>(OFFERS)
      .filter(([, offer]) => offer.group === heading && placeOf(offer, hasContext) === 'more')
      .flatMap(([name]) => declared.find(({ command }) => command === `branchwise.${name}`) ?? [])
      .map(({ title, command }) => ({ label: title, value: command }));
    return choices.length ? [{ heading }, ...choices] : [];
  });
  await vscode.commands.executeCommand(await pickOne('Branchwise', rows, 'Search the other commands'));
}
