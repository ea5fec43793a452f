import * as vscode from 'vscode';
import { nextBranchFor } from '../../operations/topics/mergeTopic';
import { integrationBranch } from '../../workflow/layout';
import type { App } from '../app';
import { boardOf, onBoardChange } from '../backports/source';
import { invoke } from '../common/messages';
import type { Session } from '../repositories/openRepository';
import { settings } from '../repositories/settings';
import { webviewPage } from '../views/webview';
import { flowModel } from './model';

interface Message {
  kind: 'ready' | 'arrow' | 'topic';
  from?: string;
  to?: string;
  name?: string;
}

const BODY = `<header><p id="summary"></p><input id="filter" type="search" placeholder="Filter topics" aria-label="Filter topics"></header>
<main id="map"></main>`;

async function act(session: Session, { kind, from, to, name }: Message): Promise<unknown> {
  const { snapshot, root: repository } = session;
  const topic = session.landings.apply(snapshot?.topics ?? []).find((each) => each.name === name);
  if (kind === 'topic' && snapshot && topic)
    return invoke(!topic.landed && nextBranchFor(snapshot, topic) ? 'mergeTopic' : 'deleteGraduated', {
      repository,
      branch: name,
    })();
  const [source, target] = [from, to].map((each) => snapshot && integrationBranch(snapshot, each));
  if (!source || !target) return undefined;
  if (source.mergesInto.includes(target.name)) return invoke('mergeUp', { repository, branch: from, into: to })();
  return invoke('showBackports', { repository, branch: to })();
}

export function registerFlowMap(app: App): void {
  const panels = new Map<Session, vscode.WebviewPanel>();
  const media = vscode.Uri.joinPath(app.context.extensionUri, 'media');

  const draw = async (session: Session): Promise<void> => {
    const { snapshot } = session;
    if (!snapshot || !panels.get(session)?.visible) return;
    const withRemote = settings().get('showRemoteTopics', false);
    if (!app.hub.oldGit) session.findLandings(withRemote);
    const backports = new Map<string, number>();
    const post = (): unknown =>
      session.snapshot === snapshot &&
      panels
        .get(session)
        ?.webview.postMessage(flowModel(snapshot, session.landings.apply(snapshot.topics), withRemote, backports));
    post();
    const { branches, rows, isComplete } = await boardOf(session, snapshot);
    for (const [i, name] of isComplete ? branches.entries() : [])
      backports.set(name, rows.filter(({ cells }) => cells[i]?.state === 'needed').length);
    if (backports.size) post();
  };
  app.own(
    { dispose: () => panels.forEach((panel) => panel.dispose()) },
    onBoardChange((session) => app.guard(() => draw(session))),
    app.hub.onDidChange(({ session, kind }) => {
      if (session && kind !== 'files') void app.guard(() => draw(session));
      for (const [shown, panel] of panels) if (!app.hub.sessions.includes(shown)) panel.dispose();
    }),
  );

  app.command('showFlowMap', (session) => {
    if (panels.has(session)) return panels.get(session)!.reveal();
    const panel = vscode.window.createWebviewPanel(
      'branchwise.flowMap',
      `Flow Map: ${session.name}`,
      vscode.ViewColumn.Active,
      { enableScripts: true, localResourceRoots: [media] },
    );
    panels.set(session, panel);
    panel.onDidDispose(() => panels.delete(session));
    panel.webview.onDidReceiveMessage((message: Message) =>
      app.guard(() => (message.kind === 'ready' ? draw(session) : act(session, message))),
    );
    panel.webview.html = webviewPage(panel.webview, media, 'flowMap', BODY);
  });
}
