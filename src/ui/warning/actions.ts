import type { Checked } from '../../placement/check';
import { listed } from '../../util/words';
import type { CommandId } from '../common/offers';
import type { Target } from '../common/target';
import type { OpenRepository } from '../repositories/openRepository';

export interface FixAction {
  title: string;
  /** For the commit box's Quick Fix menu, which has room for about six letters. */
  shortTitle: string;
  /** For the Commit button's menu, where it follows the commit. */
  afterCommit: string;
  command: CommandId;
  target: Target;
}

/** For a pending change to the files of an open pull request. It comes before the warning's own action. */
export function reviewAction({
  root,
  topicInReview: branch,
}: OpenRepository): Omit<FixAction, 'afterCommit'> | undefined {
  if (!branch) return undefined;
  return {
    title: `Add to ${branch} and push`,
    shortTitle: 'Add…',
    command: 'addToTopic',
    target: { repository: root, branch },
  };
}

/** What puts a fix right. It leads to a picker with all the ways. `commit` is set once the fix has been committed. */
export function actionFor(
  { root, snapshot }: OpenRepository,
  { examined, verdict }: Checked,
  commit?: string,
): FixAction | undefined {
  const [into] = verdict.targets;
  if (!into) return undefined;
  if (snapshot?.flow !== 'backport' || examined.importBranch || examined.base?.isRetired) {
    return {
      title: `Move the fix to ${into}…`,
      shortTitle: 'Move…',
      afterCommit: `Commit & Move to ${into}…`,
      command: 'commitOnOlder',
      target: { repository: root, into, commit },
    };
  }
  const where = listed(verdict.targets.toReversed());
  return {
    title: `${commit ? 'Backport' : 'Commit and backport'} to ${where}…`,
    shortTitle: 'Copy…',
    afterCommit: `Commit & Backport to ${where}…`,
    command: commit ? 'pickDown' : 'commitOnOlder',
    target: { repository: root, commit },
  };
}

/** A verdict on the pending change or, with `commit`, on one that is not pushed yet. */
export interface ShownVerdict extends Checked {
  repo: OpenRepository;
  commit?: string;
}
