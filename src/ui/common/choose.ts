// Asks for the branch, topic or commit that a command was not given.
import { BranchwiseError } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { readCommits, type Commit } from '../../git/log';
import { requireCommit, shortOid } from '../../git/refs';
import { commitsNamed, type Named } from '../../operations/backports/ranges';
import { ago } from '../../util/time';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { describeProgress, type Topic } from '../../workflow/topics/topics';
import { ask, pickMany, pickOne, type Choice } from './questions';
import type { Target } from './target';

export function chooseBranch(
  title: string,
  branches: readonly BranchStatus[],
  suggested?: string,
  note = 'suggested',
): Promise<string> {
  if (!branches.length)
    throw new BranchwiseError('nothing-to-do', 'There is no integration branch that this applies to.');
  const choices = branches.toReversed().map(({ name, role }) => ({
    label: name,
    description: name === suggested ? `${role}, ${note}` : role,
    icon: 'git-branch',
    value: name,
    active: name === suggested,
  }));
  return pickOne(title, choices);
}

export const topicChoice = (topic: Topic): Choice<string> => ({
  label: topic.name,
  description: `${describeProgress(topic)}${topic.local ? '' : `, on ${topic.remote?.remote}`}`,
  value: topic.name,
});

export async function chooseTopic(
  snapshot: Snapshot,
  target: Target,
  title: string,
  fits = (topic: Topic): boolean => topic.stage !== 'empty',
): Promise<string> {
  if (target.branch) return target.branch;
  const topics = snapshot.topics.filter(fits).sort((a, b) => Number(!a.local) - Number(!b.local));
  if (!topics.length) throw new BranchwiseError('nothing-to-do', 'There is no topic that this applies to.');
  return pickOne(
    title,
    topics.map((topic) => ({ ...topicChoice(topic), active: topic.name === snapshot.refs.head.branch })),
  );
}

export const commitChoice = ({ oid, subject, author, time }: Commit): Choice<Oid> => ({
  label: subject,
  description: `${shortOid(oid)}, ${author}, ${ago(time)}`,
  value: oid,
});

const TYPE_IT_IN = '';

async function recentCommitChoices(git: Git): Promise<Choice<Oid>[]> {
  const recent = await readCommits(git, [await requireCommit(git, 'HEAD')], ['--max-count=200']);
  return recent.map(commitChoice);
}

/** `given`, or else the commit that the user picks from the recent ones or types in. */
export async function chooseCommit({ repository: { git } }: Snapshot, title: string, given?: string): Promise<Oid> {
  if (given) return requireCommit(git, given);
  const recent = await recentCommitChoices(git);
  const picked = await pickOne(title, [
    { label: 'Another commit…', description: 'type its id, or a branch or tag', value: TYPE_IT_IN },
    ...recent.map((choice, i) => ({ ...choice, active: i === 0 })),
  ]);
  return requireCommit(git, picked === TYPE_IT_IN ? await ask(title, 'A commit id, branch or tag') : picked);
}

/** The selected commits, or else those that the user picks from the recent ones or types in. */
export async function chooseCommits(snapshot: Snapshot, selection: Target[], title: string): Promise<Named> {
  const selected = selection.flatMap(({ commit }) => commit ?? []);
  if (selected.length) return commitsNamed(snapshot, selected);
  const picked = await pickMany(title, [
    { label: 'Another commit…', description: 'type its id, or a range', value: TYPE_IT_IN },
    ...(await recentCommitChoices(snapshot.repository.git)),
  ]);
  const revs = picked.filter((rev) => rev !== TYPE_IT_IN);
  if (picked.includes(TYPE_IT_IN))
    revs.push(...(await ask(title, 'Commits, or a range such as FROM..TO')).split(/\s+/));
  return commitsNamed(snapshot, revs);
}
