// Makes buttons of what an error tells the user to do.
import * as vscode from 'vscode';
import type { NextStep } from '../../git/errors';
import { invoke, type Buttons } from './messages';

type NextAction = NextStep['action'];

/** The actions that are one of Branchwise's commands, by its name. */
const OWN_COMMANDS = {
  abort: 'Abort',
  catchUp: 'Fetch and Redo…',
  configure: 'Configure Workflow…',
  connectForge: 'Connect…',
  continue: 'Continue',
  importSource: 'Import…',
  mergeTopic: 'Merge Topic…',
  mergeUp: 'Merge Upwards…',
  openPolicy: 'Open the File',
  pickDown: 'Backport…',
  push: 'Push…',
  reportProblem: 'Report a Problem',
  revertTopic: 'Revert Topic…',
  skip: 'Skip',
  undo: 'Undo…',
} satisfies Partial<Record<NextAction, string>>;

const VIEWS = {
  commit: ['Open Source Control', 'workbench.view.scm'],
  showConflicts: ['Show the Conflicts', 'branchwise.conflicts.focus'],
  showJournal: ['Show Past Operations', 'branchwise.journal.focus'],
} as const;

/** The Git extension's commands that remove a cause. What failed is then tried again. */
const GIT_COMMANDS = {
  addRemote: ['Add Remote…', 'git.addRemote'],
  fetch: ['Fetch and Try Again', 'git.fetchAll'],
  stash: ['Stash and Try Again', 'git.stash'],
  switch: ['Switch Branch…', 'git.checkout'],
} as const;

const isIn = <T extends object>(table: T, action: PropertyKey): action is keyof T => action in table;

/** Another operation cannot start while one is waiting. */
export const worksWhileWaiting = ({ action }: NextStep): boolean =>
  ['reportProblem', 'skip', 'fork'].includes(action) || isIn(VIEWS, action) || isIn(GIT_COMMANDS, action);

function buttonFor({ action, url, ...target }: NextStep, root: string, retry: () => unknown): [string, () => unknown] {
  const { executeCommand } = vscode.commands;
  if (isIn(OWN_COMMANDS, action)) return [OWN_COMMANDS[action], invoke(action, { repository: root, ...target })];
  if (isIn(VIEWS, action)) return [VIEWS[action][0], () => executeCommand(VIEWS[action][1])];
  if (action === 'fork') {
    const [, addRemote] = buttonFor({ action: 'addRemote' }, root, retry);
    return ['Fork the Project…', () => executeCommand('vscode.open', url).then(addRemote)];
  }
  if (!isIn(GIT_COMMANDS, action)) return ['Try Again', retry];
  const [title, command] = GIT_COMMANDS[action];
  return [title, () => executeCommand(command, vscode.Uri.file(root)).then(retry)];
}

export const buttonsFor = (steps: NextStep[], root: string, retry: () => unknown): Buttons =>
  Object.fromEntries(steps.map((step) => buttonFor(step, root, retry)));
