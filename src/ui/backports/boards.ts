import { nothingToDo } from '../../git/errors';
import { backportBranches } from '../../placement/backports/board';
import type { App } from '../app';
import type { Invocation } from '../invocation';
import { onRequestsChange } from '../pullRequests/watch';
import type { OpenRepository } from '../repositories/openRepository';
import { RepositoryPanels } from '../views/repositoryPanels';
import { BoardPanel } from './panel';
import { onBoardChange } from './source';

/** Opens the backport boards, and keeps them up to date. */
export class Boards {
  private readonly panels: RepositoryPanels<BoardPanel>;

  constructor(private readonly app: App) {
    const { repositories } = app;
    this.panels = new RepositoryPanels(
      repositories,
      'branchwise.backports',
      (repo, panel) => new BoardPanel(app, repo, panel),
    );
    app.own(
      this.panels,
      repositories.onDidChange(({ repo, kind }) => repo && kind === 'history' && this.draw(repo)),
      onRequestsChange((repo) => this.draw(repo)),
      app.tokens.onDidChange(() => repositories.all.forEach((repo) => this.draw(repo))),
      onBoardChange((repo) => {
        this.draw(repo);
        app.trees.get('branches')?.redraw();
      }),
    );
  }

  async show({ repo, target: { branch } }: Invocation): Promise<void> {
    if (!backportBranches(repo.snapshot ?? (await repo.fresh())).length)
      throw nothingToDo('No maintained branch takes backports here.');
    // The rows would be drawn anew whenever a diff has covered the page.
    const page =
      this.panels.get(repo) ?? this.panels.create(repo, `Backports: ${repo.name}`, { retainContextWhenHidden: true });
    page.reveal(branch);
  }

  private draw(repo: OpenRepository): void {
    void this.app.guard(() => this.panels.get(repo)?.draw());
  }
}
