import { nothingToDo } from '../../git/errors';
import type { Oid } from '../../git/git';
import { messageOf } from '../../git/log';
import { readNamedCommit } from '../../git/revisions';
import { judgeCommit, precedentsOf, withOrigin, type Checked } from '../../placement/check';
import { whereItWent } from '../../placement/habits/explain';
import { invoke, whileBusy } from '../common/messages';
import { pickOne, prose, type PickItem } from '../common/questions';
import type { Target } from '../common/target';
import { clipped } from '../common/text';
import type { OpenRepository } from '../repositories/openRepository';
import { actionFor, reviewAction } from './actions';
import { currentMessage } from './messageDocuments';
import type { PendingChange } from './pending';

/** Leaves room on the row for where the change went. */
const SUBJECT_WIDTH = 56;

/** Gives the reasons for the verdict on the pending change or on a commit, with what can be done about it. */
export async function explainVerdict(pending: PendingChange, { commit: rev }: Target): Promise<void> {
  const { repo } = pending;
  const snapshot = await repo.fresh();
  const commit = rev ? await readNamedCommit(repo.git, rev) : undefined;
  await pending.update();
  const { examined, verdict } = commit
    ? await whileBusy('Judging the commit', async () => withOrigin(snapshot, await judgeCommit(snapshot, commit)))
    : { examined: pending.examined, verdict: pending.judge(currentMessage(repo)) };
  if (!examined || !verdict || examined.skipped) throw nothingToDo(verdict?.summary ?? 'There is no change to judge.');

  const practice =
    snapshot.flow === 'backport'
      ? 'In this project a fix goes on the mainline and is then backported (copied with git cherry-pick) to each maintained branch that needs it.'
      : 'A fix on the oldest branch that needs it reaches every newer one by merging. Made higher up, it has to be copied down, and then exists twice.';
  const heading = {
    fix: 'why it looks like a fix',
    feature: 'why it does not look like a fix',
    unclear: 'is it a fix?',
  }[verdict.intent.kind];
  const repository = repo.root;
  const message = commit ? messageOf(commit) : currentMessage(repo);
  const history: PickItem<() => unknown>[] = [
    ...verdict.habitReasons.flatMap((reason) => prose(reason, 'history')),
    ...precedentsOf(examined, message, commit?.oid).map((precedent) => ({
      label: clipped(precedent.subject, SUBJECT_WIDTH),
      description: whereItWent(precedent),
      icon: precedent.wentTo ? 'arrow-down' : 'dash',
      value: invoke('openCommit', { repository, commit: precedent.oid }),
    })),
  ];
  const rows: PickItem<() => unknown>[] = [
    { heading: 'how far back it applies' },
    ...verdict.reachReasons.flatMap((reason) => prose(reason, 'git-commit')),
    { heading },
    ...verdict.intent.reasons.flatMap((reason) => prose(reason, 'comment')),
    ...(history.length ? [{ heading: 'what this project does' }, ...history] : []),
    // A project's own precedents say more than the rule of thumb.
    ...(verdict.reach && !history.length ? [{ heading: 'why it matters' }, ...prose(practice, 'book')] : []),
    ...actionRows(repo, { examined, verdict }, commit?.oid),
  ];
  const chosen = await pickOne(verdict.summary, rows, 'Press Escape to close');
  await chosen();
}

function actionRows(repo: OpenRepository, checked: Checked, commit?: Oid): PickItem<() => unknown>[] {
  const repository = repo.root;
  const action = actionFor(repo, checked, commit);
  const unpushed = repo.unpushedFixes.find((fix) => fix.commit.oid === commit);
  const rows: PickItem<() => unknown>[] = [];
  if (action) {
    const value = invoke(action.command, action.target);
    const review = commit ? undefined : reviewAction(repo);
    rows.push({ heading: 'what you can do' });
    if (review)
      rows.push({ label: review.title, icon: 'repo-push', value: invoke(review.command, review.target), active: true });
    rows.push({ label: action.title, icon: 'arrow-right', value, active: true });
  }
  if (checked.verdict.belongsOn) {
    const value = invoke('notAFix', { repository, commit });
    rows.push({
      label: 'Not a fix',
      description: 'stay silent, and remember this as an example',
      icon: 'close',
      value,
    });
  }
  if (unpushed) {
    const value = invoke('dismissFinding', { repository, id: unpushed.id });
    rows.push({ label: 'Dismiss', description: 'leave this commit where it is', icon: 'bell-slash', value });
  }
  return rows;
}
