// Asks for the branch, topic or commit that a command was not given.
import { BranchwiseError } from '../../git/errors';
import type { Oid } from '../../git/git';
import { commitsNamed, readCommits, type Commit } from '../../git/log';
import { requireCommit, shortOid } from '../../git/refs';
import { ago } from '../../util/time';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { describeProgress, type Topic } from '../../workflow/topics/topics';
import { ask, pickMany, pickOne, type Choice } from './pick';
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
  description: `${describeProgress(topic)}${topic.local ? '' : `, on ${topic.remote!.remote}`}`,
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

/** The selected commits, or else those that the user picks from the recent ones or types in. */
export async function chooseCommits(
  snapshot: Snapshot,
  selection: Target[],
  title: string,
  many: boolean,
): Promise<Oid[]> {
  const { git } = snapshot.repository;
  let revs = selection.flatMap(({ commit }) => commit ?? []);
  if (!revs.length) {
    const recent = await readCommits(git, [await requireCommit(git, 'HEAD')], ['--max-count=200']);
    const choices = [
      {
        label: 'Another commit…',
        description: many ? 'type its id, or a range' : 'type its id, or a branch or tag',
        value: '',
      },
      ...recent.map((commit, i) => ({ ...commitChoice(commit), active: i === 0 && !many })),
    ];
    revs = many ? await pickMany(title, choices) : [await pickOne(title, choices)];
    if (revs.includes(''))
      revs = [
        ...revs.filter(Boolean),
        ...(await ask(title, many ? 'Commits, or a range such as FROM..TO' : 'A commit id, branch or tag')).split(
          /\s+/,
        ),
      ];
  }
  return many ? commitsNamed(git, revs) : Promise.all(revs.map((rev) => requireCommit(git, rev)));
}
