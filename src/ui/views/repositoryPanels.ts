import * as vscode from 'vscode';
import type { OpenRepository } from '../repositories/openRepository';
import type { Repositories } from '../repositories/repositories';

/** At most one editor tab of a kind for each repository. It closes with its repository. */
export class RepositoryPanels<T extends { panel: vscode.WebviewPanel }> implements vscode.Disposable {
  private readonly open = new Map<OpenRepository, T>();
  private readonly subscription: vscode.Disposable;

  constructor(repositories: Repositories) {
    this.subscription = repositories.onDidChange(() => {
      for (const [repo, { panel }] of this.open) if (!repositories.all.includes(repo)) panel.dispose();
    });
  }

  get(repo: OpenRepository): T | undefined {
    return this.open.get(repo);
  }

  add(repo: OpenRepository, page: T): void {
    this.open.set(repo, page);
    page.panel.onDidDispose(() => this.open.delete(repo));
  }

  dispose(): void {
    this.subscription.dispose();
    for (const { panel } of this.open.values()) panel.dispose();
  }
}
