// Runs the check after a merge or a backport as a task, in a terminal that the user can watch.
import { isAbsolute, relative } from 'node:path';
import * as vscode from 'vscode';
import { badInput } from '../../git/errors';
import type { Check } from '../../operations/plan/plan';
import type { OpenRepository } from '../repositories/openRepository';

const isWithin = (folder: string, path: string): boolean =>
  !/^\.\.([/\\]|$)/.test(relative(folder, path)) && !isAbsolute(relative(folder, path));

/** Undefined for a task of the user or of the whole workspace. */
export const folderOf = ({ scope }: vscode.Task): string | undefined =>
  typeof scope === 'object' ? scope.uri.fsPath : undefined;

/** In a workspace of several folders, a task of another one would test other files. */
export async function tasksFor({ root, scm }: OpenRepository): Promise<vscode.Task[]> {
  const roots = [root, scm.rootUri.fsPath];
  return (await vscode.tasks.fetchTasks()).filter((task) => {
    const folder = folderOf(task);
    return !folder || roots.some((each) => isWithin(each, folder) || isWithin(folder, each));
  });
}

async function taskFor(
  repo: OpenRepository,
  { command, task: name, taskFolder }: Check,
  cwd: string,
): Promise<vscode.Task> {
  if (command) {
    const execution = new vscode.ShellExecution(command, { cwd });
    return new vscode.Task({ type: 'shell' }, vscode.TaskScope.Workspace, 'Check the branch', 'Branchwise', execution);
  }
  const named = (await tasksFor(repo)).filter((task) => task.name === name);
  const task = named.find((each) => folderOf(each) === taskFolder) ?? (taskFolder ? undefined : named[0]);
  if (task) return task;
  throw badInput(`There is no task “${name}” on this branch.`, 'Skip the step, or abort.');
}

export async function runCheck(repo: OpenRepository, check: Check, folder: string): Promise<boolean | undefined> {
  // A task would test the workspace's files, and not those of a separate worktree.
  if (!check.command && folder !== repo.root) return undefined;
  const task = await taskFor(repo, check, folder);
  const isIt = (other: vscode.Task): boolean =>
    other.name === task.name && (!!check.command || !folderOf(task) || folderOf(other) === folderOf(task));
  const subscriptions: vscode.Disposable[] = [];
  try {
    return await new Promise<boolean>((resolve, reject) => {
      // A task that only depends on others has no process of its own, and theirs decide.
      let hasFailed = false;
      subscriptions.push(
        vscode.tasks.onDidEndTaskProcess(({ exitCode, execution }) => {
          if (isIt(execution.task)) resolve(exitCode === 0);
          else hasFailed ||= exitCode !== 0 && !task.execution;
          if (hasFailed) resolve(false);
        }),
        vscode.tasks.onDidEndTask(({ execution }) => isIt(execution.task) && resolve(!task.execution && !hasFailed)),
      );
      vscode.tasks.executeTask(task).then(undefined, reject);
    });
  } finally {
    vscode.Disposable.from(...subscriptions).dispose();
  }
}
