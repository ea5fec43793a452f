import { sep } from 'node:path';
import * as vscode from 'vscode';
import { BranchwiseError, explain } from '../../git/errors';
import { Git, type GitOptions } from '../../git/git';
import { openRepository, requireRecentGit } from '../../git/repository';
import { setContext } from '../common/contextKeys';
import { pickOne } from '../common/pick';
import { pathIn } from './editors';
import { credentialEnvironment, type GitApi, type GitExtension, type GitRepository } from './gitApi';
import { Session, type ChangeKind } from './openRepository';

export type Availability = 'loading' | 'untrusted' | 'noGit' | 'oldGit' | 'noRepository' | 'noCommits' | 'ready';

const UNAVAILABLE: Partial<Record<Availability, [string, string]>> = {
  untrusted: ['This workspace is not trusted, so Branchwise runs no git commands.', 'Trust it first.'],
  oldGit: ['Git is too old.', 'Install Git 2.38 or newer.'],
  noGit: ['Git is not available.', 'Install Git, and check that the built-in Git extension is enabled.'],
};

/** Follows the repositories that the built-in Git extension opens. */
export class Hub implements vscode.Disposable {
  /** Set when Git can list branches but is too old for the warning and for operations. */
  oldGit?: string;
  gitOptions: GitOptions = {};
  api?: GitApi;
  private readonly waitingForApi: ((api: GitApi) => void)[] = [];
  private started?: Promise<void>;
  private connected = false;
  private readonly open = new Map<string, Promise<Session | undefined>>();
  private readonly ready = new Set<Session>();
  private readonly emitter = new vscode.EventEmitter<{ session?: Session; kind: ChangeKind }>();
  private readonly disposables: vscode.Disposable[] = [this.emitter];
  /** Without a session, the set of repositories has changed. */
  readonly onDidChange = this.emitter.event;

  constructor(private readonly log: vscode.LogOutputChannel) {}

  get sessions(): Session[] {
    return [...this.ready].sort((a, b) => a.root.localeCompare(b.root));
  }

  get availability(): Availability {
    if (!vscode.workspace.isTrusted) return 'untrusted';
    if (!this.api) return this.connected ? 'noGit' : 'loading';
    const { sessions } = this;
    if (this.oldGit && !this.open.size && this.api.repositories.length) return 'oldGit';
    if (!sessions.length) return this.api.state === 'initialized' && !this.open.size ? 'noRepository' : 'loading';
    if (sessions.every(({ snapshot, problem }) => !snapshot && !problem)) return 'loading';
    return sessions.every(({ snapshot }) => snapshot && !snapshot.branches.size) ? 'noCommits' : 'ready';
  }

  /** Leaves all git work until after activation has returned. */
  startSoon(): void {
    const reconnect = (): void => void (this.started = this.started?.then(() => this.connect()));
    this.disposables.push(
      vscode.workspace.onDidGrantWorkspaceTrust(reconnect),
      vscode.extensions.onDidChange(reconnect),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration('git.enabled')) setTimeout(reconnect, 1000);
        if (event.affectsConfiguration('branchwise')) this.sessions.forEach((session) => session.request('history'));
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
  sessionAt(path?: string): Session | undefined {
    const holds = (root: string): boolean =>
      `${path}${sep}`.startsWith(vscode.Uri.file(root).fsPath + sep) || path === root;
    const file = path === undefined ? undefined : vscode.Uri.file(path);
    return this.sessions.findLast(({ root, scm }) => holds(root) || holds(scm.rootUri.fsPath) || pathIn(root, file));
  }

  /** The repository that the user is most likely working in. */
  get current(): Session | undefined {
    return this.sessionAt(vscode.window.activeTextEditor?.document.uri.fsPath) ?? this.sessions[0];
  }

  /** The repository at `root`, the only one, or the one that the user picks. */
  async choose(root?: string): Promise<Session | undefined> {
    await this.started;
    await Promise.all(this.open.values());
    const { sessions } = this;
    const named = root ? this.sessionAt(root) : sessions[0];
    if (!named) {
      const [message, hint] = UNAVAILABLE[this.availability] ?? [
        `No Git repository is open${root ? ` at ${root}` : ''}.`,
        'Open a folder that holds one.',
      ];
      throw new BranchwiseError('no-repository', message, hint);
    }
    if (root || sessions.length === 1) return named;
    const choices = sessions.map((session) => ({
      label: session.name,
      description: session.root,
      value: session,
      active: session === this.current,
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
      this.log.error(explain(error));
    }
    this.connected = true;
    this.fire('history');
  }

  private async follow(api: GitApi): Promise<void> {
    const log: GitOptions['log'] = (args, ms, code) =>
      this.log.info(`git ${args.join(' ').slice(0, 400)} [${Math.round(ms)} ms${code ? `, exit ${code}` : ''}]`);
    this.gitOptions = { binary: api.git.path, env: credentialEnvironment(api), log };
    this.oldGit = await requireRecentGit(new Git(process.cwd(), this.gitOptions)).then(() => undefined, explain);
    this.api = api;
    this.disposables.push(
      api.onDidChangeState(() => this.fire('history')),
      api.onDidOpenRepository((scm) => this.add(scm)),
      api.onDidCloseRepository((scm) => void this.remove(scm)),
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
        const session: Session = new Session(repository, scm, this.log, (kind) => this.fire(kind, session));
        this.ready.add(session);
        void session.refresh();
        return session;
      },
      (error: unknown) => {
        this.log.error(explain(error));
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
    const session = await opening;
    session?.dispose();
    this.ready.delete(session!);
    this.fire('history');
  }

  private fire(kind: ChangeKind, session?: Session): void {
    setContext('state', this.availability);
    setContext('ready', this.availability === 'ready' && !this.oldGit);
    this.emitter.fire({ session, kind });
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables, ...this.ready).dispose();
  }
}
