import * as vscode from 'vscode';
import { BranchwiseError } from '../../git/errors';
import { messageOf, readNamedCommit } from '../../git/log';
import { judgeCommit } from '../../placement/check';
import { rememberAnswer } from '../../placement/habits/answers';
import { traitsOf } from '../../placement/verdict/examine';
import type { App } from '../app';
import { invoke } from '../common/messages';
import { rulePage } from '../help/glossary';
import type { Session } from '../repositories/openRepository';
import { actionFor, type Status } from './actions';
import { Display } from './display';
import { Learner } from './learner';
import { currentMessage, MESSAGE_LANGUAGES } from './messageDocuments';
import { Pending } from './pending';
import { SourceControlMenus } from './sourceControl';
import { StatusBar } from './statusBar';
import { UnpushedWatcher } from './unpushed';
import { explainVerdict } from './why';

interface Watchers {
  pending: Pending;
  unpushed: UnpushedWatcher;
  learner: Learner;
}

export function registerWarning(app: App): void {
  const { hub, log } = app;
  const watched = new Map<Session, Watchers>();
  // A diagnostic's link may open a document, but may not run a command.
  const display = new Display((rule) => app.documents.publish(`${rule}.txt`, rulePage(rule)));
  const [statusBar, menus] = [new StatusBar(), new SourceControlMenus(hub)];
  let statuses: Status[] = [];
  const show = (): void => {
    const { current } = hub;
    const sessions = [...watched.keys()].sort((a, b) => Number(b === current) - Number(a === current));
    statuses = [
      ...display.show(sessions.map((session) => of(session).pending)),
      ...sessions.flatMap((session) =>
        session.unpushedFixes.map((fix) => ({ ...fix, session, commit: fix.commit.oid })),
      ),
    ];
    statusBar.show(statuses, hub.sessions.length > 1);
    menus.show(statuses);
  };
  const showUnpushed = (): void => {
    show();
    app.trees.get('branches')?.redraw();
  };
  const of = (session: Session): Watchers => {
    if (!watched.has(session)) {
      const pending = new Pending(session, show, (message) => log.error(message));
      const unpushed = new UnpushedWatcher(session, showUnpushed, log);
      watched.set(session, { pending, unpushed, learner: new Learner(pending, log) });
    }
    return watched.get(session)!;
  };
  const forget = (session: Session): void => {
    for (const watcher of Object.values(of(session))) watcher.dispose();
    watched.delete(session);
  };
  const showFor = ({ languageId }: vscode.TextDocument): void =>
    void (MESSAGE_LANGUAGES.includes(languageId) && show());

  app.own(
    display,
    statusBar,
    menus,
    { dispose: () => [...watched.keys()].forEach(forget) },
    hub.onDidChange(({ session, kind }) => {
      [...watched.keys()].filter((each) => !hub.sessions.includes(each)).forEach(forget);
      if (!session || hub.oldGit || !hub.sessions.includes(session)) return show();
      const { pending, unpushed, learner } = of(session);
      if (kind === 'files') void pending.update();
      if (kind !== 'history') return;
      learner.request();
      unpushed.request();
    }),
    vscode.workspace.onDidChangeTextDocument(({ document }) => showFor(document)),
    vscode.workspace.onDidOpenTextDocument(showFor),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => hub.sessionAt(uri.fsPath)?.request('files')),
    vscode.window.tabGroups.onDidChangeTabs(({ opened, closed }) => (opened.length || closed.length) && show()),
    vscode.window.onDidChangeActiveTextEditor(() => watched.size > 1 && show()),
  );

  app.command('why', (session, target) => explainVerdict(of(session).pending, target));
  app.command('moveFix', (session) => act(statuses.find((each) => each.session === session && each.verdict.belongsOn)));
  app.command('moveLastCommit', async (session) => {
    const commit = await readNamedCommit(session.git, 'HEAD');
    of(session).unpushed.skipNotice(commit);
    // Source Control counts as busy until this returns.
    void act({ session, commit: commit.oid, ...(await judgeCommit(await session.fresh(), commit)) });
  });
  app.command('notAFix', async (session, target) => {
    const { pending, unpushed, learner } = of(session);
    const commit = target.commit ? await readNamedCommit(session.git, target.commit) : undefined;
    if (!commit) pending.dismissedAt = session.snapshot?.refs.head.oid;
    show();
    const { examined } = commit ? await judgeCommit(await session.fresh(), commit) : pending;
    const message = commit ? messageOf(commit) : currentMessage(session);
    if (examined?.home) await rememberAnswer(session.repository, traitsOf(examined, message), null);
    learner.request();
    unpushed.request();
  });
}

function act(status?: Status): Thenable<unknown> {
  const action = status && actionFor(status.session, status, status.commit);
  if (!action) throw new BranchwiseError('nothing-to-do', 'No fix here belongs on an older branch.');
  return invoke(action.command, action.target)();
}
