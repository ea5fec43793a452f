// Turns the arguments that VS Code gives a command into a repository and a target.
import * as vscode from 'vscode';
import { isKind, nextStepsOf } from '../git/errors';
import { unshallow } from '../git/remote';
import type { App } from './app';
import { withProgress } from './common/messages';
import { buttonsFor } from './common/nextSteps';
import type { Target } from './common/target';
import type { OpenRepository } from './repositories/openRepository';

/** Gets the arguments as the menu, the view or the caller passed them. */
export type CommandHandler = (app: App, ...args: never[]) => unknown;

/** One run of a command in a repository. */
export interface Invocation {
  app: App;
  repo: OpenRepository;
  target: Target;
  /** Every selected item of a view, or just the target. */
  selection: Target[];
}

/** Besides a target, an editor's menu passes its file, and Source Control its repository. */
type Argument = Target | vscode.Uri | { rootUri: vscode.Uri } | null;

function targetOf(argument?: Argument): Target {
  if (!argument || argument instanceof vscode.Uri) return {};
  return 'rootUri' in argument ? { repository: argument.rootUri.fsPath } : argument;
}

/** Asks which repository is meant, if several are open and the target names none. */
export function inRepository(handler: (call: Invocation) => unknown): CommandHandler {
  const run = async (app: App, argument?: Argument, selected?: unknown): Promise<unknown> => {
    const target = targetOf(argument);
    const repo = await app.repositories.choose(target.repository);
    const selection = Array.isArray(selected) && selected.includes(target) ? selected : [target];
    try {
      return await handler({ app, repo, target, selection });
    } catch (error) {
      const retry = (): Promise<unknown> => app.guard(() => run(app, argument, selected));
      const fetchAndRetry = (): Promise<unknown> => app.guard(() => fetchWholeHistory(repo).then(retry));
      // A clone of one branch seems to have nothing to do.
      const mayLackHistory = isKind(error, 'shallow') || (isKind(error, 'nothing-to-do') && !!repo.snapshot?.shallow);
      void app.showFailure(error, {
        'Fetch Whole History': mayLackHistory && fetchAndRetry,
        ...buttonsFor(nextStepsOf(error), repo.root, retry),
      });
      return undefined;
    }
  };
  return run;
}

export async function fetchWholeHistory(repo: OpenRepository): Promise<void> {
  const { config, remotes } = await repo.fresh();
  await withProgress('Fetching the whole history', (signal) =>
    unshallow(repo.git.with({ signal }), config, remotes[0] ?? 'origin'),
  );
  await repo.refresh();
}
