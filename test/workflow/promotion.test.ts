import assert from 'node:assert/strict';
import { draggedCommits, nextBranchFor } from '../../src/operations/topics/mergeTopic';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { suggestedBase } from '../../src/operations/topics/startTopic';
import { audit } from '../../src/placement/audit/audit';
import { topicPrefix } from '../../src/workflow/branches/gitFlow';
import { workflowName } from '../../src/workflow/layout';
import { perform, snapshot, verdict } from '../support/core';
import { environments, FIXED, gitFlow, layoutOf, placeOf, times, young } from '../support/layouts';

describe('git-flow', () => {
  it('leaves an ordinary fix on develop, and sends a hotfix to production', async () => {
    const repo = gitFlow().stage(FIXED);
    const ordinary = await verdict(repo, 'fix: the crash');
    assert.equal(ordinary.belongsOn, null);
    assert.match(ordinary.summary, /master has this code too, but it takes hotfixes only/);
    assert.equal((await verdict(repo, 'hotfix: the crash')).belongsOn, 'master');
    assert.equal((await verdict(repo, 'fix: the crash', { sensitivity: 'high' })).belongsOn, 'master');
    assert.equal(suggestedBase(await snapshot(repo), 'fix').name, 'develop');
  });

  it('honours the configured names and prefixes', async () => {
    const repo = gitFlow('prod', 'master');
    repo.git('config', 'gitflow.branch.master', 'prod');
    repo.git('config', 'gitflow.branch.develop', 'master');
    repo.git('config', 'gitflow.prefix.hotfix', 'urgent-');
    repo.git('config', 'gitflow.prefix.release', 'rc/');
    repo.commitOn('rc/1.3.0:master', 'Prepare 1.3.0');
    assert.equal(await layoutOf(repo), 'prod>rc/1.3.0,master rc/1.3.0> master>');
    assert.equal(topicPrefix((await snapshot(repo)).config, 'hotfix'), 'urgent-');
    repo.commit('Add a feature');
    repo.branch('urgent-crash').on('urgent-crash').stage(FIXED);
    assert.equal((await verdict(repo, 'Guard against null')).belongsOn, 'prod');
  });

  it('has nothing waiting and nothing to report after a release', async () => {
    const read = await snapshot(gitFlow());
    assert.equal(workflowName(read), 'git-flow');
    assert.deepEqual(read.integration[0].waiting, [{ into: 'develop', commits: [], changes: [] }]);
    assert.deepEqual(await audit(read), []);
    await assert.rejects(planMergeUp(read), /merged upwards already/);
  });

  it('takes a hotfix to the open release and to develop, and the release no further', async () => {
    const repo = gitFlow();
    const prepared = repo.commitOn('release/1.3.0:develop', 'Prepare 1.3.0');
    const feature = repo.commit('Add a later feature');
    const hotfix = repo.commitOn('hotfix/1.2.1:master', 'Fix the crash', FIXED);
    repo.merge('hotfix/1.2.1', 'master');
    await perform(repo, planMergeUp);
    assert.ok(repo.contains('release/1.3.0', hotfix), 'the release has the hotfix');
    assert.ok(repo.contains('develop', hotfix), 'develop has the hotfix');
    assert.ok(!repo.contains('release/1.3.0', feature), 'the release has no later feature');
    assert.ok(!repo.contains('develop', prepared), 'develop waits for the release to be finished');

    assert.equal(draggedCommits(await snapshot(repo), 'release/1.3.0', 'master').count, 0);
    await perform(repo, (read) => planMergeUp(read, { from: 'release/1.3.0' }));
    assert.ok(repo.contains('develop', prepared), 'the release is merged into develop on request');
  });

  it('means a topic for develop, also when production has all that it builds on', async () => {
    const repo = gitFlow();
    repo.merge('develop', 'master');
    repo.commitOn('feature/x:develop', 'Add a feature');
    repo.commitOn('hotfix/y:master', 'Fix the crash');
    const read = await snapshot(repo);
    assert.deepEqual(
      read.topics
        .filter(({ stage }) => stage === 'unmerged')
        .map((topic) => [topic.name, nextBranchFor(read, topic, new Set()).name]),
      [
        ['hotfix/y', 'master'],
        ['feature/x', 'develop'],
      ],
    );
  });

  for (const name of ['release-1.3', 'release/spring']) {
    it(`takes ${name} for an open release`, async () => {
      const repo = gitFlow();
      repo.commitOn(`${name}:develop`, 'Prepare the release');
      assert.equal(await layoutOf(repo), `master>${name},develop ${name}> develop>`);
    });
  }

  it('has release lines beside develop', async () => {
    const repo = young('master');
    repo.git('tag', '1.0.0', repo.commitOn('release/1.0:master', 'Add one'));
    repo.git('tag', '2.0.0', repo.commitOn('release/2.0:release/1.0', 'Add two'));
    repo.commitOn('develop:release/2.0', 'Add three');
    assert.equal(await layoutOf(repo), 'release/1.0>release/2.0 release/2.0>develop master>develop develop>');
  });
});

describe('environment branches', () => {
  for (const names of [
    ['dev', 'staging', 'main'],
    ['main', 'staging', 'production'],
    ['develop', 'qa', 'uat', 'main'],
    ['main', 'acceptance', 'live'],
    ['integration', 'env/test', 'main'],
  ]) {
    it(`promote along ${names.join(', ')}, and take a hotfix back through each`, async () => {
      const repo = environments(names);
      const oldestFirst = names.toReversed();
      assert.equal(await layoutOf(repo), oldestFirst.map((name, i) => `${name}>${oldestFirst[i + 1] ?? ''}`).join(' '));
      assert.equal((await placeOf(repo, oldestFirst[0])).promotedFrom, oldestFirst[1]);
      assert.deepEqual(await audit(await snapshot(repo)), []);

      const hotfix = repo.commitOn(oldestFirst[0], 'Fix the crash', FIXED);
      assert.equal((await placeOf(repo, oldestFirst[0])).waiting[0].commits.length, 1);
      await perform(repo, planMergeUp);
      assert.deepEqual(
        names.filter((name) => !repo.contains(name, hotfix)),
        [],
      );
      assert.equal(await layoutOf(repo), oldestFirst.map((name, i) => `${name}>${oldestFirst[i + 1] ?? ''}`).join(' '));
    });
  }

  it('are known from their first promotion, whatever the one in the middle is called', async () => {
    const repo = young('prod').branch('test');
    repo.commitOn('develop:prod', 'Add a feature');
    repo.merge('develop', 'test');
    repo.merge('test');
    assert.equal(await layoutOf(repo), 'prod>test test>develop develop>');
  });

  it('keep their order when production gets many commits of its own', async () => {
    const repo = environments(['staging', 'main']);
    times(3, (n) => {
      times(6, (fix) => repo.commitOn('main', `Fix ${n}.${fix}`));
      repo.commit(`Add another feature ${n}`);
      repo.merge('staging', 'main');
    });
    assert.equal(await layoutOf(repo), 'main>staging staging>');
  });

  it('keep their nature when the policy lists them', async () => {
    const repo = environments(['dev', 'staging', 'main']).stage(FIXED);
    const branches = ['main', 'staging', 'dev'].map((name) => ({ name }));
    assert.equal((await verdict(repo, 'fix: the crash', { branches })).belongsOn, null);
    assert.equal(workflowName(await snapshot(repo, { branches })), 'environments');
  });
});
