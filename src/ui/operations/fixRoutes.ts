// The picker that a warning leads to: the ways to get a fix onto an older branch, the usual one first.
import type { Oid } from '../../git/git';
import type { DeliveryAdvice } from '../../operations/pullRequests/delivery';
import { count, listed } from '../../util/words';
import { branchesAbove, branchesBelow } from '../../workflow/layout';
import type { Snapshot } from '../../workflow/snapshot';
import type { Topic } from '../../workflow/topics/topics';
import { pickOne, type Choice, type PickItem } from '../common/questions';

/** The first two take the fix's whole topic along. The others take only the fix. */
export type FixRoute = 'move-and-request' | 'move' | 'request' | 'direct' | 'merged-topic' | 'new-topic';
export type OtherChoice = 'add' | 'other-branch' | 'why' | 'not-a-fix';

/** The topic that the fix is on, if the whole of it could move to the branch. */
export function movableTopic(snapshot: Snapshot, branch: string, commit?: Oid): Topic | undefined {
  const { topics, refs, graph } = snapshot;
  const isCurrent = ({ name }: Topic): boolean => name === refs.head.branch;
  const holders = topics.filter((topic) => (commit ? topic.commits.includes(graph.find(commit)) : isCurrent(topic)));
  const topic = holders.find(isCurrent) ?? holders.find(({ local }) => local);
  const isFree = topic?.stage === 'unmerged' || topic?.stage === 'empty';
  const isAbove = branchesBelow(snapshot, topic?.base ?? '').some(({ name }) => name === branch);
  return isFree && isAbove ? topic : undefined;
}

export interface FixQuestion {
  branch: string;
  topic?: Topic;
  /** Missing where there can be no pull request. */
  usual?: DeliveryAdvice;
  isCommitted: boolean;
  hasWarning: boolean;
  /** A pushed topic with the same files. */
  inReview?: string;
}

const addRow = (topic: string): Choice<'add'> => ({
  label: `Add to ${topic} and push`,
  description: 'it changes the same files, and is not merged yet',
  icon: 'repo-push',
  value: 'add',
});

/** The same question where the project backports, and there are no other routes to choose from. */
export async function prefersAdding(topic: string): Promise<boolean> {
  const apart = { label: 'Commit and backport it by itself…', icon: 'arrow-down', value: 'apart' };
  return (await pickOne('Where should the fix go?', [addRow(topic), apart])) === 'add';
}

export function chooseFixRoute(snapshot: Snapshot, question: FixQuestion): Promise<FixRoute | OtherChoice> {
  const { branch, topic, usual, isCommitted, hasWarning, inReview } = question;
  const ordered = (byRequest: PickItem<FixRoute>, others: PickItem<FixRoute>[]): PickItem<FixRoute>[] => {
    if (!usual) return others;
    return usual.way === 'pull-request' ? [byRequest, ...others] : others.toSpliced(1, 0, byRequest);
  };
  const moves = (movable: Topic): PickItem<FixRoute>[] => {
    const label = `Move ${movable.name} onto ${branch}`;
    const own = count(movable.commits.length, 'commit');
    const withStaged = movable.commits.length ? `with this fix and its ${own}` : 'with this fix';
    const description = isCommitted ? `with its ${own}` : withStaged;
    return ordered(
      { label: `${label}, and open a pull request`, description, icon: 'git-pull-request', value: 'move-and-request' },
      [
        {
          label,
          description: usual ? `${description}; nothing is pushed` : description,
          icon: 'git-branch',
          value: 'move',
        },
      ],
    );
  };
  const above = listed(branchesAbove(snapshot, branch).map(({ name }) => name));
  const upwards = above && `then merged upwards into ${above}`;
  const alone = ordered(
    {
      label: `In a pull request against ${branch}`,
      description: 'from a new topic',
      icon: 'git-pull-request',
      value: 'request',
    },
    [
      { label: `On ${branch}`, description: upwards, icon: 'git-commit', value: 'direct' },
      {
        label: `On a new topic, merged into ${branch}`,
        description: upwards,
        icon: 'git-merge',
        value: 'merged-topic',
      },
      {
        label: `On a new topic from ${branch} only`,
        description: 'nothing is pushed',
        icon: 'git-branch',
        value: 'new-topic',
      },
    ],
  );
  const why: PickItem<OtherChoice> = {
    label: 'Why?',
    description: 'the reasons, and similar changes',
    icon: 'question',
    value: 'why',
  };
  const notAFix: PickItem<OtherChoice> = {
    label: 'Not a fix',
    description: 'stay silent',
    icon: 'close',
    value: 'not-a-fix',
  };
  return pickOne<FixRoute | OtherChoice>(
    'Where should the fix go?',
    [
      ...(inReview ? [addRow(inReview), { heading: 'as a new change' }] : []),
      ...(topic ? [...moves(topic), { heading: 'only this fix' }] : []),
      ...alone,
      { heading: '' },
      { label: 'To another branch…', icon: 'ellipsis', value: 'other-branch' },
      ...(hasWarning ? [why, notAFix] : []),
    ],
    usual?.way === 'pull-request' && !inReview
      ? `A pull request comes first, because ${usual.why}`
      : 'You see the steps before anything changes',
  );
}
