// Asks for the branch, topic or commit that a command was not given.
import { reportCaught } from '../../git/caught';
import { explain, nothingToDo } from '../../git/errors';
import type { Git, Oid } from '../../git/git';
import { describeCommits, readCommits, type Commit } from '../../git/log';
import { requireCommit, shortOid } from '../../git/refs';
import { namesRequest } from '../../operations/backports/findRequest';
import { knownOriginal } from '../../operations/backports/originals';
import { commitsNamed, type Named } from '../../operations/backports/ranges';
import { ago } from '../../util/time';
import { count } from '../../util/words';
import { titleOf } from '../../workflow/copies/claims';
import { ownRequest } from '../../workflow/commits/requests';
import type { BranchStatus, Snapshot } from '../../workflow/snapshot';
import { describeProgress, type Topic } from '../../workflow/topics/topics';
import { ask, pickMany, pickOne, prose, type Choice, type PickItem } from './questions';
import type { Target } from './target';

export function chooseBranch(
  title: string,
  branches: readonly BranchStatus[],
  suggested?: string,
  note = 'suggested',
): Promise<string> {
  if (!branches.length) throw nothingToDo('There is no integration branch that this applies to.');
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
  if (!topics.length) throw nothingToDo('There is no topic that this applies to.');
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

const recentCommits = async (git: Git): Promise<Commit[]> =>
  readCommits(git, [await requireCommit(git, 'HEAD')], ['--max-count=200']);

/** `given`, or else the commit that the user picks from the recent ones or types in. */
export async function chooseCommit({ repository: { git } }: Snapshot, title: string, given?: string): Promise<Oid> {
  if (given) return requireCommit(git, given);
  const recent = (await recentCommits(git)).map(commitChoice);
  const picked = await pickOne(title, [
    { label: 'Another commit…', description: 'type its id, or a branch or tag', value: TYPE_IT_IN },
    ...recent.map((choice, i) => ({ ...choice, active: i === 0 })),
  ]);
  return requireCommit(git, picked === TYPE_IT_IN ? await ask(title, 'A commit id, branch or tag') : picked);
}

function changeChoice(commit: Commit): Choice<Oid> {
  const [choice, number] = [commitChoice(commit), ownRequest(commit)];
  return number ? { ...choice, label: titleOf(commit), description: `${number}, ${choice.description}` } : choice;
}

const NAMES_A_CHANGE = /^([#!]\d+|[0-9a-f]{7,64}|https?:\/\/\S+|\S+\.\.\S+)$/i;

async function namedChoice(snapshot: Snapshot, word: string, commits: Oid[]): Promise<Choice<string>> {
  const original = namesRequest(word) ? knownOriginal(snapshot, commits[0] ?? '') : undefined;
  const [only] = commits.length === 1 ? await describeCommits(snapshot.repository.git, commits) : [];
  const size = count(commits.length, 'commit');
  const choice = only ? changeChoice(only) : { label: word, description: size, value: word };
  return original
    ? { ...choice, label: original.title, description: `${original.id}, ${original.author}, ${size}` }
    : choice;
}

/** A text that names no change gets a row that says why. */
async function lookUpChange(snapshot: Snapshot, text: string): Promise<PickItem<string>[]> {
  const words = text.split(/[\s,]+/);
  if (!words.every((word) => NAMES_A_CHANGE.test(word))) return [];
  const rows: PickItem<string>[] = [];
  for (const word of words) {
    try {
      const { commits } = await commitsNamed(snapshot, [word]);
      rows.push(await namedChoice(snapshot, word, commits));
    } catch (error) {
      reportCaught(error);
      return prose(explain(error), 'warning');
    }
  }
  return rows;
}

/** The selected commits, or else those that the user picks from the recent ones, types in or pastes. */
export async function chooseCommits(snapshot: Snapshot, selection: Target[], title: string): Promise<Named> {
  const selected = selection.flatMap(({ commit }) => commit ?? []);
  if (selected.length) return commitsNamed(snapshot, selected);
  const rows = [
    { label: 'Another commit…', description: 'type its id, a branch or a range', value: TYPE_IT_IN },
    ...(await recentCommits(snapshot.repository.git)).map(changeChoice),
  ];
  const hint = 'Tick them, or paste a hash, a #number or a pull request’s address';
  const picked = await pickMany(title, rows, hint, false, (text) => lookUpChange(snapshot, text));
  const revs = picked.filter((rev) => rev !== TYPE_IT_IN);
  if (picked.includes(TYPE_IT_IN))
    revs.push(...(await ask(title, 'Commits, #numbers, or a range such as FROM..TO')).split(/\s+/));
  return commitsNamed(snapshot, revs);
}
