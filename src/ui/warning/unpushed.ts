// Keeps a misplaced fix in sight from its commit until it is moved, pushed or dismissed.
import type * as vscode from 'vscode';
import { readReflog } from '../../git/reflog';
import { shortOid } from '../../git/refs';
import { unpushedFixes, type UnpushedFix } from '../../placement/unpushedFixes';
import { BackgroundJob } from '../../util/backgroundJob';
import { Log } from '../common/log';
import { inform, invoke, warn } from '../common/messages';
import type { OpenRepository } from '../repositories/openRepository';
import { isOn } from '../repositories/settings';
import type { TreeNode } from '../views/tree';
import { actionFor } from './actions';
import { warningText } from './statusBar';

/** Long enough for a command from the Commit button's menu to have started. */
const QUIET_MS = 400;

export class UnpushedWatcher implements vscode.Disposable {
  private readonly runs: BackgroundJob;
  /** The fixes that need no notice: those that have had one, and those that were there at the start. */
  private told?: Set<string>;

  constructor(
    private readonly repo: OpenRepository,
    private readonly changed: () => void,
    log: Log,
  ) {
    this.runs = new BackgroundJob(() => this.look().catch((error: unknown) => log.failure(error)), {
      quietMs: QUIET_MS,
    });
  }

  /** The first look does not wait, or it would take a commit made meanwhile for an old one. */
  request(): void {
    if (this.told || this.repo.busy) this.runs.request();
    else void this.runs.now();
  }

  /** The user is dealing with this commit already. */
  skipNotice(commit: UnpushedFix['commit']): void {
    this.told?.add(noticeKey(commit));
  }

  private async look(): Promise<void> {
    const { repo } = this;
    if (repo.busy) return this.request();
    if (!repo.snapshot) return;
    const before = repo.unpushedFixes;
    const fixes = repo.operation ? [] : await unpushedFixes(repo.snapshot);
    repo.unpushedFixes = fixes;
    if (fixes.length || before.length) this.changed();
    const fresh = fixes.find(({ commit }) => this.told && !this.told.has(noticeKey(commit)));
    this.told = new Set([...(this.told ?? []), ...fixes.map(({ commit }) => noticeKey(commit))]);
    if (fresh) await this.notice(fresh);
  }

  private async notice(fix: UnpushedFix): Promise<void> {
    const { git, root, snapshot } = this.repo;
    if (!isOn('noticeAfterCommit', root)) return;
    const { oid, subject } = fix.commit;
    // A rebase or an undo makes an old fix look new.
    const [last] = await readReflog(git, ['HEAD'], 1);
    const action = actionFor(this.repo, fix, oid);
    if (!action || last?.oid !== oid || !last.action.startsWith('commit')) return;
    void (snapshot?.flow === 'backport' ? inform : warn)(`${shortOid(oid)} “${subject}”: ${fix.verdict.summary}`, {
      [action.title]: invoke(action.command, action.target),
      'Why?': invoke('why', { repository: root, commit: oid }),
    });
  }

  dispose(): void {
    this.runs.dispose();
  }
}

/** An amended commit is the same change on the same parent. */
const noticeKey = ({ parents, subject }: UnpushedFix['commit']): string => `${parents[0]} ${subject}`;

export function unpushedNodes(repo: OpenRepository): TreeNode[] {
  return repo.unpushedFixes.map((fix) => {
    const { id, commit, verdict } = fix;
    const action = actionFor(repo, fix, commit.oid);
    return {
      label: commit.subject,
      key: id,
      description: 'not pushed',
      tooltip: `${warningText({ ...fix, repo, commit: commit.oid })}.\n${verdict.summary}`,
      icon: 'warning list.warningForeground',
      expanded: true,
      children: () => [
        ...(action ? [{ ...action.target, label: action.title, icon: 'arrow-down', click: action.command }] : []),
        { label: 'Why?', icon: 'question', click: 'why', commit: commit.oid },
        { label: 'Dismiss', icon: 'close', click: 'dismissFinding', id },
      ],
    };
  });
}
