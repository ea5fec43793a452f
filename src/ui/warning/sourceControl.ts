// Puts the warning's action in Source Control: in its title, and in the Commit button's menu.
import type * as vscode from 'vscode';
import { setContext } from '../common/contextKeys';
import { noIcons } from '../common/text';
import type { Repositories } from '../repositories/repositories';
import { actionFor, type ShownVerdict } from './actions';

export class SourceControlMenus implements vscode.Disposable {
  private shown?: string;
  private provider?: vscode.Disposable;

  constructor(private readonly repositories: Repositories) {}

  show(statuses: ShownVerdict[]): void {
    const warnings = statuses.filter(({ verdict }) => verdict.belongsOn);
    const pending = warnings.filter(({ commit }) => !commit);
    const titles = new Map(
      pending.map((status) => [status.repo.scm.rootUri.fsPath, actionFor(status.repo, status)?.afterCommit]),
    );
    const roots = warnings.map(({ repo }) => repo.scm.rootUri);
    const key = JSON.stringify([[...titles], roots]);
    if (key === this.shown) return;
    this.shown = key;
    setContext('warning', pending.length > 0);
    setContext('misplaced', warnings.length > 0);
    setContext('misplacedIn', roots);
    // The Git extension asks for the commands again only when a provider comes or goes.
    this.provider?.dispose();
    this.provider = undefined;
    if (!titles.size) return;
    this.provider = this.repositories.api?.registerPostCommitCommandsProvider({
      getCommands({ rootUri }) {
        const title = titles.get(rootUri.fsPath);
        return title ? [{ title: noIcons(title), command: 'branchwise.moveLastCommit' }] : [];
      },
    });
  }

  dispose(): void {
    this.provider?.dispose();
  }
}
