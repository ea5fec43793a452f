import { cancelled, nothingToDo, refusal } from '../../git/errors';
import { messageOf, readCommit } from '../../git/log';
import { requireNewBranch } from '../../operations/plan/newBranch';
import { findGraduates, planDeleteGraduated } from '../../operations/topics/deleteGraduated';
import { planMoveTopic, planUpdateTopic, requireFresh } from '../../operations/topics/moveTopic';
import { planStartTopic, planSwitch, suggestedBase } from '../../operations/topics/startTopic';
import { judgeCommit, judgePending, rememberAccepted } from '../../placement/check';
import { topicPrefix } from '../../workflow/branches/gitFlow';
import { activeBranches, mainline, stableBranches } from '../../workflow/layout';
import { isStable } from '../../workflow/policy/policy';
import { requireTopic, type Snapshot } from '../../workflow/snapshot';
import { chooseBranch, chooseTopic } from '../common/choose';
import { invoke, withProgress } from '../common/messages';
import { ask, pickMany, pickOne } from '../common/questions';
import type { Invocation } from '../invocation';
import { prepare, prepareShared, previewAndRun, runPlan } from './perform';

async function chooseBase(snapshot: Snapshot): Promise<{ base: string; prefix: string }> {
  const { verdict, examined } = await judgePending(snapshot, '');
  const reach = verdict.targets[0] ?? (examined.presence.length ? examined.base?.branch : undefined);
  const [forFix, forFeature] = [suggestedBase(snapshot, 'fix', reach), mainline(snapshot)];
  if (!forFix || !forFeature)
    throw refusal('There is no branch to start from.', 'Make a first commit.').offering('commit');
  if (stableBranches(snapshot).length < 2) return { base: forFeature.name, prefix: '' };
  const production = stableBranches(snapshot).find(({ promotedFrom }) => promotedFrom);
  const kind = await pickOne<'fix' | 'feature' | 'hotfix'>('What is the topic for?', [
    {
      label: 'A fix',
      description: `starts from ${forFix.name}${forFix === forFeature ? '' : ', so that it can be merged into every newer branch'}`,
      icon: 'bug',
      value: 'fix',
    },
    { label: 'A feature', description: `starts from ${forFeature.name}`, icon: 'sparkle', value: 'feature' },
    ...(production
      ? [
          {
            label: 'A hotfix',
            description: `starts from ${production.name}, for what cannot wait for the next release`,
            icon: 'flame',
            value: 'hotfix' as const,
          },
        ]
      : []),
  ]);
  const prefix = topicPrefix(snapshot.config, kind);
  if (kind === 'hotfix' && production) return { base: production.name, prefix };
  if (kind === 'feature' || forFix === forFeature) return { base: forFeature.name, prefix };
  const note = reach ? 'has the code that you are changing' : 'the oldest maintained';
  return {
    base: await chooseBranch('Which is the oldest branch with the fault?', stableBranches(snapshot), forFix.name, note),
    prefix,
  };
}

export async function startTopic({ app, repo, target: { branch } }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  const { base, prefix } = branch ? { base: branch, prefix: '' } : await chooseBase(snapshot);
  const name = await ask(`Start a topic from ${base}`, 'The name of the topic', prefix, {
    check: (answer) => requireNewBranch(snapshot, answer),
  });
  await previewAndRun(app, repo, () => planStartTopic(snapshot, name, base));
}

/** A switch takes the user's changes along and loses nothing, so it needs no preview. */
export async function switchToTopic({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  const name = await chooseTopic(
    snapshot,
    target,
    'Switch to which topic?',
    (topic) => topic.name !== snapshot.refs.head.branch,
  );
  await runPlan(app, repo, await planSwitch(snapshot, name));
}

export async function moveTopic({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepareShared(repo);
  const name = await chooseTopic(
    snapshot,
    target,
    'Move which topic?',
    (topic) => !!topic.local && topic.base !== activeBranches(snapshot)[0]?.name,
  );
  const branches = activeBranches(snapshot);
  const topic = requireTopic(snapshot, name);
  await requireFresh(snapshot, topic);
  const baseIndex = branches.findIndex((branch) => branch.name === topic.base);
  const older = branches.filter((branch, i) => i < baseIndex && isStable(branch));
  if (!target.into && !older.length) throw nothingToDo(`${name} is on the oldest maintained branch already.`);
  const onto =
    target.into ?? (await chooseBranch(`Move ${name} onto which branch?`, older, older.at(-1)?.name, 'the next older'));
  const tip = await readCommit(repo.git, topic.tip);
  const { examined } = await judgeCommit(snapshot, tip);
  await previewAndRun(app, repo, () => planMoveTopic(snapshot, name, onto), {
    [`Merge into ${onto}…`]: invoke('mergeTopic', { repository: repo.root, branch: name, into: onto }),
  });
  await rememberAccepted(snapshot, examined, messageOf(tip), [onto]);
}

export async function updateTopic({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepareShared(repo);
  const name = await chooseTopic(
    snapshot,
    target,
    'Rebase which topic?',
    (topic) => !!topic.local && topic.stage !== 'graduated',
  );
  await requireFresh(snapshot, requireTopic(snapshot, name));
  const onto =
    target.into ??
    (await chooseBranch(
      `Rebase ${name} on which branch?`,
      stableBranches(snapshot),
      requireTopic(snapshot, name).base,
      'its base',
    ));
  await previewAndRun(app, repo, () => planUpdateTopic(snapshot, name, onto));
}

export async function deleteGraduated({ app, repo, selection }: Invocation): Promise<void> {
  const snapshot = await prepare(repo);
  const names = selection.flatMap(({ branch }) => branch ?? []);
  const topics = names.length ? snapshot.topics.filter(({ name }) => names.includes(name)) : snapshot.topics;
  const found = await withProgress('Looking for merged, squashed and rebased topics', async (signal) => {
    const graduates = await findGraduates({ ...snapshot, topics }, signal);
    if (signal.aborted) throw cancelled();
    return graduates;
  });
  const choices = found.map((graduate) => {
    const { topic, how, branch, isUnused, onFork } = graduate;
    const where = onFork ? `; ${topic.local ? 'also' : 'only'} on your fork` : '';
    const switching = topic.name === snapshot.refs.head.branch ? `; checked out, so you switch to ${branch}` : '';
    return {
      label: topic.name,
      description: isUnused ? 'no commits of its own' : `${how} into ${branch}${where}${switching}`,
      value: graduate,
      active: !isUnused,
    };
  });
  const chosen = names.length || !found.length ? found : await pickMany('Delete which topics?', choices);
  await previewAndRun(app, repo, () => planDeleteGraduated(snapshot, chosen));
}
