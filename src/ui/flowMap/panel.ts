import * as vscode from 'vscode';
import { graduatedFixes, nextBranchFor } from '../../operations/topics/mergeTopic';
import type { FlowModel, FromFlowMap } from '../../webviews/flowMap/messages';
import { integrationBranch } from '../../workflow/layout';
import type { App } from '../app';
import { boardOf, onBoardChange } from '../backports/source';
import { invoke } from '../common/messages';
import type { Invocation } from '../invocation';
import type { OpenRepository } from '../repositories/openRepository';
import { isOn } from '../repositories/settings';
import { RepositoryPanels } from '../views/repositoryPanels';
import { loadPage } from '../views/webview';
import { flowModel } from './model';

const BODY = `<header><h1 class="unseen">Flow map</h1><p id="summary"></p><input id="filter" type="search" placeholder="Filter topics" aria-label="Filter topics"></header>
<main id="map"></main>`;

async function actOnTopic({ snapshot, landings, root: repository }: OpenRepository, branch: string): Promise<unknown> {
  const topic = landings.apply(snapshot?.topics ?? []).find(({ name }) => name === branch);
  if (!snapshot || !topic) return undefined;
  const next = !topic.landed && nextBranchFor(snapshot, topic, await graduatedFixes(snapshot, [topic]));
  const command = next ? 'mergeTopic' : 'deleteGraduated';
  return invoke(command, { repository, branch })();
}

function actOnArrow({ snapshot, root: repository }: OpenRepository, from: string, to: string): unknown {
  const [source, target] = [from, to].map((each) => snapshot && integrationBranch(snapshot, each));
  if (!source || !target) return undefined;
  if (source.mergesInto.includes(target.name)) return invoke('mergeUp', { repository, branch: from, into: to })();
  return invoke('showBackports', { repository, branch: to })();
}

/** Opens the flow maps, and keeps them up to date. */
export class FlowMaps {
  private readonly panels: RepositoryPanels<{ panel: vscode.WebviewPanel }>;

  constructor(private readonly app: App) {
    this.panels = new RepositoryPanels(app.repositories, 'branchwise.flowMap', (repo, panel) => this.fill(repo, panel));
    app.own(
      this.panels,
      onBoardChange((repo) => app.guard(() => this.draw(repo))),
      app.repositories.onDidChange(({ repo, kind }) => {
        if (repo && kind !== 'files') void app.guard(() => this.draw(repo));
      }),
    );
  }

  show({ repo }: Invocation): void {
    const open = this.panels.get(repo);
    if (open) open.panel.reveal();
    else this.panels.create(repo, `Flow Map: ${repo.name}`);
  }

  private fill(repo: OpenRepository, panel: vscode.WebviewPanel): { panel: vscode.WebviewPanel } {
    const { app } = this;
    panel.webview.onDidReceiveMessage((message: FromFlowMap) => app.guard(() => this.receive(repo, message)));
    loadPage(panel.webview, app.context.extensionUri, 'flowMap', BODY);
    return { panel };
  }

  private receive(repo: OpenRepository, message: FromFlowMap): unknown {
    switch (message.kind) {
      case 'ready':
        return this.draw(repo);
      case 'topic':
        return actOnTopic(repo, message.name);
      case 'arrow':
        return actOnArrow(repo, message.from, message.to);
    }
  }

  /** Draws at once, and again when the needed backports have been counted. */
  private async draw(repo: OpenRepository): Promise<void> {
    const { snapshot } = repo;
    if (!snapshot || !this.panels.get(repo)?.panel.visible) return;
    const withRemote = isOn('showRemoteTopics');
    if (!this.app.repositories.oldGit) repo.findLandings(withRemote);
    const backports = new Map<string, number>();
    const fixes = await graduatedFixes(snapshot);
    const post = (): void => {
      if (repo.snapshot !== snapshot) return;
      const model = flowModel(snapshot, repo.landings.apply(snapshot.topics), withRemote, backports, fixes);
      void this.panels.get(repo)?.panel.webview.postMessage({ ...model, repository: repo.root } satisfies FlowModel);
    };
    post();
    const { branches, rows, isComplete } = await boardOf(repo, snapshot);
    if (!isComplete || !branches.length) return;
    for (const [i, name] of branches.entries())
      backports.set(name, rows.filter(({ cells }) => cells[i]?.state === 'needed').length);
    post();
  }
}
