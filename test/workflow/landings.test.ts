import assert from 'node:assert/strict';
import { SnapshotReader } from '../../src/workflow/snapshotReader';
import { LandingCache } from '../../src/workflow/topics/landingCache';
import { cli, open } from '../support/core';
import { young } from '../support/layouts';
import { lines } from '../support/repo';

/** Returns how each topic has landed, and the git commands that it took to find out. */
async function search(repo) {
  const commands = [];
  const repository = await open(repo, { log: (args) => commands.push(args.join(' ')) });
  const snapshot = await new SnapshotReader(repository).read();
  commands.length = 0;
  const landings = new LandingCache(repository);
  await landings.update(
    snapshot,
    snapshot.topics,
    () => true,
    () => undefined,
  );
  const landed = Object.fromEntries(
    landings.apply(snapshot.topics).map(({ name, stage, landed }) => [name, landed ?? stage]),
  );
  return { landed, commands };
}

function withTopic() {
  const repo = young();
  repo.commitOn('topic:main', 'First', { 'app.js': lines({ 5: 'first' }) });
  repo.commitOn('topic', 'Second', { 'app.js': lines({ 5: 'second' }) });
  return repo;
}

function squash(repo) {
  repo.git('merge', '--squash', 'topic');
  return repo.commit('The topic (#1)', {});
}

describe('a topic shows as merged', () => {
  for (const [when, [expected, make]] of Object.entries({
    'it was squashed': ['squashed', squash],
    'it was rebased': [
      'rebased',
      (repo) => {
        repo.commit('Other');
        repo.git('cherry-pick', 'main..topic');
      },
    ],
    'it was fast-forwarded': ['merged', (repo) => repo.git('merge', 'topic')],
    'it was squashed beside another change, and its line has changed again': [
      'squashed',
      (repo) => {
        repo.commit('Nearby', { 'app.js': lines({ 3: 'nearby' }).replace('const value4', 'moved\nconst value4') });
        squash(repo);
        repo.commit('Again', { 'app.js': repo.read('app.js').replace('second', 'third') });
      },
    ],
  } as Record<string, [string, (repo) => unknown]>)) {
    it(`when ${when}`, async () => {
      const repo = withTopic();
      assert.deepEqual((await search(repo)).landed, { topic: 'unmerged' });
      make(repo);
      assert.deepEqual((await search(repo)).landed, { topic: expected });
    });
  }

  it('no longer when it gets another commit, or the squash is reverted', async () => {
    const repo = withTopic().branch('copy', 'topic');
    const squashed = squash(repo);
    assert.deepEqual((await search(repo)).landed, { topic: 'squashed', copy: 'squashed' });
    repo.commitOn('topic', 'More');
    assert.deepEqual((await search(repo)).landed, { topic: 'unmerged', copy: 'squashed' });
    repo.git('revert', '--no-edit', squashed);
    assert.deepEqual((await search(repo)).landed, { topic: 'unmerged', copy: 'unmerged' });
  });

  it('in the text of status --deep too', () => {
    const repo = withTopic();
    squash(repo);
    assert.match(cli(repo, ['status', '--deep']).out, /topic: squashed into main/);
  });

  it('but not when it has only just been started', async () => {
    assert.deepEqual((await search(young().branch('new'))).landed, { new: 'empty' });
  });

  it('without another search until the mainline touches its files', async () => {
    const repo = withTopic().branch('copy', 'topic');
    squash(repo);
    await search(repo);
    assert.deepEqual((await search(repo)).commands, []);
    repo.commit('Elsewhere');
    const { landed, commands } = await search(repo);
    assert.deepEqual(landed, { topic: 'squashed', copy: 'squashed' });
    assert.equal(commands.length, 1);
  });
});
