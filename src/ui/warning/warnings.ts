import * as vscode from 'vscode';
import { nothingToDo } from '../../git/errors';
import { messageOf } from '../../git/log';
import { readNamedCommit } from '../../git/revisions';
import { judgeCommit } from '../../placement/check';
import { rememberAnswer } from '../../placement/habits/answers';
import { traitsOf } from '../../placement/verdict/examine';
import type { App } from '../app';
import { invoke } from '../common/messages';
import { rulePage } from '../help/glossary';
import type { Invocation } from '../invocation';
import type { OpenRepository, UpdateKind } from '../repositories/openRepository';
import { actionFor, type ShownVerdict } from './actions';
import { Display } from './display';
import { Learner } from './learner';
import { currentMessage, MESSAGE_LANGUAGES } from './messageDocuments';
import { PendingChange } from './pending';
import { SourceControlMenus } from './sourceControl';
import { StatusBar } from './statusBar';
import { UnpushedWatcher } from './unpushed';
import { explainVerdict } from './why';

/** What works in the background for one repository. */
interface Watchers {
  pending: PendingChange;
  unpushed: UnpushedWatcher;
  learner: Learner;
}

/** Judges the pending change and the unpushed commits of every repository, and shows the verdicts. */
export class Warnings implements vscode.Disposable {
  private readonly watched = new Map<OpenRepository, Watchers>();
  private readonly display: Display;
  private readonly statusBar = new StatusBar();
  private readonly menus: SourceControlMenus;
  private verdicts: ShownVerdict[] = [];

  constructor(private readonly app: App) {
    const { repositories, documents } = app;
    // A diagnostic's link may open a document, but may not run a command.
    this.display = new Display((rule) => documents.publish(`${rule}.txt`, rulePage(rule)));
    this.menus = new SourceControlMenus(repositories);
    app.own(
      this,
      repositories.onDidChange(({ repo, kind }) => this.update(repo, kind)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.showIfMessage(document)),
      vscode.workspace.onDidOpenTextDocument((document) => this.showIfMessage(document)),
      vscode.workspace.onDidSaveTextDocument(({ uri }) => repositories.at(uri.fsPath)?.request('files')),
      vscode.window.tabGroups.onDidChangeTabs(({ opened, closed }) => {
        if (opened.length || closed.length) this.show();
      }),
      vscode.window.onDidChangeActiveTextEditor(() => {
        if (this.watched.size > 1) this.show();
      }),
    );
  }

  why({ repo, target }: Invocation): Promise<void> {
    return explainVerdict(this.watchersOf(repo).pending, target);
  }

  moveFix({ repo }: Invocation): Thenable<unknown> {
    return runActionFor(this.verdicts.find((each) => each.repo === repo && each.verdict.belongsOn));
  }

  async moveLastCommit({ repo }: Invocation): Promise<void> {
    const commit = await readNamedCommit(repo.git, 'HEAD');
    this.watchersOf(repo).unpushed.skipNotice(commit);
    // Not awaited, because Source Control counts as busy until this returns.
    void runActionFor({ repo, commit: commit.oid, ...(await judgeCommit(await repo.fresh(), commit)) });
  }

  async notAFix({ repo, target }: Invocation): Promise<void> {
    const { pending, unpushed, learner } = this.watchersOf(repo);
    const commit = target.commit ? await readNamedCommit(repo.git, target.commit) : undefined;
    if (!commit) pending.dismiss();
    this.show();
    const { examined } = commit ? await judgeCommit(await repo.fresh(), commit) : pending;
    const message = commit ? messageOf(commit) : currentMessage(repo);
    if (examined?.base) await rememberAnswer(repo.repository, traitsOf(examined, message), null);
    learner.request();
    unpushed.request();
  }

  private update(repo: OpenRepository | undefined, kind: UpdateKind): void {
    const { all, oldGit } = this.app.repositories;
    for (const each of this.watched.keys()) if (!all.includes(each)) this.forget(each);
    if (!repo || oldGit || !all.includes(repo)) return this.show();
    const { pending, unpushed, learner } = this.watchersOf(repo);
    if (kind === 'files') void pending.update();
    if (kind !== 'history') return;
    learner.request();
    unpushed.request();
  }

  private showIfMessage({ languageId }: vscode.TextDocument): void {
    if (MESSAGE_LANGUAGES.includes(languageId)) this.show();
  }

  private show(): void {
    const { current, all } = this.app.repositories;
    const currentFirst = [...this.watched.keys()].sort((a, b) => Number(b === current) - Number(a === current));
    this.verdicts = [
      ...this.display.show(currentFirst.map((repo) => this.watchersOf(repo).pending)),
      ...currentFirst.flatMap((repo) => repo.unpushedFixes.map((fix) => ({ ...fix, repo, commit: fix.commit.oid }))),
    ];
    this.statusBar.show(this.verdicts, all.length > 1);
    this.menus.show(this.verdicts);
  }

  private watchersOf(repo: OpenRepository): Watchers {
    const watchers = this.watched.get(repo) ?? this.watch(repo);
    this.watched.set(repo, watchers);
    return watchers;
  }

  private watch(repo: OpenRepository): Watchers {
    const { log, trees } = this.app;
    const showUnpushed = (): void => {
      this.show();
      trees.get('branches')?.redraw();
    };
    const pending = new PendingChange(repo, () => this.show(), log);
    return { pending, unpushed: new UnpushedWatcher(repo, showUnpushed, log), learner: new Learner(pending, log) };
  }

  private forget(repo: OpenRepository): void {
    for (const watcher of Object.values(this.watchersOf(repo))) watcher.dispose();
    this.watched.delete(repo);
  }

  dispose(): void {
    for (const repo of this.watched.keys()) this.forget(repo);
    vscode.Disposable.from(this.display, this.statusBar, this.menus).dispose();
  }
}

function runActionFor(shown?: ShownVerdict): Thenable<unknown> {
  const action = shown && actionFor(shown.repo, shown, shown.commit);
  if (!action) throw nothingToDo('No fix here belongs on an older branch.');
  return invoke(action.command, action.target)();
}
