// The commands that are not needed every day. The palette lists only "More…" for them.
import * as vscode from 'vscode';
import type { App } from '../app';
import { hasContext } from '../common/contextKeys';
import { pickOne, type Row } from '../common/pick';

/** Each command with the context keys that must hold for it to apply. */
const MORE: Record<string, Record<string, string[]>> = {
  topics: {
    moveTopic: ['ready', 'hasOlder', 'hasTopics'],
    updateTopic: ['ready', 'hasTopics'],
    commitOnOlder: ['ready', 'hasOlder'],
    push: ['ready', 'hasRemote'],
  },
  maintaining: {
    release: ['ready'],
    buildThrowaway: ['ready', 'hasTopics'],
    revertTopic: ['ready', 'hasTopics', 'hasTesting'],
    showReport: ['ready', 'hasTopics'],
    restoreFindings: ['ready', 'hasDismissed'],
  },
  finding: { whereIsCommit: ['ready'], recover: ['ready'] },
  'working with others': {
    syncFork: ['ready', 'hasFork'],
    requestPull: ['ready', 'hasTopics', 'hasRemote'],
    mergeFromUrl: ['ready'],
    exportPatches: ['ready', 'hasTopics'],
    applyPatches: ['ready'],
    importSource: ['ready'],
    showVendorChanges: ['ready', 'hasVendor'],
  },
  conflicts: { showCombinedDiff: ['conflicts'], openStage: ['conflicts'], takeStage: ['conflicts'] },
  'setting up': {
    configure: ['ready'],
    installHook: ['ready', 'hasOlder'],
    uninstallHook: ['hasHook'],
    createDemo: [],
    explainTerm: [],
    refresh: ['ready'],
    showLog: [],
  },
};

export async function showMoreCommands({ context }: App): Promise<void> {
  const declared: vscode.Command[] = context.extension.packageJSON.contributes.commands;
  const rows = Object.entries(MORE).flatMap(([heading, commands]): Row<string>[] => {
    const choices = Object.entries(commands)
      .filter(([, needs]) => needs.every(hasContext))
      .flatMap(([name]) => declared.find(({ command }) => command === `branchwise.${name}`) ?? [])
      .map(({ title, command }) => ({ label: title, value: command }));
    return choices.length ? [{ heading }, ...choices] : [];
  });
  await vscode.commands.executeCommand(await pickOne('Branchwise', rows, 'Search the other commands'));
}
