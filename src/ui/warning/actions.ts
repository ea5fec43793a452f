import type { Examined } from '../../placement/examine';
import type { Verdict } from '../../placement/judge';
import { findTopic } from '../../workflow/snapshot';
import { listed } from '../../workflow/words';
import type { Target } from '../common/tree';
import type { Session } from '../repositories/session';

export interface Action {
  title: string;
  command: string;
  target: Target;
}

/** The ways to put a fix right, best first. `commit` is set once it has been committed. */
export function actionsFor(
  { root, snapshot }: Session,
  { topic, importBranch }: Examined,
  { reach, branches }: Verdict,
  commit?: string,
): Action[] {
  if (!reach) return [];
  const target = { repository: root, into: reach, commit };
  if (snapshot?.flow === 'backport' && !importBranch) {
    const where = listed(branches.toReversed());
    const anywhere = { repository: root, commit };
    return [
      commit
        ? { title: `Cherry-pick to ${where}…`, command: 'pickDown', target: anywhere }
        : { title: `Commit and backport to ${where}…`, command: 'commitOnOlder', target: anywhere },
    ];
  }
  const actions: Action[] = [
    { title: commit ? `Move to ${reach}…` : `Commit on ${reach} instead…`, command: 'commitOnOlder', target },
  ];
  if (snapshot && findTopic(snapshot, topic)) {
    const move = {
      title: `Move ${topic} onto ${reach}…`,
      command: 'moveTopic',
      target: { repository: root, branch: topic, into: reach },
    };
    actions.splice(commit ? 0 : 1, 0, move);
  }
  return actions;
}
