import { readCommit } from '../../git/log';
import { readReflog, shortOid } from '../../git/refs';
import { judgeCommit } from '../../placement/check';
import { inform, invoke, warn } from '../common/messages';
import { settings } from '../repositories/settings';
import { actionsFor } from './actions';
import type { Pending } from './pending';

/** Tells the user once after they have committed a fix on too new a branch, wherever they committed it from. */
export class CommitNotice {
  private head?: string;
  private readonly told = new Set<string>();

  constructor(private readonly pending: Pending) {}

  async check(): Promise<void> {
    const { session, dismissedAt } = this.pending;
    const { snapshot, git, root } = session;
    const [before, now] = [this.head, snapshot?.refs.head.oid];
    this.head = now ?? before;
    if (!snapshot || !before || !now || now === before || session.busy || !settings(root).get('noticeAfterCommit'))
      return;
    // Only the reflog tells a commit made here from one that a pull, a switch or a reset brought.
    const [last] = await readReflog(git, ['HEAD'], 1);
    if (last?.oid !== now || !/^commit( \(amend\))?:/.test(last.action) || session.operation) return;
    const commit = await readCommit(git, now);
    // An amended commit is the same change on the same parent.
    const [parent = ''] = commit.parents;
    if (parent === dismissedAt || this.told.has(`${parent} ${commit.subject}`)) return;
    const { examined, verdict } = await judgeCommit(snapshot, commit);
    if (!verdict.belongsOn) return;
    this.told.add(`${parent} ${commit.subject}`);
    const [first] = actionsFor(session, examined, verdict, now);
    void (snapshot.flow === 'backport' ? inform : warn)(`${shortOid(now)} “${commit.subject}”: ${verdict.summary}`, {
      [first!.title]: invoke(first!.command, first!.target),
      'Why?': invoke('why', { repository: root, commit: now }),
    });
  }
}
