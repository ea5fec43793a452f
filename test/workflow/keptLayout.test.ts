import assert from 'node:assert/strict';
import { LayoutReader } from '../../src/workflow/layoutReader';
import { assertFile } from '../support/assertions';
import { open, snapshot } from '../support/core';
import { longLine } from '../support/history';
import { backport, established, layoutOf, times } from '../support/layouts';

const FILE = '.git/branchwise/cache/layout.json';

function large() {
  const repo = established();
  longLine(repo, 'main', 600);
  repo.git('tag', 'v2.0.0');
  repo.branch('2.0.x').commit('Add a feature');
  return repo;
}

async function commandsToRead(repo) {
  const commands = [];
  await new LayoutReader(await open(repo, { log: (args) => commands.push(args.join(' ')) })).read();
  return commands;
}

const readsHistory = async (repo) => (await commandsToRead(repo)).some((command) => command.includes('rev-list'));

describe('the evidence for a layout', () => {
  it('is gathered once, and outlasts plain commits', async () => {
    const repo = large();
    assert.equal(await readsHistory(repo), true);
    assert.equal(await readsHistory(repo), false);
    for (const branch of ['main', 'main', '2.0.x']) {
      repo.commitOn(branch, 'Work');
      assert.equal(await readsHistory(repo), false, `after a commit on ${branch}`);
    }
  });

  for (const [what, change] of Object.entries({
    'a merge': (repo) => {
      repo.commitOn('2.0.x', 'Fix');
      repo.merge('2.0.x');
    },
    'a tag': (repo) => repo.git('tag', 'v2.1.0'),
    'a new line': (repo) => repo.branch('2.1.x'),
    'a reset': (repo) => repo.git('reset', '--hard', 'HEAD^'),
    'an answer': (repo) => repo.git('config', 'branchwise.flow', 'backport'),
    'damage to the file': (repo) => repo.write({ [FILE]: '{"version": 1, "cont' }),
  })) {
    it(`is gathered again after ${what}`, async () => {
      const repo = large();
      await readsHistory(repo);
      change(repo);
      assert.equal(await readsHistory(repo), true);
    });
  }

  it('follows a new habit', async () => {
    const repo = large();
    assert.equal(await layoutOf(repo), '2.0.x>main main>');
    times(3, (n) => backport(repo, `Fix ${n}`, '2.0.x', '-x'));
    assert.equal(await layoutOf(repo), '2.0.x> main>');
  });

  it('does not need a git directory that can be written to', async () => {
    const repo = large().write({ '.git/branchwise/cache': 'a file is in the way' });
    assert.equal(await layoutOf(repo), '2.0.x>main main>');
  });

  it('takes no git process for each branch', async () => {
    const [few, many] = [large(), large()];
    times(30, (n) => many.branch(`1.${n}.x`, `main~${n}`).branch(`topic${n}`, `main~${n}`));
    assert.equal((await commandsToRead(many)).length, (await commandsToRead(few)).length);
  });
});

describe('the kept commit graph', () => {
  const facts = ({ topics, integration, boundary }) => ({
    boundary,
    topics: topics.map(({ name, stage, base, commits, mergedInto }) => [name, stage, base, commits.length, mergedInto]),
    waiting: integration.map(({ waiting }) => waiting.map(({ commits }) => commits.length)),
  });

  it('gives the same snapshot as a new walk, after branches have come, moved and been pruned', async () => {
    const repo = large();
    repo.commitOn('old:v1.0.0', 'An old idea');
    repo.commitOn('doomed:main', 'A bad idea');
    await snapshot(repo);
    assertFile(repo, '.git/branchwise/cache/graph.json');

    repo.commitOn('old', 'More of the old idea');
    repo.commitOn('new:main', 'A new idea');
    repo.git('reset', '--hard', 'v2.0.0');
    repo.merge('old');
    repo.git('branch', '-D', 'doomed');
    repo.git('reflog', 'expire', '--expire=now', '--all');
    repo.git('gc', '-q', '--prune=now');
    const fromKept = facts(await snapshot(repo));
    assert.deepEqual(fromKept, facts(await snapshot(repo.write({ '.git/branchwise/cache': null }))));
  });
});
