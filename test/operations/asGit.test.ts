// A step that is made in memory gives the very commit that git's own command would.
import assert from 'node:assert/strict';
import { cpSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { planRevertCommit } from '../../src/operations/revert';
import { planApplyPatches } from '../../src/operations/patches/apply';
import { planMergeTopic } from '../../src/operations/topics/mergeTopic';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planMoveTopic, planUpdateTopic } from '../../src/operations/topics/moveTopic';
import { describePlan } from '../../src/operations/plan/preview';
import { perform, planPicks, runner, snapshot } from '../support/core';
import { lines, Repo, tempFolder } from '../support/repo';

const app = (changes) => ({ 'app.js': lines(changes) });

const history = (repo) =>
  repo
    .git('for-each-ref', '--format=%(refname)', 'refs/heads')
    .split('\n')
    .map((ref) => `${ref}\n${repo.git('log', '--topo-order', '--format=%T %an <%ae> %ad by %cn <%ce>%n%B%x01', ref)}`);

/** Runs the plan, and in a twin the commands of its preview, and compares all but the committer's dates. */
async function assertSameAsGit(repo, make, { checksOut = false } = {}) {
  const plan = await make(await snapshot(repo));
  const twin = new Repo();
  cpSync(repo.path, twin.path, { recursive: true });
  const date = `${twin.clock + 60} +0000`;
  for (const args of plan.steps.flatMap((step) => step.commands)) {
    twin.clock = parseInt(date) - 60;
    twin.git(...args);
  }
  const commands = [];
  const options = { env: { GIT_AUTHOR_DATE: date }, log: (args) => commands.push(args[0]) };
  const { stop } = await (await runner(repo, options)).start(plan);
  assert.equal(stop, undefined);
  assert.deepEqual(history(repo), history(twin));
  assert.equal(commands.includes('switch') || commands.includes('worktree add'), checksOut, 'a checkout');
  assert.equal(/will be checked out/.test(describePlan(plan)), checksOut, 'the preview’s note on a checkout');
}

function waiting(mainline = 'master') {
  const repo = Repo.classic().branch('elsewhere').on('elsewhere');
  repo.commitOn('maint', 'Fix five', app({ 5: 'five' }));
  repo.commitOn('maint', 'Fix nine', app({ 5: 'five', 9: 'nine' }));
  repo.commitOn('next', 'Cook', app({ 15: 'next' }));
  repo.git('branch', '-m', 'master', mainline);
  return repo;
}

describe('a step without a checkout matches git for', () => {
  for (const setting of [
    'merge.stat=false',
    'merge.log=true',
    'merge.log=1',
    'merge.suppressDest=n*',
    'merge.ff=false',
    'commit.cleanup=strip',
  ]) {
    it(`merges with ${setting}`, async () => {
      const repo = waiting('main');
      repo.git('config', ...setting.split('='));
      await assertSameAsGit(repo, planMergeUp);
    });
  }

  it('merges of a remote branch, of a topic and without the changes', async () => {
    const repo = waiting().on('master').clone();
    repo.git('config', 'merge.log', 'true');
    await assertSameAsGit(repo, (s) => planMergeUp(s, { to: 'master', ours: [repo.oid('origin/maint~')] }));
    repo.commitOn('topic:master', 'Work');
    await assertSameAsGit(repo, (s) => planMergeTopic(s, 'topic', 'master'));
  });

  it('cherry-picks, whatever their message ends in', async () => {
    const repo = Repo.classic();
    const messages = [
      'Subject only',
      'fix: looks like a trailer',
      'Fix\n\nSigned-off-by: Zoë <z@example.com>',
      `Fix\n\n(cherry picked from commit ${'1'.repeat(40)})`,
      'Fix\n\nSome text\nFixes: #12',
      'Fix\n\n#12 is why',
      'Fix\n\nAcked-by: A\n\n---\nnotes',
      'Two lines\nof subject, voilà',
    ];
    const oids = messages.map((message) => repo.commit(message));
    repo
      .stage({ other: 'x' })
      .git('commit', '-m', 'By another', "--author=Zoë O'Neil <z@example.com>", '--date=1500000000 +0530');
    await assertSameAsGit(repo, (s) => planPicks(s, [...oids, repo.oid('HEAD')], ['maint']));
  });

  it('reverts of a commit, a merge and a revert', async () => {
    const repo = waiting();
    const merge = repo.merge('maint', 'master');
    await assertSameAsGit(repo, (s) => planRevertCommit(s, merge, 'master'));
    await assertSameAsGit(repo, (s) => planRevertCommit(s, repo.oid('master'), 'master'));
  });

  it('rebases with empty, accepted and vanishing commits', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'First\n\n# kept', app({ 1: 'one' }));
    repo.commitOn('topic', 'Empty from the start', {});
    repo.commitOn('topic', 'Half of a later commit', app({ 1: 'one', 9: 'nine' }));
    repo.commitOn('topic', 'Last');
    repo.branch('other', 'topic');
    await assertSameAsGit(repo, (s) => planMoveTopic(s, 'other', 'maint'));
    repo.commit('Accepted', app({ 1: 'one' }));
    repo.commit('Both', app({ 1: 'one', 9: 'nine', 15: 'more' }));
    await assertSameAsGit(repo, (s) => planUpdateTopic(s, 'topic', 'master'));
  });

  it('a series of more patches than a command line should hold', async () => {
    const repo = Repo.classic().branch('topic').on('topic');
    for (let i = 1; i <= 12; i++) repo.commit(`[area] Step ${i}, voilà\n\nWhy ${i}.`, app({ 5: `step ${i}` }));
    const files = repo.on('master').git('format-patch', '-k', '-o', tempFolder(), 'master..topic').split('\n');
    await assertSameAsGit(repo, async (s) => {
      const plan = await planApplyPatches(s, files, 'applied', 'maint');
      assert.equal(plan.steps[1].commands[1].filter((word) => word.includes('mail')).length, 1);
      return plan;
    });
  });

  it('files that it has no need to touch', async () => {
    const repo = waiting();
    const touched = () => ['app.js', '.git/index'].map((name) => statSync(join(repo.path, name)).ctimeMs);
    const before = touched();
    await perform(repo, planMergeUp);
    assert.deepEqual(touched(), before);
  });
});

describe('a checkout is used, and announced, for', () => {
  it('a branch’s own merge options', async () => {
    const repo = waiting();
    repo.git('config', 'branch.next.mergeOptions', '--signoff');
    await assertSameAsGit(repo, planMergeUp, { checksOut: true });
  });

  it('an identity that depends on the branch', async () => {
    const repo = waiting().write({ '.git/release': '[user]\nemail = release@example.com\n' });
    repo.git('config', 'includeIf.onbranch:next.path', 'release');
    await assertSameAsGit(repo, planMergeUp, { checksOut: true });
    assert.equal(repo.git('log', '-1', '--format=%ae', 'next'), 'release@example.com');
  });

  it('a merge driver that only the target branch names', async () => {
    const repo = waiting();
    repo.git('config', 'merge.keep.driver', 'touch %A');
    repo.commitOn('next', 'Keep our app', { '.gitattributes': 'app.js merge=keep\n' });
    await assertSameAsGit(repo, planMergeUp, { checksOut: true });
    assert.equal(repo.show('next:app.js'), lines({ 15: 'next' }));
  });
});
