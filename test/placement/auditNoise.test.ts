import assert from 'node:assert/strict';
import { audit, toReport } from '../../src/placement/audit/audit';
import { cli, snapshot } from '../support/core';
import { established, FIXED, times, young } from '../support/layouts';
import { DAY, lines, Repo } from '../support/repo';

const reported = async (repo) => toReport(await audit(await snapshot(repo)), []);
const rules = async (repo) => (await reported(repo)).map(({ rule }) => rule);

function syncedTopic(repo, name) {
  repo.commitOn(`${name}:master`, 'Work');
  times(2, () => {
    repo.commit('Meanwhile');
    repo.merge('master', name);
  });
}

function takingTopics(count) {
  const repo = Repo.classic();
  times(count, (n) => {
    repo.commitOn(`done-${n}:master`, 'Work');
    repo.merge(`done-${n}`);
  });
  return repo;
}

const addCode = (repo, subject) => repo.commit(subject, { [`code-${repo.clock}.js`]: lines({}, 50, 'large') });

function mergeDownwards(repo) {
  repo.commit('Add a feature');
  repo.commitOn('maint', 'Mend a thing');
  repo.merge('master', 'maint');
}

describe('the audit leaves a project’s routine alone', () => {
  it('merging the mainline into topics, where pull requests are squashed', async () => {
    const repo = Repo.classic();
    syncedTopic(repo, 'topic');
    assert.deepEqual(await rules(repo), ['habitual-merge']);
    times(3, (n) => repo.commit(`Add a feature (#${n})`));
    assert.deepEqual(await rules(repo), []);
  });

  it('the same, where such topics get merged as they are', async () => {
    const repo = Repo.classic();
    times(3, (n) => {
      syncedTopic(repo, `done-${n}`);
      repo.merge(`done-${n}`);
    });
    syncedTopic(repo, 'topic');
    assert.ok(!(await rules(repo)).includes('habitual-merge'), 'a habitual merge was reported');
  });

  it('direct commits that keep coming with one subject', async () => {
    const repo = takingTopics(18);
    times(5, () => addCode(repo, 'Update translations'));
    assert.deepEqual(await rules(repo), []);
    addCode(repo, 'Add a large thing');
    assert.deepEqual(await rules(repo), ['direct-commit']);
  });

  it('a line that takes the mainline until its first release', async () => {
    const repo = established().branch('2.0');
    repo.git('tag', 'v2.0.0-rc1', repo.commitOn('2.0', 'Release 2.0.0-rc1'));
    repo.commit('Add a feature');
    repo.merge('main', '2.0');
    assert.deepEqual(await rules(repo), []);
  });

  it('chores that wait for the next merge upwards', async () => {
    const repo = established().branch('1.0.x');
    repo.commitOn('1.0.x', 'Pin the action', { '.github/workflows/ci.yml': 'pinned\n' });
    repo.clock += 20 * DAY;
    repo.commit('Add a feature');
    assert.deepEqual(await rules(repo), []);
    repo.commitOn('1.0.x', 'Fix the crash', FIXED);
    repo.clock += 20 * DAY;
    repo.commit('Add another feature');
    assert.deepEqual(await rules(repo), ['not-merged-up']);
  });
});

describe('a finding', () => {
  it('stands for all repeats of one thing, and is dismissed with them', async () => {
    const repo = takingTopics(10);
    const commits = [addCode(repo, 'Add a large thing'), addCode(repo, 'Add another')];
    const [finding, ...others] = cli(repo, ['audit', '--json']).json().findings;
    assert.deepEqual(others, []);
    assert.match(finding.message, /^2 commits add code directly to master/);
    assert.deepEqual(finding.commits, commits.toReversed());
    assert.equal(cli(repo, ['audit', '--dismiss', finding.id]).code, 0);
    const later = addCode(repo, 'Add a third');
    assert.deepEqual(cli(repo, ['audit', '--json']).json().findings[0].commits, [later]);
  });

  it('offers a revert first only for what has not been pushed', async () => {
    const clone = Repo.classic().clone().on('maint').on('master');
    mergeDownwards(clone);
    const downwards = async () => (await reported(clone)).find(({ rule }) => rule === 'merged-downwards');
    assert.equal((await downwards()).remedy.operation, 'revertCommit');
    clone.git('push', '-q', 'origin', 'maint');
    assert.equal((await downwards()).remedy.operation, 'openCommit');
    assert.equal((await downwards()).lastResort.operation, 'revertCommit');
  });

  it('is made of an unreleased line that was merged into a released one', async () => {
    const repo = young('3.9.x');
    repo.git('tag', '3.9.0');
    repo.commitOn('3.10.x:3.9.x', 'Add a minor feature');
    repo.git('tag', '4.2.0', repo.commitOn('4.2.x:3.9.x', 'Add a major feature'));
    repo.commitOn('4.3.x:4.2.x', 'Add a later feature');
    repo.merge('3.10.x', '4.2.x');
    repo.merge('4.2.x', '4.3.x');
    const [finding, ...others] = await reported(repo);
    assert.match(finding.message, /merged 1 commit of the unreleased 3\.10\.x into the released 4\.2\.x/);
    assert.deepEqual(others, []);
  });
});
