import assert from 'node:assert/strict';
import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { hookFile } from '../../src/git/hooks';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planApplyPatches } from '../../src/operations/patches/apply';
import { describePlan } from '../../src/operations/plan/preview';
import { planPush } from '../../src/operations/pushes/push';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { assertContains, assertNoFile } from '../support/assertions';
import { cli, conflicting, needsGit, perform, planPicks, runner, snapshot, undo, waiting } from '../support/core';
import { installHusky } from '../support/husky';
import { lines, Repo, tempFolder } from '../support/repo';

const NEEDS_TYPE = 'grep -q "^chore:" "$1" || { echo "subject needs a type" >&2; exit 1; }';
const log = (repo) => repo.read('.git/log').trim().split('\n');
const subject = (repo, rev) => repo.git('log', '-1', '--format=%s', rev);
const resume = async (repo, options?) => (await runner(repo)).resume(options);

/** A commit-msg hook that needs an ignored tool, and writes down what it sees. */
function withLinter(repo) {
  repo.write({
    '.git/info/exclude': 'node_modules',
    'node_modules/lint': `echo "$(git branch --show-current): $(sed -n 5p app.js)" >> .git/log`,
  });
  return repo.hook('commit-msg', 'sh node_modules/lint');
}

function cooking() {
  const repo = waiting();
  repo.commitOn('next', 'Cook');
  return repo.branch('topic').on('topic');
}

describe('hooks in an operation', () => {
  it('see their branch, its files and the user’s tools, as the preview says', async () => {
    const repo = withLinter(cooking()).write({ 'app.js': lines({ 5: 'mine' }) });
    const before = repo.state();
    const { plan } = await perform(repo, planMergeUp);
    assert.match(
      describePlan(plan),
      /master and next will be checked out in your work tree, for the commit-msg hook\./,
    );
    assert.deepEqual(log(repo), ['master: fixed', 'next: fixed']);
    assert.deepEqual({ ...repo.state(), refs: '' }, { ...before, refs: '' });
  });

  it('see a branch that another worktree has checked out, which then follows', async () => {
    const repo = withLinter(cooking());
    const other = repo.worktree('master');
    await perform(repo, planMergeUp);
    assert.deepEqual(log(repo), ['master: fixed', 'next: fixed']);
    assert.deepEqual(
      { file: other.read('app.js'), status: other.git('status', '-s') },
      { file: lines({ 5: 'fixed' }), status: '' },
    );
  });

  it('run in the user’s work tree for a conflict that was resolved in a separate one', async () => {
    const repo = withLinter(conflicting()).write({ 'notes.txt': 'mine' });
    const { checkout } = await perform(repo, planMergeUp, { resolveIn: 'separate' });
    new Repo(checkout.path).stage({ 'app.js': lines({ 5: 'resolved' }) });
    assert.equal((await resume(repo)).status, 'done');
    assert.deepEqual(log(repo), ['master: resolved']);
    assert.equal(repo.git('log', '-1', '--format=%B', 'master'), "Merge branch 'maint'");
    assert.equal(repo.git('status', '-s'), ' M notes.txt');
  });

  it('run in a separate worktree while the user’s is in a merge of their own', async () => {
    const repo = cooking().hook('commit-msg', 'true');
    repo.commit('Clash', { 'app.js': lines({ 5: 'topic' }) });
    repo.attempt('merge', 'maint');
    const before = repo.state();
    const { plan, status } = await perform(repo, planMergeUp);
    assert.match(describePlan(plan), /will be checked out in a separate worktree/);
    assert.equal(status, 'done');
    assert.deepEqual({ ...repo.state(), refs: '' }, { ...before, refs: '' });
  });

  it('are found when only the target branch tracks them', async () => {
    const repo = cooking().on('master').write({ 'hooks/commit-msg': '#!/bin/sh\necho ran >> .git/log\n' });
    chmodSync(join(repo.path, 'hooks/commit-msg'), 0o755);
    repo.git('add', 'hooks');
    repo.commit('Add a hook', {});
    repo.on('topic').git('config', 'core.hooksPath', 'hooks');
    await perform(repo, planMergeUp);
    assert.deepEqual(log(repo), ['ran', 'ran']);
  });

  it('cause no checkout when they are husky’s idle stubs, Git LFS’s or Branchwise’s own', async () => {
    const [husky, lfs] = [installHusky(cooking()), cooking()];
    lfs.git('lfs', 'install', '--local');
    for (const repo of [husky, lfs]) {
      cli(repo, ['hook', 'install']);
      const plan = await planPicks(await snapshot(repo), [repo.oid('next')], ['maint']);
      assert.doesNotMatch(describePlan(plan) + describePlan(await planMergeUp(await snapshot(repo))), /checked out/);
    }
  });

  it('tell only the work trees whose files have changed, with ORIG_HEAD set', async () => {
    const repo = waiting().hook('post-merge', 'git diff --name-only ORIG_HEAD HEAD >> .git/log');
    repo.hook('post-checkout', 'echo "back from $(git log -1 --format=%s $1)" >> .git/log');
    await perform(repo, planMergeUp);
    await undo(repo);
    assert.deepEqual(log(repo), ['app.js', "back from Merge branch 'maint'"]);
  });

  it('do not fail an operation from post-merge, nor hold it up with a background job', () => {
    const repo = waiting().write({ '.git/hold': '' });
    repo.hook('post-merge', '(while [ -e .git/hold ]; do sleep 1; done) &\necho no packages; exit 1');
    const { code, out } = cli(repo, ['merge-up', '--yes'], { timeout: 240_000 });
    rmSync(join(repo.path, '.git/hold'));
    assert.equal(code, 0);
    assert.match(out, /The post-merge hook failed in .*no packages/);
  });

  it('take the fix as a formatter has left it, and keep the unstaged edits', async () => {
    const repo = Repo.classic().hook('pre-commit', 'sed -i s/fixed/FIXED/ app.js && git add app.js');
    repo.stage({ 'app.js': lines({ 5: 'fixed' }) }).write({ 'app.js': lines({ 5: 'fixed', 15: 'mine' }) });
    await perform(repo, (s) => planCommitOnOlder(s, 'Fix', { branch: 'maint' }));
    assert.equal(repo.show('next:app.js'), lines({ 5: 'FIXED' }));
    assert.equal(repo.read('app.js'), lines({ 5: 'FIXED', 15: 'mine' }));
  });

  it('can be set in the configuration, and stay out of the separate worktree', async function () {
    needsGit(this, 2, 54);
    const repo = conflicting().write({ 'notes.txt': 'mine' });
    for (const event of ['commit-msg', 'post-checkout']) {
      repo.git('config', `hook.my-${event}.event`, event);
      repo.git('config', `hook.my-${event}.command`, `echo ${event} $(basename $PWD) >> ${repo.path}/.git/log #`);
    }
    const { checkout } = await perform(repo, planMergeUp, { resolveIn: 'separate' });
    new Repo(checkout.path).stage({ 'app.js': 'resolved' });
    await resume(repo);
    assert.deepEqual(log(repo), [`commit-msg ${repo.path.split('/').at(-1)}`]);
  });
});

describe('a hook that refuses', () => {
  it('is named with its output, and takes another message', async () => {
    const repo = waiting().hook('commit-msg', NEEDS_TYPE);
    const { stop } = await perform(repo, planMergeUp);
    assert.deepEqual(
      { ...stop, output: /subject needs a type/.test(stop.output) },
      {
        reason: 'failed',
        message: 'Merge maint into master: the commit-msg hook refused.',
        hook: 'commit-msg',
        commitMessage: "Merge branch 'maint'",
        output: true,
      },
    );
    assert.equal((await resume(repo, { message: 'still wrong' })).stop.commitMessage, 'still wrong');
    assert.equal((await resume(repo, { message: 'chore: merge' })).status, 'done');
    assert.equal(subject(repo, 'next'), 'chore: merge');
    assertContains(repo, 'next', 'maint');
  });

  it('is not got round by a retry', async () => {
    const repo = waiting().hook('pre-merge-commit', 'exit 1');
    await perform(repo, planMergeUp);
    assert.equal((await resume(repo)).stop.hook, 'pre-merge-commit');
  });

  it('is told apart from a signer that fails', async () => {
    const repo = waiting().hook('commit-msg', 'true');
    repo.git('config', 'commit.gpgSign', 'true');
    repo.git('config', 'gpg.program', 'false');
    const { stop } = await perform(repo, planMergeUp);
    assert.deepEqual([stop.message, stop.hook], ['Merge maint into master: git refused.', undefined]);
  });

  it('lets the user mend their own change, which keeps its message', async () => {
    const repo = Repo.classic().hook('pre-commit', '! grep -q sloppy app.js');
    repo.stage({ 'app.js': lines({ 5: 'sloppy' }) });
    const { stop } = await perform(repo, (s) => planCommitOnOlder(s, 'Fix five\n\n#5', { branch: 'maint' }));
    assert.deepEqual([stop.hook, stop.commitMessage, repo.current], ['pre-commit', 'Fix five\n\n#5', 'maint']);
    repo.write({ 'app.js': lines({ 5: 'tidy' }) });
    assert.equal((await resume(repo, { unstaged: 'include' })).status, 'done');
    assert.equal(repo.git('log', '-1', '--format=%B', 'maint'), 'Fix five\n\n#5');
    assert.deepEqual(
      [repo.current, repo.read('app.js'), repo.git('status', '-s')],
      ['master', lines({ 5: 'tidy' }), ''],
    );
  });

  const patches = (s, repo) =>
    planApplyPatches(s, repo.git('format-patch', '-2', '-o', tempFolder(), 'topic').split('\n'), 'new', 'maint');
  for (const [hook, make, branch] of [
    ['commit-msg', (s) => planCommitOnOlder(s, 'Second', { branch: 'maint' }), 'maint'],
    ['prepare-commit-msg', (s, repo) => planPicks(s, [repo.oid('topic')], ['maint']), 'maint'],
    ['prepare-commit-msg', (s) => planMoveTopic(s, 'topic', 'maint'), 'topic'],
    ['pre-rebase', (s) => planMoveTopic(s, 'topic', 'maint'), 'topic'],
    ['applypatch-msg', patches, 'new'],
    ['pre-applypatch', patches, 'new'],
  ] as const) {
    for (const way of ['retried', 'skipped', 'aborted']) {
      it(`as ${hook} on ${branch} can be ${way}`, async () => {
        const repo = Repo.classic();
        repo.commitOn('topic:master', 'First');
        repo.commitOn('topic', 'Second');
        const before = repo.stage({ 'notes.txt': 'staged' }).hook(hook, 'exit 1').state();
        assert.equal((await perform(repo, (s) => make(s, repo))).stop.hook, hook);
        if (way === 'aborted') {
          await (await runner(repo)).abort();
          return assert.deepEqual(repo.state(), before);
        }
        if (way === 'retried') repo.hook(hook, 'true');
        assert.equal((await resume(repo, { noVerify: way === 'skipped' })).stop, undefined);
        assert.equal(
          repo.git('log', '--format=%s', `v1.0..${branch}`),
          branch === 'maint' ? 'Second' : 'Second\nFirst',
        );
        assert.equal(repo.current, 'master');
      });
    }
  }

  it('in a rebase takes no message, and says so', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'Work');
    repo.hook('prepare-commit-msg', 'exit 1');
    assert.equal((await perform(repo, (s) => planMoveTopic(s, 'topic', 'maint'))).stop.commitMessage, undefined);
    await assert.rejects(resume(repo, { message: 'Other' }), /No single commit is waiting for a message/);
  });

  it('as pre-push can be skipped', async () => {
    const origin = Repo.classic().clone('--bare');
    const repo = origin.clone().hook('pre-push', 'echo tests fail; exit 1');
    const commit = repo.commit('Work');
    assert.match((await perform(repo, (s) => planPush(s, ['refs/heads/master']))).stop.output, /tests fail/);
    await resume(repo, { noVerify: true });
    assert.equal(origin.oid('master'), commit);
  });

  it('has every way out on the command line', () => {
    const repo = cooking().hook('commit-msg', `touch .git/ran; ${NEEDS_TYPE}`);
    const { code, err } = cli(repo, ['merge-up', '--yes']);
    assert.equal(code, 2);
    assert.match(err, /commit-msg hook refused[^]*subject needs a type[^]*continue -m MESSAGE[^]*--no-verify/);
    assert.match(
      cli(repo, ['continue', '-m', 'chore: merge']).err,
      /Merge master into next: the commit-msg hook refused/,
    );
    assert.equal(cli(repo, ['continue', '--no-verify']).code, 0);
    assert.deepEqual(
      [subject(repo, 'master'), subject(repo, 'next')],
      ['chore: merge', "Merge branch 'master' into next"],
    );

    cli(repo, ['undo', '--yes']);
    rmSync(join(repo.path, '.git/ran'));
    assert.doesNotMatch(cli(repo, ['merge-up', '--yes', '--no-verify']).out, /checked out/);
    assertContains(repo, 'next', 'maint');
    assertNoFile(repo, '.git/ran');
  });
});

describe('a hook that is a program', () => {
  it('is found under the name that git looks for on that platform', async () => {
    const folder = join(Repo.init().hook('pre-commit.exe', '').path, '.git/hooks');
    assert.deepEqual(
      [await hookFile(folder, 'pre-commit', 'win32'), await hookFile(folder, 'pre-commit', 'linux')],
      [join(folder, 'pre-commit.exe'), undefined],
    );
  });
});
