// What ordinary clones have and a clean repository has not.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { retryWhileBusy } from '../../src/util/files';
import { assertContains } from '../support/assertions';
import { cli, conflicting, needsGit, perform, planPicks, runner, snapshot, waiting } from '../support/core';
import { lines, Repo, tempFolder } from '../support/repo';

const resume = async (repo, options?) => (await runner(repo)).resume(options);

describe('settings that belong to the git directory', () => {
  function withIdentity(repo) {
    repo.write({ '.git/work': '[user]\nemail = work@example.com\n' });
    repo.git('config', `includeIf.gitdir:${repo.path}/.git.path`, 'work');
    return repo;
  }

  /** Stands in for git-crypt, which keeps its key there. */
  function withSecret(repo) {
    repo.write({ '.git/git-crypt/keys/default': 'key' });
    for (const way of ['clean', 'smudge'])
      repo.git(
        'config',
        `filter.crypt.${way}`,
        'test -f "$(git rev-parse --git-dir)/git-crypt/keys/default" && tr a-z n-za-m',
      );
    repo.git('config', 'filter.crypt.required', 'true');
    repo.commit('Add a secret', { '.gitattributes': 'secret filter=crypt\n', secret: 'hello\n' });
    return repo;
  }

  for (const resolveIn of [undefined, 'own', 'separate']) {
    it(`give the author and the key ${resolveIn ? `for a conflict in the ${resolveIn} work tree` : 'for a clean merge'}`, async () => {
      const repo = withSecret(withIdentity(resolveIn ? conflicting() : waiting()));
      const { checkout } = await perform(repo, planMergeUp, { resolveIn });
      if (resolveIn) {
        new Repo(checkout.path).stage({ 'app.js': 'resolved' });
        await resume(repo);
      }
      assert.equal(repo.git('log', '-1', '--format=%ae %s', 'master'), "work@example.com Merge branch 'maint'");
      assert.deepEqual([repo.read('secret'), repo.show('master:secret')], ['hello\n', 'uryyb\n']);
    });
  }
});

describe('a clone that lacks something', () => {
  it('is called shallow, for a merge and for a pick, and works once it is whole', async () => {
    const repo = waiting().clone('--depth=1', '--no-single-branch');
    const tooShallow = { kind: 'shallow', message: /too shallow/, hint: /git fetch --unshallow/ };
    await assert.rejects(planMergeUp(await snapshot(repo)), tooShallow);
    await assert.rejects(planPicks(await snapshot(repo), [repo.oid('master')], ['maint']), tooShallow);
    repo.git('fetch', '-q', '--unshallow');
    assert.equal((await perform(repo, planMergeUp)).status, 'done');
  });

  it('is called partial, also in French', function () {
    const env = { LC_ALL: 'C.UTF-8', LANGUAGE: 'fr' };
    const complaint = spawnSync('git', ['status'], { cwd: tempFolder(), env: { ...process.env, ...env } }).stderr;
    if (!complaint.includes('dépôt')) this.skip();
    const origin = waiting();
    origin.git('config', 'uploadpack.allowFilter', 'true');
    const repo = origin.clone('--filter=blob:none').stage({ 'app.js': lines({ 9: 'fixed' }) });
    const { code, out } = cli(repo, ['check', '-m', 'Fix a crash'], { env });
    assert.equal(code, 0);
    assert.match(out, /partial clone/);
  });

  it('merges though a hint cannot be worked out', async () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Draft', { 'app.js': lines({ 5: 'draft' }) });
    const draft = repo.oid('maint:app.js');
    repo.commitOn('maint', 'Maint’s way', { 'app.js': lines({ 5: 'maint' }) });
    repo.commitOn('maint', 'More');
    repo.commit('Passing', { 'app.js': lines({ 5: 'draft' }) });
    repo.commit('Master’s way', { 'app.js': lines({ 5: 'master' }) });
    // Only the search for a squashed merge reads this version.
    rmSync(join(repo.path, '.git/objects', draft.slice(0, 2), draft.slice(2)));
    assert.equal((await perform(repo, planMergeUp)).stop.reason, 'conflict');
  });
});

describe('a rule against merge commits', () => {
  for (const [key, value, named] of [
    ['merge.ff', 'only', /merge\.ff=only forbids merge commits.*--no-ff/],
    ['branch.master.mergeOptions', '--ff-only', /branch\.master\.mergeOptions forbids/],
  ] as const) {
    it(`in ${key} is named in the preview, with the way out`, async () => {
      const repo = waiting();
      repo.git('config', key, value);
      const { plan } = await perform(repo, planMergeUp);
      assert.match(plan.warnings.join(), named);
      assert.equal(plan.warnings.length, 1);
      assert.equal(repo.oid('next'), repo.oid('master'));
      assertContains(repo, 'master', 'maint');
    });
  }
});

describe('rerere.autoUpdate', () => {
  it('stops as a conflict, so that the user can check what it has staged', async () => {
    const repo = conflicting();
    for (const key of ['rerere.enabled', 'rerere.autoUpdate']) repo.git('config', key, 'true');
    repo.attempt('merge', 'maint');
    repo.commit('Merge', { 'app.js': lines({ 5: 'both' }) });
    repo.git('reset', '--hard', 'HEAD~');
    assert.equal((await perform(repo, planMergeUp)).stop.message, 'Merge maint into master: conflicts in app.js.');
    await resume(repo);
    assert.equal(repo.show('next:app.js'), lines({ 5: 'both' }));
  });
});

describe('a newer Git', () => {
  function picked(...options) {
    const repo = Repo.classic(...options);
    repo.commit('Groundwork', { 'app.js': lines({ 5: 'base' }) });
    repo.commit('Fix', { 'app.js': lines({ 5: 'fixed' }) });
    return repo;
  }
  const pick = (repo) => cli(repo, ['pick-down', 'HEAD', '--to', 'maint', '--yes']);

  it('with reftable can abort and continue a conflicted cherry-pick', function () {
    needsGit(this, 2, 45);
    const repo = picked('--ref-format=reftable');
    const before = repo.state();
    pick(repo);
    assert.match(cli(repo, ['status']).out, /Cherry-picking \w+ onto maint/);
    cli(repo, ['abort']);
    assert.deepEqual(repo.state(), before);
    pick(repo);
    assert.equal(cli(repo.stage({ 'app.js': 'resolved' }), ['continue']).code, 0);
    assert.equal(repo.show('maint:app.js'), 'resolved');
  });

  it('with reftable does not take Branchwise’s own pick for a habit', function () {
    needsGit(this, 2, 45);
    const repo = Repo.init('master', '--ref-format=reftable');
    repo.commit('Start');
    repo.branch('1.0').commit('Fix');
    cli(repo, ['pick-down', 'HEAD', '--to', '1.0', '--yes']);
    assert.equal(cli(repo, ['merge-up', '--yes']).err, '');
  });

  it('with core.commentString keeps its list of conflicts out of the message', function () {
    needsGit(this, 2, 45);
    const repo = picked();
    repo.git('config', 'core.commentString', '// git:');
    pick(repo);
    cli(repo.stage({ 'app.js': 'resolved' }), ['continue']);
    assert.equal(
      repo.git('log', '-1', '--format=%B', 'maint'),
      `Fix\n\n(cherry picked from commit ${repo.oid('master')})`,
    );
  });
});

describe('a fork that uses Git LFS', () => {
  it('gets the objects of every new commit, not only the latest', () => {
    const author = Repo.init();
    author.git('lfs', 'install', '--local');
    author.git('lfs', 'track', '*.bin');
    author.git('add', '.gitattributes');
    author.commit('Add art', { 'art.bin': 'one' });
    const [upstream, fork] = [Repo.init('master', '--bare'), Repo.init('master', '--bare')];
    const urlOf = ({ path }) => pathToFileURL(path).href;
    for (const remote of [upstream, fork]) author.git('push', '-q', urlOf(remote), 'master');
    author.commit('Redraw', { 'art.bin': 'two' });
    author.commit('Redraw again', { 'art.bin': 'three', 'odd, name.bin': 'four' });
    author.git('push', '-q', urlOf(upstream), 'master');
    const repo = fork.clone();
    repo.git('remote', 'add', 'upstream', urlOf(upstream));

    const { code, err } = cli(repo, ['sync-fork', '--yes']);
    assert.deepEqual({ code, err }, { code: 0, err: '' });
    const store = join(fork.path, 'lfs/objects');
    const objects = readdirSync(store, { recursive: true, encoding: 'utf8' }).filter((name) => /\w{64}$/.test(name));
    assert.deepEqual(objects.map((name) => readFileSync(join(store, name), 'utf8')).sort(), [
      'four',
      'one',
      'three',
      'two',
    ]);
    assert.equal(fork.oid('master'), upstream.oid('master'));
  });
});

describe('a file that another program holds, as on Windows', () => {
  const failing =
    (...codes) =>
    async () => {
      if (codes.length) throw Object.assign(new Error('held'), { code: codes.shift() });
      return 'renamed';
    };

  it('is tried again, unlike one that is missing', async () => {
    assert.equal(await retryWhileBusy(failing('EPERM', 'EBUSY', 'EACCES')), 'renamed');
    await assert.rejects(retryWhileBusy(failing('ENOENT')), { code: 'ENOENT' });
  });
});
