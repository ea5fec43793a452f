import { cancelled } from '../../git/errors';
import { requireNewBranch } from '../../operations/plan/newBranch';
import { contentsOf, heldTopics, planThrowaway, requireThrowaway } from '../../operations/throwaway/rebuild';
import { activeBranches } from '../../workflow/layout';
import { requireTopic, type Snapshot } from '../../workflow/snapshot';
import { topicChoice } from '../common/choose';
import { withProgress } from '../common/messages';
import { ask, pickMany, pickOne } from '../common/questions';
import type { Invocation } from '../invocation';
import { prepareShared, previewAndRun } from './perform';

async function chooseName(snapshot: Snapshot): Promise<string> {
  const existing = activeBranches(snapshot).filter(({ role }) => role === 'throwaway');
  const choices = [
    ...existing.map(({ name }) => ({ label: `Rebuild ${name}`, icon: 'sync', value: name })),
    { label: 'Build a new branch…', icon: 'add', value: '' },
  ];
  const name = existing.length ? await pickOne('Throw-away integration', choices) : '';
  return (
    name ||
    ask(
      'Throw-away integration',
      'The name of the branch. seen and pu are recognised as throw-away branches.',
      snapshot.branches.has('seen') ? '' : 'seen',
      {
        check: async (answer) =>
          snapshot.branches.has(answer)
            ? requireThrowaway(snapshot, answer, await contentsOf(snapshot, answer))
            : requireNewBranch(snapshot, answer),
      },
    )
  );
}

export async function buildThrowaway({ app, repo, target }: Invocation): Promise<void> {
  const snapshot = await prepareShared(repo);
  const name = target.branch ?? (await chooseName(snapshot));
  const contents = await contentsOf(snapshot, name);
  requireThrowaway(snapshot, name, contents);
  const held = heldTopics(snapshot, name, contents);
  const others = snapshot.topics.filter(
    (topic) =>
      topic.stage !== 'graduated' && topic.stage !== 'empty' && !held.includes(topic.name) && topic.name !== name,
  );
  const order = [...held, ...others.map((topic) => topic.name)];
  const ticked = await pickMany(`Which topics should ${name} hold, on top of ${contents.base}?`, [
    { heading: 'in it now, in order' },
    ...held.map((each) => ({ ...topicChoice(requireTopic(snapshot, each)), active: true })),
    { heading: 'others' },
    ...others.map(topicChoice),
  ]);
  const topics = order.filter((each) => ticked.includes(each));
  const plan = await withProgress(`Trying the merges for ${name}`, (signal, report) => {
    let reported = 0;
    return planThrowaway(snapshot, name, topics, (sentence, done, total) => {
      if (signal.aborted) throw cancelled();
      report(sentence, (100 * (done - reported)) / total);
      reported = done;
    });
  });
  await previewAndRun(app, repo, () => plan);
}
