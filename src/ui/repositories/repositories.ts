import { sep } from 'node:path';
import * as vscode from 'vscode';
import { BranchwiseError, explain } from '../../git/errors';
import { Git, type GitOptions } from '../../git/git';
import { openRepository, requireRecentGit } from '../../git/repository';
import { setContext } from '../common/contextKeys';
import { Log } from '../common/log';
import { pickOne } from '../common/questions';
import { pathIn } from './editors';
import { ForgeTokens } from './forgeTokens';
import { credentialEnvironment, type GitApi, type GitExtension, type GitRepository } from './gitApi';
import { OpenRepository, type UpdateKind } from './openRepository';

/** How long the Git extension takes to come up after it has been enabled. */
const GIT_RESTART_MS = 1000;
const LONGEST_LOGGED_COMMAND = 400;

export type Availability = 'loading' | 'untrusted' | 'noGit' | 'oldGit' | 'noRepository' | 'noCommits' | 'ready';

const UNAVAILABLE: Partial<Record<Availability, [string, string]>> = {
  untrusted: ['This workspace is not trusted, so Branchwise runs no git commands.', 'Trust it first.'],
  oldGit: ['Git is too old.', 'Install Git 2.38 or newer.'],
  noGit: ['Git is not available.', 'Install Git, and check that the built-in Git extension is enabled.'],
};

/** Follows the repositories that the built-in Git extension opens. */
export class Repositories implements vscode.Disposable {
  /** Set when Git can list branches but is too old for the warning and for operations. */
  oldGit?: string;
  gitOptions: GitOptions = {};
  api?: GitApi;
  private readonly waitingForApi: ((api: GitApi) => void)[] = [];
  private started?: Promise<void>;
  private connected = false;
  private readonly open = new Map<string, Promise<OpenRepository | undefined>>();
  private readonly ready = new Set<OpenRepository>();
  private readonly emitter = new vscode.EventEmitter<{ repo?: OpenRepository; kind: UpdateKind }>();
  private readonly disposables: vscode.Disposable[] = [this.emitter];
  /** Without a `repo`, the set of repositories has changed. */
  readonly onDidChange = this.emitter.event;

  constructor(
    private readonly log: Log,
    private readonly tokens: ForgeTokens,
  ) {}

  get all(): OpenRepository[] {
    return [...this.ready].sort((a, b) => a.root.localeCompare(b.root));
  }

  get availability(): Availability {
    if (!vscode.workspace.isTrusted) return 'untrusted';
    if (!this.api) return this.connected ? 'noGit' : 'loading';
    const { all } = this;
    if (this.oldGit && !this.open.size && this.api.repositories.length) return 'oldGit';
    if (!all.length) return this.api.state === 'initialized' && !this.open.size ? 'noRepository' : 'loading';
    if (all.every(({ snapshot, problem }) => !snapshot && !problem)) return 'loading';
    return all.every(({ snapshot }) => snapshot && !snapshot.branches.size) ? 'noCommits' : 'ready';
  }

  /** Leaves all git work until after activation has returned. */
  startSoon(): void {
    const reconnect = (): void => {
      this.started = this.started?.then(() => this.connect());
    };
    this.disposables.push(
      vscode.workspace.onDidGrantWorkspaceTrust(reconnect),
      vscode.extensions.onDidChange(reconnect),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration('git.enabled')) setTimeout(reconnect, GIT_RESTART_MS);
        if (event.affectsConfiguration('branchwise')) this.all.forEach((repo) => repo.request('history'));
      }),
    );
    this.started = new Promise((resolve) => setTimeout(resolve)).then(() => this.connect());
  }

  /** Calls back once the Git extension is there. */
  withGitApi(use: (api: GitApi) => void): void {
    if (this.api) use(this.api);
    else this.waitingForApi.push(use);
  }

  /** The repository that holds a file; the innermost one, for a submodule. */
  at(path?: string): OpenRepository | undefined {
    const holds = (root: string): boolean =>
      `${path}${sep}`.startsWith(vscode.Uri.file(root).fsPath + sep) || path === root;
    const file = path === undefined ? undefined : vscode.Uri.file(path);
    return this.all.findLast(({ root, scm }) => holds(root) || holds(scm.rootUri.fsPath) || pathIn(root, file));
  }

  /** The repository that the user is most likely working in. */
  get current(): OpenRepository | undefined {
    return this.at(vscode.window.activeTextEditor?.document.uri.fsPath) ?? this.all[0];
  }

  /** Waits for those that are being opened. */
  async opened(): Promise<void> {
    await this.started;
    await Promise.all(this.open.values());
  }

  /** The repository at `root`, the only one, or the one that the user picks. */
  async choose(root?: string): Promise<OpenRepository> {
    await this.opened();
    const { all } = this;
    const named = root ? this.at(root) : all[0];
    if (!named) {
      const [message, hint] = UNAVAILABLE[this.availability] ?? [
        `No Git repository is open${root ? ` at ${root}` : ''}.`,
        'Open a folder that holds one.',
      ];
      throw new BranchwiseError('no-repository', message, hint);
    }
    if (root || all.length === 1) return named;
    const choices = all.map((repo) => ({
      label: repo.name,
      description: repo.root,
      value: repo,
      active: repo === this.current,
    }));
    return pickOne('Which repository?', choices);
  }

  private async connect(): Promise<void> {
    if (this.api) return;
    try {
      const extension = vscode.workspace.isTrusted
        ? await vscode.extensions.getExtension<GitExtension>('vscode.git')?.activate()
        : undefined;
      if (extension?.enabled) await this.follow(extension.getAPI(1));
    } catch (error) {
      this.log.failure(error);
    }
    this.connected = true;
    this.fire('history');
  }

  private async follow(api: GitApi): Promise<void> {
    const log: GitOptions['log'] = (args, ms, code) =>
      this.log.info(
        `git ${args.join(' ').slice(0, LONGEST_LOGGED_COMMAND)} [${Math.round(ms)} ms${code ? `, exit ${code}` : ''}]`,
      );
    this.gitOptions = { binary: api.git.path, env: credentialEnvironment(api), log };
    this.oldGit = await requireRecentGit(new Git(process.cwd(), this.gitOptions)).then(() => undefined, explain);
    this.api = api;
    this.disposables.push(
      api.onDidChangeState(() => this.fire('history')),
      api.onDidOpenRepository((scm) => this.add(scm)),
      api.onDidCloseRepository((scm) => this.remove(scm)),
    );
    for (const use of this.waitingForApi.splice(0)) use(api);
    api.repositories.forEach((scm) => this.add(scm));
  }

  private add(scm: GitRepository): void {
    const folder = scm.rootUri.fsPath;
    // Branchwise's own worktrees are shown through the repository that they belong to.
    if (this.open.has(folder) || /[\\/]branchwise[\\/](scratch|resolve)$/.test(folder)) return;
    const opening = openRepository(folder, this.gitOptions).then(
      (repository) => {
        const repo: OpenRepository = new OpenRepository(repository, scm, this.log, this.tokens, (kind) =>
          this.fire(kind, repo),
        );
        this.ready.add(repo);
        void repo.refresh();
        return repo;
      },
      (error: unknown) => {
        this.log.failure(error);
        this.open.delete(folder);
        this.fire('history');
        return undefined;
      },
    );
    this.open.set(folder, opening);
  }

  private async remove({ rootUri }: GitRepository): Promise<void> {
    const opening = this.open.get(rootUri.fsPath);
    this.open.delete(rootUri.fsPath);
    const repo = await opening;
    repo?.dispose();
    if (repo) this.ready.delete(repo);
    this.fire('history');
  }

  private fire(kind: UpdateKind, repo?: OpenRepository): void {
    setContext('state', this.availability);
    setContext('ready', this.availability === 'ready' && !this.oldGit);
    this.emitter.fire({ repo, kind });
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables, ...this.ready).dispose();
  }
}
