import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { readConflicts, type Conflicts } from '../../conflicts/conflicts';
import { connect, type ForgeAccess } from '../../forge/connect';
import { BranchwiseError, explain, isKind } from '../../git/errors';
import type { Git } from '../../git/git';
import type { Repository } from '../../git/repository';
import { gitDirOf } from '../../git/worktrees';
import { isOpen, stopOf, type Entry, type OpenEntry } from '../../operations/engine/entry';
import { Runner } from '../../operations/engine/runner';
import { isHookStop } from '../../operations/engine/stop';
import { isBranchStep } from '../../operations/plan/plan';
import { forgeOf } from '../../operations/pullRequests/forge';
import type { UnpushedFix } from '../../placement/unpushedFixes';
import { BackgroundJob } from '../../util/backgroundJob';
import { forkRemotes } from '../../workflow/branches/forkRemotes';
import type { KnownRequests } from '../../workflow/requests/known';
import type { Snapshot } from '../../workflow/snapshot';
import { SnapshotReader } from '../../workflow/snapshotReader';
import { LandingCache } from '../../workflow/topics/landingCache';
import { Log } from '../common/log';
import { warn } from '../common/messages';
import { noIcons } from '../common/text';
import { ForgeTokens } from './forgeTokens';
import type { GitRepository } from './gitApi';
import { personalPolicy } from './settings';
import { watchFolder, watchRepository } from './watch';

/** `history`: refs or the policy. `files`: the index, the work tree or the journal. `topics`: which have landed. */
export type UpdateKind = 'history' | 'files' | 'topics';
type Part = 'history' | 'files';

const MOST_REMOTE_LANDINGS = 200;
const WAIT_SHOWN_MS = 10_000;

/** One open repository and the latest that is known about it. */
export class OpenRepository implements vscode.Disposable {
  readonly root: string;
  readonly name: string;
  readonly git: Git;
  /** What goes on with a stopped operation is behind the door in ui/conflicts/door.ts. */
  readonly runner: Omit<Runner, 'resume' | 'skip' | 'abort'>;
  readonly landings: LandingCache;
  readonly forge: ForgeAccess;
  snapshot?: Snapshot;
  /** What the forge last said, where the user has connected to it. */
  requests?: KnownRequests;
  /** Why there is no snapshot. */
  problem?: string;
  conflicts?: Conflicts;
  /** The work tree that the conflicts are in. */
  conflictGit: Git;
  entries: Entry[] = [];
  unpushedFixes: UnpushedFix[] = [];
  /** The pushed topic that the pending change probably belongs to. */
  topicInReview?: string;
  /** This window is running an operation. */
  busy = false;
  /** An action on the stopped work tree is running. */
  acting = false;

  private readonly reader: SnapshotReader;
  private readonly history = new BackgroundJob((signal) => this.readHistory(signal));
  private readonly files = new BackgroundJob(() => this.readFiles(), { quietMs: 100 });
  private readonly landingSearch = new BackgroundJob((signal) => this.readLandings(signal));
  private readonly landingNews = new BackgroundJob(async () => this.changed('topics'), {
    quietMs: 300,
    longestWaitMs: 1000,
  });
  private wantsRemoteLandings = false;
  private readonly disposables: vscode.Disposable[];
  private siteWatcher?: vscode.Disposable;
  private readonly facts = new Map<string, { key: unknown; value: Promise<unknown> }>();

  constructor(
    readonly repository: Repository,
    readonly scm: GitRepository,
    private readonly log: Log,
    readonly tokens: ForgeTokens,
    private readonly changed: (kind: UpdateKind) => void,
  ) {
    this.root = repository.root;
    this.name = basename(this.root);
    this.git = repository.git;
    this.conflictGit = repository.git;
    this.reader = new SnapshotReader(repository);
    this.landings = new LandingCache(repository);
    this.forge = {
      tokenFor: (project) => tokens.tokenFor(project),
      fetch,
      log: (line) => log.info(line),
      onWait: (message) => vscode.window.setStatusBarMessage(noIcons(message), WAIT_SHOWN_MS),
    };
    this.runner = new Runner(repository, (message) => {
      void warn(message);
    });
    this.disposables = [
      this.history,
      this.files,
      this.landingSearch,
      this.landingNews,
      watchRepository(
        repository,
        () => this.request('history'),
        () => this.request('files'),
      ),
      scm.state.onDidChange(() =>
        this.request(scm.state.HEAD?.commit === this.snapshot?.refs.head.oid ? 'files' : 'history'),
      ),
    ];
  }

  get operation(): OpenEntry | undefined {
    return this.entries.find(isOpen);
  }

  /** The operation, unless this window is running it: a short one must not make its view flash up. */
  get waiting(): OpenEntry | undefined {
    return this.operation?.status === 'stopped' || !this.busy ? this.operation : undefined;
  }

  request(kind: Part): void {
    this[kind].request();
  }

  async refresh(kind: Part = 'history'): Promise<void> {
    await this[kind].now();
  }

  /** A snapshot that is no older than this call. */
  async fresh(): Promise<Snapshot> {
    await this.refresh();
    if (this.snapshot) return this.snapshot;
    throw new BranchwiseError('git-failed', this.problem ?? 'The repository has been closed.');
  }

  /** The snapshot with a connection, where the user has made one. Plans from it open their pull requests. */
  async connected(snapshot: Snapshot): Promise<Snapshot> {
    if (this.tokens.isEmpty || snapshot.isOffline) return snapshot;
    const connector = await connect(this.repository, await forgeOf(snapshot), this.forge);
    return { ...snapshot, connector, opensRequests: !!connector };
  }

  /** A costly fact, computed again only when its key changes. */
  fact<T>(name: string, key: unknown, compute: () => Promise<T>): Promise<T> {
    const known = this.facts.get(name);
    if (known && known.key === key) return known.value as Promise<T>;
    const value = compute();
    this.facts.set(name, { key, value });
    value.catch(() => this.facts.delete(name));
    return value;
  }

  /** Looks for squashed and rebased topics in the background, until a newer snapshot takes over. */
  findLandings(withRemote: boolean): void {
    this.wantsRemoteLandings = withRemote;
    this.landingSearch.request();
  }

  private async readLandings(signal: AbortSignal): Promise<void> {
    const { snapshot } = this;
    if (!snapshot) return;
    const fork = forkRemotes(snapshot)?.fork;
    const remote = snapshot.topics
      .filter((topic) => !topic.local && (this.wantsRemoteLandings || topic.remote?.remote === fork))
      .slice(0, MOST_REMOTE_LANDINGS);
    const topics = [...snapshot.topics.filter(({ local }) => local), ...remote];
    const goesOn = (): boolean => !signal.aborted && this.snapshot === snapshot;
    await this.landings
      .update(snapshot, topics, goesOn, () => this.landingNews.request())
      .catch((error: unknown) => this.log.failure(error));
  }

  private async readHistory(signal: AbortSignal): Promise<void> {
    const started = performance.now();
    try {
      this.snapshot = await this.reader.read(personalPolicy(this.root), { signal });
      this.problem = undefined;
      this.log.info(`[${this.name}] refreshed in ${Math.round(performance.now() - started)} ms`);
    } catch (error) {
      if (isKind(error, 'cancelled')) return;
      this.snapshot = undefined;
      this.problem = explain(error);
      this.log.failure(error);
    }
    this.changed('history');
    await this.files.now();
  }

  private async readFiles(): Promise<void> {
    try {
      this.entries = this.runner.journal.entries();
      const { checkout, plan, next = 0 } = this.operation ?? {};
      const conflictGit = checkout?.separate && existsSync(checkout.path) ? this.git.at(checkout.path) : this.git;
      const gitDir = conflictGit === this.git ? this.repository.gitDir : await gitDirOf(conflictGit);
      if (conflictGit.cwd !== this.conflictGit.cwd) {
        this.siteWatcher?.dispose();
        this.siteWatcher = conflictGit === this.git ? undefined : watchFolder(gitDir, '*', () => this.request('files'));
      }
      const step = checkout && plan?.steps[next];
      const conflicts = await readConflicts(conflictGit, gitDir, isBranchStep(step) ? step.branch : undefined);
      // While a hook runs or has refused, git is in the middle of a merge that has no conflicts to show.
      const isOverHooks = this.busy || isHookStop(stopOf(this.operation));
      this.conflicts = isOverHooks && !conflicts?.files.length ? undefined : conflicts;
      this.conflictGit = conflictGit;
    } catch (error) {
      this.conflicts = undefined;
      this.log.failure(error);
    }
    this.changed('files');
  }

  dispose(): void {
    vscode.Disposable.from(...this.disposables).dispose();
    this.siteWatcher?.dispose();
  }
}
