// The extension's side of the backport board. Its page is in src/webviews/backports/.
import type * as vscode from 'vscode';
import { apiKindOf } from '../../forge/connect';
import { reportCaught } from '../../git/caught';
import { readCommit } from '../../git/log';
import { backportBranches } from '../../placement/backports/board';
import { decline, ownDeclines, takeBackDeclines, type Decline } from '../../placement/backports/declined';
import type { Cell } from '../../placement/backports/rows';
import { append } from '../../util/lists';
import type { FromBoard, Place, ToBoard } from '../../webviews/backports/messages';
import { POLICY_FILE } from '../../workflow/policy/file';
import type { App } from '../app';
import { inform, invoke } from '../common/messages';
import { proposeBackport } from '../operations/backport';
import { prepareShared } from '../operations/perform';
import { openRequests } from '../pullRequests/open';
import { lookAtRequests } from '../pullRequests/watch';
import type { OpenRepository } from '../repositories/openRepository';
import { loadPage } from '../views/webview';
import { shareInPolicy, showBranchMenu } from './branchMenu';
import { forgeOfRepository, readDetail, requestLink } from './detail';
import { boardOf } from './source';
import { Trials } from './trials';

const BODY = `<header>
<h1 class="unseen">Backport board</h1>
<select id="branch" aria-label="Branch"></select>
<input id="filter" type="search" placeholder="Filter: words, author:name, path:lib/, #123" aria-label="Filter by text, author:, path: or #number">
<button id="backport" class="primary" disabled>Backport…</button>
<button id="decline" disabled>Decline</button>
<button id="share" hidden>Share Declined…</button>
<button id="connect" title="Read the labels and requests of the forge, and open backports there" hidden>Connect…</button>
</header>
<main>
<p id="summary">Reading the history…</p>
<p id="problem" role="status" hidden></p>
<div id="grid" role="grid" tabindex="0" aria-label="Backports" aria-multiselectable="true" aria-describedby="keys"><div id="head" role="row" aria-rowindex="1"></div><div id="rows" role="rowgroup"></div></div>
<section id="detail" aria-label="The selected change" hidden>
<div id="about" tabindex="0"><p id="why"></p><p id="links"></p><pre id="message"></pre></div>
<ul id="files" tabindex="0" aria-label="Its files"></ul>
</section>
<p id="keys">Arrows move. Space ticks, D declines or restores, Enter shows the change, Ctrl+Enter backports.</p>
</main>`;

export class BoardPanel {
  private readonly trials: Trials;
  private readonly lastUsedKey: string;
  /** The branch to turn to with the next drawing. */
  private branch?: string;
  private isReady = false;
  private isClosed = false;
  private draws = 0;

  constructor(
    private readonly app: App,
    private readonly repo: OpenRepository,
    readonly panel: vscode.WebviewPanel,
  ) {
    this.lastUsedKey = `boardBranch ${repo.root}`;
    this.trials = new Trials(repo, app.log, (outlook) => this.post(outlook));
    panel.onDidDispose(() => {
      this.isClosed = true;
      this.trials.stop();
    });
    panel.webview.onDidReceiveMessage((message: FromBoard) => app.guard(() => this.receive(message)));
    loadPage(panel.webview, app.context.extensionUri, 'backports', BODY);
    // The first rows are read while the page loads.
    if (repo.snapshot) boardOf(repo, repo.snapshot).catch(reportCaught);
  }

  reveal(branch?: string): void {
    this.branch = branch;
    this.panel.reveal();
    void this.app.guard(() => this.draw());
  }

  async draw(): Promise<void> {
    const { snapshot, root: repository } = this.repo;
    if (!snapshot || !this.isReady) return;
    const draw = ++this.draws;
    lookAtRequests(this.repo);
    const [board, canConnect] = await Promise.all([boardOf(this.repo, snapshot), this.canConnect()]);
    if (draw !== this.draws) return;
    this.post({
      kind: 'board',
      board,
      repository,
      tips: Object.fromEntries(backportBranches(snapshot).map(({ name, tip }) => [name, tip])),
      branch: this.branch,
      lastUsed: this.app.context.workspaceState.get(this.lastUsedKey),
      canShare: this.unshared().length > 0,
      canConnect,
    });
    this.branch = undefined;
  }

  private async canConnect(): Promise<boolean> {
    const { kind, project } = (await forgeOfRepository(this.repo)) ?? {};
    const isConnected = !!project && !!(await this.repo.tokens.tokenFor(project));
    return !!project && (!kind || !!apiKindOf(kind)) && (!isConnected || !!this.repo.requests?.problem);
  }

  private post(message: ToBoard): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  private async receive(message: FromBoard): Promise<unknown> {
    const { app, repo } = this;
    switch (message.kind) {
      case 'ready':
        this.isReady = true;
        return this.draw();
      case 'try':
        return this.trials.request(message.untried, message.unfinished);
      case 'turned':
        return app.context.workspaceState.update(this.lastUsedKey, message.branch);
      case 'detail':
        return this.post(await readDetail(repo, message.commit));
      case 'open':
        return invoke('openCommit', { repository: repo.root, commit: message.commit })();
      case 'link':
        return openRequests([{ url: await this.addressOf(message.commit, message.branch) }]);
      case 'connect':
        return invoke('connectForge', { repository: repo.root })();
      case 'menu':
        return showBranchMenu(app, repo, message.branch, () => this.reveal(message.branch));
      case 'share':
        return shareInPolicy(repo, 'declined', this.unshared());
      case 'backport':
        return this.backport(message.places);
      case 'decline':
        await decline(repo.git, message.places);
        return repo.refresh();
      case 'restore':
        return this.restore(message.places);
    }
  }

  private async cellAt({ commit, branch }: Place): Promise<Cell | undefined> {
    const { branches, rows } = await boardOf(this.repo, await this.repo.fresh());
    return rows.find((row) => row.commit === commit)?.cells[branches.indexOf(branch)];
  }

  /** That of the change's own request or, with a branch, of its backport's. */
  private async addressOf(commit: string, branch?: string): Promise<string | undefined> {
    if (branch) return (await this.cellAt({ commit, branch }))?.request?.url;
    return requestLink(this.repo, await readCommit(this.repo.git, commit));
  }

  private async backport(places: Place[]): Promise<void> {
    const changesFor = new Map<string, string[]>();
    for (const { branch, commit } of places) append(changesFor, branch, commit);
    const request = { changes: places.map(({ commit }) => commit), targets: [...changesFor.keys()], changesFor };
    await proposeBackport(this.app, this.repo, await prepareShared(this.repo), request);
  }

  private async restore(places: Place[]): Promise<void> {
    const { repo } = this;
    await takeBackDeclines(repo.git, places);
    const isShared = ({ branch, commit }: Decline): boolean =>
      !!repo.snapshot?.policy.declined?.some((each) => each.branch === branch && commit.startsWith(each.commit));
    if (places.some(isShared))
      void inform(`The team has declined this, in ${POLICY_FILE}.`, {
        'Open the File': invoke('openPolicy', { repository: repo.root }),
      });
    await repo.refresh();
    const [first] = places;
    const cell = first && repo.requests && (await this.cellAt(first));
    if (first && cell?.isDeclinedByLabel)
      void inform(`${cell.why} Take that off on the forge to restore it.`, {
        'Show the Pull Request': async () => openRequests([{ url: await this.addressOf(first.commit) }]),
      });
  }

  private unshared(): Decline[] {
    const { snapshot } = this.repo;
    const shared = new Set(snapshot?.policy.declined?.map(({ branch, commit }) => `${branch} ${commit}`));
    return snapshot ? ownDeclines(snapshot).filter(({ branch, commit }) => !shared.has(`${branch} ${commit}`)) : [];
  }
}
