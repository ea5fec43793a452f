import * as vscode from 'vscode';
import { onCaught } from '../git/caught';
import { explain, explainToUser, isExpected, isKind, outputOf } from '../git/errors';
import { Documents } from './common/documents';
import { Log } from './common/log';
import { inform, invoke, showError, type Buttons } from './common/messages';
import { BlobFileSystem } from './repositories/blobs';
import { ForgeTokens } from './repositories/forgeTokens';
import { Repositories } from './repositories/repositories';
import { NodeTree, type NodeSource } from './views/tree';

/** What every surface shares. */
export class App {
  readonly log = new Log();
  readonly tokens: ForgeTokens;
  readonly repositories: Repositories;
  readonly documents = new Documents();
  readonly trees = new Map<string, NodeTree>();

  constructor(readonly context: vscode.ExtensionContext) {
    this.tokens = new ForgeTokens(context);
    this.repositories = new Repositories(this.log, this.tokens);
    this.own(this.log, this.tokens, this.repositories, this.documents, new BlobFileSystem(this.repositories));
    this.own(onCaught((error) => this.log.caught(error)));
  }

  own(...disposables: vscode.Disposable[]): void {
    this.context.subscriptions.push(...disposables);
  }

  tree(name: string, source: NodeSource): NodeTree {
    const tree = new NodeTree(name, this.repositories, source);
    this.trees.set(name, tree);
    this.own(tree);
    return tree;
  }

  /** Does background work for the sidebar after each refresh, and none while the sidebar is closed. Returns its trigger. */
  whileShown(work: () => unknown): () => void {
    const views = ['branches', 'topics', 'audit'].flatMap((name) => this.trees.get(name)?.view ?? []);
    const run = (): void => {
      if (views.some(({ visible }) => visible))
        Promise.resolve(work()).catch((error: unknown) => this.log.failure(error));
    };
    this.own(
      this.repositories.onDidChange(({ kind }) => kind === 'history' && run()),
      ...views.map((view) => view.onDidChangeVisibility(run)),
    );
    return run;
  }

  /** Reports a failure to the user. */
  async guard<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      void this.showFailure(error);
      return undefined;
    }
  }

  async showFailure(error: unknown, buttons: Buttons = {}): Promise<void> {
    if (isKind(error, 'cancelled')) return;
    if (isKind(error, 'nothing-to-do')) return inform(explain(error), buttons);
    const output = outputOf(error);
    this.log.failure(error);
    await showError(explainToUser(error), {
      ...buttons,
      ...(isExpected(error) ? {} : { 'Report a Problem': invoke('reportProblem') }),
      'Show Output': !!output && (() => this.documents.show('Git output.txt', output)),
    });
  }
}
