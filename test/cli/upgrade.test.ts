// What a released version has stored, besides its journal, still counts.
import assert from 'node:assert/strict';
import { Backporting } from '../support/backports';
import { cli, conflicting, waiting } from '../support/core';
import { branchNames } from '../support/forks';
import { hasReleasedSource, releasedCli, RELEASES, runReleased } from '../support/released';
import { lines, Repo } from '../support/repo';
import { shellIn } from '../support/shell';

const FIX = { 'app.js': lines({ 5: 'fixed' }) };
const POLICY = '{ "version": 1, "flow": "backport", "branches": ["maint", "master"], "fixPatterns": ["BUG-*"] }';
const NOT_A_FIX = `
import { openRepository } from './src/git/repository';
import { rememberAnswer } from './src/placement/habits/answers';

const traits = { message: 'Fix the order of banner lines', paths: ['app.js'], shape: new Map() };
openRepository('.').then((repository) => rememberAnswer(repository, traits, null));
`;

for (const release of Object.keys(RELEASES)) {
  describe(`after version ${release}`, () => {
    before(function () {
      if (!hasReleasedSource(release)) this.skip();
    });

    function old(repo, ...args) {
      const { status, stdout, stderr } = releasedCli(release, repo, ...args);
      assert.ok(status < 2, stderr);
      return stdout;
    }

    it('the policy says the same', () => {
      const repo = Repo.classic().write({ '.branchwise.json': POLICY }).stage(FIX);
      const check = ['check', '-m', 'BUG-7', '--json'];
      assert.deepEqual(
        [JSON.parse(old(repo, ...check)).belongsOn, cli(repo, check).json().belongsOn],
        ['maint', 'maint'],
      );
      const { flow, integration } = cli(repo, ['status', '--json']).json();
      assert.deepEqual([flow, integration.map(({ name }) => name)], ['backport', ['maint', 'master']]);
    });

    it('its hook blocks with the new program, and can be uninstalled', function () {
      if (process.platform === 'win32') this.skip();
      const repo = Repo.classic().stage(FIX);
      old(repo, 'hook', 'install', '--block');
      const script = repo.read('.git/hooks/commit-msg');
      assert.doesNotMatch(cli(repo, ['status']).err, /overwritten/);
      cli(repo, ['hook', 'install', '--block']);
      assert.equal(repo.read('.git/hooks/commit-msg'), script);
      const { code, err } = shellIn(repo)('git commit -m "Fix a crash"');
      assert.deepEqual([code, /belongs on maint/.test(err)], [1, true]);
      cli(repo, ['hook', 'uninstall']);
      assert.ok(!repo.has('.git/hooks/commit-msg'));
    });

    it('a dismissed finding stays dismissed', () => {
      const repo = waiting();
      const [{ id }] = JSON.parse(old(repo, 'audit', '--json')).findings;
      assert.equal(cli(repo, ['audit', '--json']).json().findings.length, 1);
      old(repo, 'audit', '--dismiss', id);
      assert.deepEqual(cli(repo, ['audit', '--json']).json().findings, []);
    });

    it('a fork’s branch that upstream had then is known as orphaned', () => {
      const upstream = Repo.classic();
      upstream.commitOn('old:master', 'Try something');
      const fork = upstream.clone('--bare');
      const repo = fork.clone();
      repo.git('remote', 'add', 'upstream', upstream.path);
      old(repo, 'sync-fork', '--yes');
      upstream.git('branch', '-D', 'old');
      repo.git('update-ref', '-d', 'refs/remotes/upstream/old');
      assert.equal(cli(repo, ['sync-fork', '--yes']).code, 0);
      assert.deepEqual(branchNames(fork), ['maint', 'master', 'next']);
    });

    if (release === '0.1.0') return;

    it('an answer and a declined backport are remembered', () => {
      const project = new Backporting();
      const { repo } = project;
      const commit = project.edit('Fix a crash', 15);
      old(repo, 'backports', '--decline', commit, '--to', '1.0');
      runReleased(release, NOT_A_FIX, repo);
      assert.deepEqual(cli(repo, ['backports', '--json']).json().changes[0].branches, {
        '1.0': 'declined',
        '2.0': 'needed',
      });
      repo.stage({ 'app.js': repo.read('app.js').replace('value5 = 5', 'value5 = 0') });
      assert.match(cli(repo, ['check', '-m', 'Fix the order of banner lines']).out, /you said that/);
    });

    it('that version can still finish and undo what this one has begun', () => {
      const repo = conflicting();
      const before = repo.state();
      assert.equal(cli(repo, ['merge-up', '--yes']).code, 1);
      assert.match(old(repo.stage(FIX), 'continue'), /Done: Merge maint upwards/);
      assert.equal(cli(repo, ['undo', '--yes']).code, 0);
      assert.deepEqual(repo.state(), before);
    });
  });
}
