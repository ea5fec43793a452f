import assert from 'node:assert/strict';
import { planRestoreTopic } from '../../src/operations/topics/restoreTopic';
import { planRevertCommit } from '../../src/operations/revert';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planMoveTopic, planUpdateTopic } from '../../src/operations/topics/moveTopic';
import { audit } from '../../src/placement/audit/audit';
import { cli, perform, planPicks, snapshot } from '../support/core';
import { DAY, lines, Repo } from '../support/repo';

const fixed = { 'app.js': lines({ 5: 'fixed' }) };
const rules = async (repo, policy?) => (await audit(await snapshot(repo, policy))).map((finding) => finding.rule);

const MISTAKES = {
  'fix-on-newer-branch': (repo) => repo.commit('Fix the crash', fixed),
  'not-merged-up': (repo) => repo.commitOn('maint', 'Fix the crash', fixed),
  'merged-downwards': (repo) => {
    repo.merge('master', 'maint');
    repo.merge('maint');
  },
  'forked-too-new': (repo) => repo.commitOn('topic:master', 'Fix the crash', fixed),
  'habitual-merge': (repo) => {
    repo.commitOn('topic:master', 'Work');
    for (const name of ['One', 'Two']) {
      repo.commit(name);
      repo.merge('master', 'topic');
    }
  },
  'rewritten-after-merge': (repo) => {
    repo.commitOn('topic:master', 'Work', { work: 'first' });
    repo.merge('topic', 'next');
    repo.on('topic').stage({ work: 'second' }).git('commit', '--amend', '--no-edit');
    repo.on('master');
  },
  'based-on-throwaway': (repo) => {
    repo.branch('seen').commitOn('other:master', 'Other');
    repo.merge('other', 'seen');
    repo.commitOn('topic:seen', 'Work');
    repo.git('branch', '-f', 'seen', 'master');
  },
  'direct-commit': (repo) => {
    for (let i = 0; i < 5; i++) {
      repo.commitOn(`done-${i}:master`, 'Work');
      repo.merge(`done-${i}`);
    }
    repo.commit('Add a large thing', { 'large.js': lines({}, 50, 'large') });
  },
};

const REMEDIES = {
  mergeUp: (s, { branch }) => planMergeUp(s, { from: branch }),
  pickDown: (s, { commit, into }) => planPicks(s, [commit], [into]),
  moveTopic: (s, { branch, into }) => planMoveTopic(s, branch, into),
  updateTopic: (s, { branch }) => planUpdateTopic(s, branch, 'master'),
  revertCommit: (s, { commit, branch }) => planRevertCommit(s, commit, branch),
  restoreTopic: (s, { commit, branch }) => planRestoreTopic(s, branch, commit),
};

describe('the audit', () => {
  for (const [rule, make] of Object.entries(MISTAKES)) {
    it(`finds ${rule}, and its operation mends it`, async () => {
      const repo = Repo.classic();
      // Operations commit at the present time.
      repo.clock = Math.floor(Date.now() / 1000) - DAY;
      repo.commit('Recent');
      repo.git('branch', '-f', 'next');
      make(repo);
      const findings = await audit(await snapshot(repo));
      assert.deepEqual(
        findings.map((finding) => finding.rule),
        [rule],
      );
      assert.notDeepEqual(findings[0].commits, []);
      assert.deepEqual(await rules(repo, { disabledRules: [rule] }), []);
      const remedy = findings[0].lastResort ?? findings[0].remedy;
      assert.equal((await perform(repo, (s) => REMEDIES[remedy.operation](s, remedy))).status, 'done');
      assert.ok(!(await rules(repo)).includes(rule as never), `${rule} is still found`);
    });
  }

  it('is silent for a proper cycle, including a fast-forward of maint to a release', async () => {
    const repo = Repo.classic();
    repo.commitOn('fix:maint', 'Fix the crash', fixed);
    repo.commitOn('feature:master', 'Add a feature');
    for (const [from, into] of [
      ['fix', 'next'],
      ['feature', 'next'],
      ['fix', 'maint'],
      ['feature', 'master'],
      ['maint', 'master'],
      ['master', 'next'],
    ])
      repo.merge(from, into);
    assert.deepEqual(await rules(repo), []);
    repo.git('tag', 'v1.1');
    repo.git('branch', '-f', 'maint', 'v1.1');
    assert.deepEqual(await rules(repo), []);
  });

  it('leaves old mistakes, habits of direct commits and single branches alone', async () => {
    const repo = Repo.classic();
    MISTAKES['merged-downwards'](repo);
    MISTAKES['forked-too-new'](repo);
    repo.clock += 200 * DAY;
    repo.commit('Add a large thing', { 'large.js': lines({}, 50, 'large') });
    repo.git('branch', '-f', 'next');
    assert.deepEqual(await rules(repo), []);
    const single = Repo.init();
    single.commit('Start');
    MISTAKES['habitual-merge'](single);
    assert.deepEqual(await rules(single), []);
  });

  it('exits with 1 until a finding is dismissed', () => {
    const repo = Repo.classic();
    MISTAKES['not-merged-up'](repo);
    const result = cli(repo, ['audit', '--json']);
    const [{ rule, message, id }] = result.json().findings;
    assert.equal(result.code, 1);
    assert.equal(rule, 'not-merged-up');
    assert.match(message, /maint has 1 change that master lacks/);
    assert.deepEqual([cli(repo, ['audit', '--dismiss', id]).code, cli(repo, ['audit']).code], [0, 0]);
  });
});
