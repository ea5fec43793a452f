// The backport board: a table of changes against maintained branches.
import * as vscode from 'vscode';
import { backportBranches } from '../../placement/backports/board';
import { decline, ownDeclines, takeBackDeclines, type Decline } from '../../placement/backports/declined';
import { addToPolicy } from '../../workflow/policy/edit';
import { POLICY_FILE } from '../../workflow/policy/file';
import type { App } from '../app';
import { inform, invoke } from '../common/messages';
import { proposePicks } from '../operations/backport';
import { prepareShared } from '../operations/perform';
import { fileUri } from '../repositories/editors';
import type { OpenRepository } from '../repositories/openRepository';
import { saveEditors } from '../repositories/saving';
import { webviewPage } from '../views/webview';
import { boardOf } from './source';
import { Trials } from './trials';

interface Message {
  /** `try` lists the needed cells that are in view. */
  kind: 'ready' | 'try' | 'backport' | 'decline' | 'restore' | 'share' | 'open';
  cells?: Decline[];
}

const BODY = `<header>
<input id="filter" type="search" placeholder="Filter: words, author:name, path:lib/, #123" aria-label="Filter by text, author:, path: or #number">
<select id="show" aria-label="Which changes to show"></select>
<button id="backport" class="primary" disabled>Backport…</button>
<button id="decline" disabled>Decline</button>
<button id="share" hidden>Share Declined…</button>
</header>
<p id="summary" role="status">Reading the history…</p>
<div id="grid" role="grid" tabindex="0" aria-label="Backports" aria-multiselectable="true" aria-describedby="keys"><div id="head" role="row" aria-rowindex="1"></div><div id="rows" role="rowgroup"></div></div>
<footer><p id="detail"></p><p id="keys">Arrows move. Space ticks, D declines or restores, Enter shows the change, Ctrl+Enter backports.</p></footer>`;

export class BoardPanel {
  readonly panel: vscode.WebviewPanel;
  private readonly trials: Trials;
  private isClosed = false;
  private draws = 0;

  constructor(
    private readonly app: App,
    private readonly repo: OpenRepository,
    /** The branch to show at first. */
    private branch?: string,
  ) {
    this.trials = new Trials(repo, app.log, (result) => this.post({ kind: 'outlook', ...result }));
    const media = vscode.Uri.joinPath(app.context.extensionUri, 'media');
    // The ticks would be lost whenever a diff covers the page.
    const options = { enableScripts: true, localResourceRoots: [media], retainContextWhenHidden: true };
    this.panel = vscode.window.createWebviewPanel(
      'branchwise.backports',
      `Backports: ${repo.name}`,
      vscode.ViewColumn.Active,
      options,
    );
    this.panel.onDidDispose(() => {
      this.isClosed = true;
      this.trials.stop();
    });
    this.panel.webview.onDidReceiveMessage((message: Message) => app.guard(() => this.receive(message)));
    this.panel.webview.html = webviewPage(this.panel.webview, media, 'backports', BODY);
    // The first rows are read while the page loads.
    if (repo.snapshot) boardOf(repo, repo.snapshot).catch(() => undefined);
  }

  async reveal(branch?: string): Promise<void> {
    this.branch = branch;
    this.panel.reveal();
    await this.draw();
  }

  async draw(): Promise<void> {
    const { snapshot } = this.repo;
    if (!snapshot) return;
    const draw = ++this.draws;
    const board = await boardOf(this.repo, snapshot);
    if (draw !== this.draws) return;
    const tips = backportBranches(snapshot)
      .map(({ tip }) => tip)
      .join();
    this.post({ kind: 'board', ...board, tips, branch: this.branch, canShare: this.unshared().length > 0 });
    this.branch = undefined;
  }

  private post(message: object): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  private async receive({ kind, cells = [] }: Message): Promise<unknown> {
    const { repo } = this;
    if (kind === 'ready') return this.draw();
    if (kind === 'try') return this.trials.request(cells);
    if (kind === 'open') return invoke('openCommit', { repository: repo.root, commit: cells[0]?.commit })();
    if (kind === 'share') return this.share();
    if (kind === 'backport') {
      const wanted = new Map<string, string[]>();
      for (const { branch, commit } of cells) wanted.set(branch, [...(wanted.get(branch) ?? []), commit]);
      return proposePicks(this.app, repo, await prepareShared(repo), wanted);
    }
    await (kind === 'decline' ? decline : takeBackDeclines)(repo.git, cells);
    const isShared = ({ branch, commit }: Decline): boolean =>
      !!repo.snapshot?.policy.declined?.some((each) => each.branch === branch && commit.startsWith(each.commit));
    if (kind === 'restore' && cells.some(isShared))
      void inform(`The team has declined this, in ${POLICY_FILE}.`, {
        'Open the File': invoke('openPolicy', { repository: repo.root }),
      });
    return repo.refresh();
  }

  private unshared(): Decline[] {
    const { snapshot } = this.repo;
    const shared = new Set(snapshot?.policy.declined?.map(({ branch, commit }) => `${branch} ${commit}`));
    return snapshot ? ownDeclines(snapshot).filter(({ branch, commit }) => !shared.has(`${branch} ${commit}`)) : [];
  }

  private async share(): Promise<void> {
    const { repo } = this;
    await saveEditors(repo.root, [POLICY_FILE]);
    void inform(addToPolicy(await repo.fresh(), 'declined', this.unshared()));
    await vscode.window.showTextDocument(fileUri(repo, POLICY_FILE));
  }
}
