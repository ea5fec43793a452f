import * as vscode from 'vscode';
import { explain, isKind } from '../git/errors';
import { unshallow } from '../git/remote';
import { Documents } from './common/documents';
import { invoke, showFailure, withProgress } from './common/messages';
import type { Target } from './common/target';
import { BlobFileSystem } from './repositories/blobs';
import type { Session } from './repositories/openRepository';
import { Hub } from './repositories/repositories';
import { NodeTree, type NodeSource } from './views/tree';

/** `selection` is every selected item of a view, or just the target. */
export type Handler = (session: Session, target: Target, selection: Target[]) => unknown;

/** Besides a target, an editor's menu passes its file, and Source Control its repository. */
type Given = Target | vscode.Uri | { rootUri: vscode.Uri } | null;

function targetOf(given?: Given): Target {
  if (!given || given instanceof vscode.Uri) return {};
  return 'rootUri' in given ? { repository: given.rootUri.fsPath } : given;
}

/** What every surface shares. */
export class App {
  readonly log = vscode.window.createOutputChannel('Branchwise', { log: true });
  readonly hub = new Hub(this.log);
  readonly documents = new Documents();
  readonly trees = new Map<string, NodeTree>();

  constructor(readonly context: vscode.ExtensionContext) {
    this.own(this.log, this.hub, this.documents, new BlobFileSystem(this.hub));
    this.globalCommand('showMore', (view: string, id: string) => this.trees.get(view)?.showMore(id));
  }

  own(...disposables: vscode.Disposable[]): void {
    this.context.subscriptions.push(...disposables);
  }

  tree(name: string, source: NodeSource): NodeTree {
    const tree = new NodeTree(name, this.hub, source);
    this.trees.set(name, tree);
    this.own(tree);
    return tree;
  }

  /** Does background work for the sidebar after each refresh, and none while the sidebar is closed. */
  whileShown(work: () => unknown): void {
    const views = ['branches', 'topics', 'audit'].flatMap((name) => this.trees.get(name)?.view ?? []);
    const run = (): void => {
      if (views.some(({ visible }) => visible))
        Promise.resolve(work()).catch((error: unknown) => this.log.error(explain(error)));
    };
    this.own(
      this.hub.onDidChange(({ kind }) => kind === 'history' && run()),
      ...views.map((view) => view.onDidChangeVisibility(run)),
    );
  }

  /** A command that needs no repository. */
  globalCommand<A extends unknown[]>(name: string, run: (...args: A) => unknown): void {
    this.own(vscode.commands.registerCommand(`branchwise.${name}`, (...args: A) => this.guard(() => run(...args))));
  }

  command(name: string, handler: Handler): void {
    this.globalCommand(name, async (given?: Given, selection?: unknown) => {
      const target = targetOf(given);
      const session = await this.hub.choose(target.repository);
      const selected = Array.isArray(selection) && selection.includes(target) ? selection : [target];
      try {
        return session && (await handler(session, target, selected));
      } catch (error) {
        if (!session || !isKind(error, 'shallow')) throw error;
        const fetchAndRetry = async (): Promise<unknown> => {
          await withProgress('Fetching the whole history', (signal) =>
            unshallow(session.git.with({ signal }), session.snapshot?.remotes[0] ?? 'origin'),
          );
          return invoke(name, given, selection)();
        };
        void showFailure(this, error, { 'Fetch Whole History': () => this.guard(fetchAndRetry) });
        return undefined;
      }
    });
  }

  /** Reports a failure to the user. */
  async guard<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      void showFailure(this, error);
      return undefined;
    }
  }
}
