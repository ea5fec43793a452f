import * as vscode from 'vscode';
import type { OpenRepository } from '../repositories/openRepository';
import type { Repositories } from '../repositories/repositories';

/** At most one editor tab of a kind for each repository. It closes with its repository. */
export class RepositoryPanels<T extends { panel: vscode.WebviewPanel }> implements vscode.Disposable {
  private readonly open = new Map<OpenRepository, T>();
  /** Restored tabs whose repository has not been opened yet, each with its root. */
  private readonly waiting = new Map<vscode.WebviewPanel, string>();
  private readonly subscription: vscode.Disposable;

  /** `fill` makes a page of a tab, which is new or was open before a reload. The page keeps `repository` in its state. */
  constructor(
    private readonly repositories: Repositories,
    private readonly viewType: string,
    private readonly fill: (repo: OpenRepository, panel: vscode.WebviewPanel) => T,
  ) {
    this.subscription = vscode.Disposable.from(
      repositories.onDidChange(() => {
        for (const [repo, { panel }] of this.open) if (!repositories.all.includes(repo)) panel.dispose();
        for (const [panel, root] of this.waiting) this.restore(panel, root);
      }),
      vscode.window.registerWebviewPanelSerializer(viewType, {
        deserializeWebviewPanel: async (panel, state?: { repository?: string }) => {
          if (!state?.repository) return panel.dispose();
          this.waiting.set(panel, state.repository);
          panel.onDidDispose(() => this.waiting.delete(panel));
          this.restore(panel, state.repository);
        },
      }),
    );
  }

  private restore(panel: vscode.WebviewPanel, root: string): void {
    const repo = this.repositories.all.find((each) => each.root === root);
    if (!repo) return;
    this.waiting.delete(panel);
    // A tab in the background is restored only when it is shown, and the user may have opened another meanwhile.
    this.open.get(repo)?.panel.dispose();
    this.add(repo, panel);
  }

  create(repo: OpenRepository, title: string, options?: vscode.WebviewPanelOptions): T {
    return this.add(repo, vscode.window.createWebviewPanel(this.viewType, title, vscode.ViewColumn.Active, options));
  }

  get(repo: OpenRepository): T | undefined {
    return this.open.get(repo);
  }

  private add(repo: OpenRepository, panel: vscode.WebviewPanel): T {
    const page = this.fill(repo, panel);
    this.open.set(repo, page);
    panel.onDidDispose(() => this.open.delete(repo));
    return page;
  }

  /** The tabs stay, to be restored. */
  dispose(): void {
    this.subscription.dispose();
  }
}
