import assert from 'node:assert/strict';
import { planFeatureRelease } from '../../src/operations/releases/featureRelease';
import { readRegrets } from '../../src/operations/releases/readiness';
import { planThrowaway } from '../../src/operations/throwaway/rebuild';
import { releaseKind } from '../../src/operations/releases/versions';
import { withMessages } from '../../src/operations/mergeUp/review';
import { withChecks } from '../../src/operations/plan/checks';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { cli, conflicting, perform, runner, snapshot, undo, waiting } from '../support/core';
import { releasing } from '../support/merges';
import { lines, Repo } from '../support/repo';

const usualIn = (repo) =>
  cli(repo, ['merge-up', '--dry-run', '--json'])
    .json()
    .steps.flatMap(({ conflicts }) => conflicts.map(({ path, usual, evidence }) => [path, usual, evidence]));

describe('the usual resolution', () => {
  it('is learned for a version number, and keeps only the conflicting hunks', () => {
    const repo = releasing();
    assert.deepEqual(usualIn(repo), [['app.js', 'keep-newer', 'the last 3 merges kept master’s side']]);
    const stopped = cli(repo, ['merge-up', '--yes']);
    assert.equal(stopped.code, 1, 'it is never applied unasked');
    assert.match(stopped.out, /continue --keep-newer/);
    assert.equal(cli(repo, ['continue', '--keep-newer']).code, 0);
    assert.equal(repo.show('master:app.js'), lines({ 1: 'version 2.0', 15: 'fixed' }));
  });

  it('is not given for a conflict in the code of that file, or after the project did otherwise', () => {
    const repo = releasing();
    repo.commit('Rework', { 'app.js': lines({ 1: 'version 2.0', 15: 'reworked' }) });
    assert.deepEqual(usualIn(repo), [['app.js', null, null]]);
    assert.deepEqual(usualIn(releasing('version 2.1')), [['app.js', null, null]]);
  });

  it('covers a file that the newer branch deleted', () => {
    const repo = Repo.classic();
    repo.commit('Drop the notes', { 'notes.txt': null });
    for (const round of [1, 2, 3]) {
      repo.commitOn('maint', 'Write notes', { 'notes.txt': `notes ${round}\n` });
      if (round === 3) break;
      repo.git('merge', '-s', 'ours', 'maint');
    }
    assert.deepEqual(usualIn(repo)[0].slice(0, 2), ['notes.txt', 'keep-newer']);
    cli(repo, ['merge-up', '--yes']);
    assert.equal(cli(repo, ['continue', '--keep-newer']).code, 0);
    assert.equal(repo.has('notes.txt'), false);
  });

  for (const hook of ['post-checkout', 'commit-msg']) {
    it(`is applied by the policy, beside a ${hook} hook`, async () => {
      const repo = releasing().hook(hook, '');
      const entry = await perform(repo, async () => planMergeUp(await snapshot(repo, { keepNewer: ['app.js'] })));
      assert.equal(entry.status, 'done');
      assert.equal(repo.show('next:app.js'), lines({ 1: 'version 2.0', 15: 'fixed' }));
    });
  }

  it('leaves the user only the files that the policy does not list', async () => {
    const repo = releasing();
    repo.commit('Note', { 'notes.txt': 'master\n' });
    repo.commitOn('maint', 'Note', { 'notes.txt': 'maint\n' });
    await perform(repo, async () => planMergeUp(await snapshot(repo, { keepNewer: ['app.js'] })));
    assert.equal(repo.git('status', '-s'), 'M  app.js\nUU notes.txt');
  });
});

describe('keeping the newer side', () => {
  /** The next release of maint also upgrades a dependency, on the line after the version. */
  function upgrading() {
    const repo = releasing();
    const app = lines({ 1: 'version 1.0.4', 2: 'const value2 = 3;', 15: 'fixed' });
    repo.commitOn('maint', 'Upgrade', { 'app.js': app });
    return repo;
  }

  it('shows the lines that it leaves out, before and after', () => {
    const repo = releasing();
    const [step] = cli(repo, ['merge-up', '--dry-run', '--json']).json().steps;
    assert.deepEqual(step.dropped, { 'app.js': ['+ version 1.0.4'] });
    for (const args of [
      ['merge-up', '--yes'],
      ['continue', '--keep-newer'],
    ])
      assert.match(cli(repo, args).out, /leaves out:\n +\+ version 1\.0\.4\n/);
  });

  it('is not advised where it would drop a line that was never dropped before', () => {
    const repo = upgrading();
    assert.deepEqual(usualIn(repo), [['app.js', null, null]]);
    cli(repo, ['merge-up', '--yes']);
    assert.match(cli(repo, ['continue', '--keep-newer']).err, /No waiting conflict has a usual resolution/);
  });

  it('is not done by the policy to an upgrade that only stands next to the version', async () => {
    const repo = upgrading();
    const { stop } = await perform(repo, async () => planMergeUp(await snapshot(repo, { keepNewer: ['app.js'] })));
    assert.equal(stop.reason, 'conflict');
  });
});

describe('what follows a conflict', () => {
  it('is a guess without phantom conflicts, and is predicted again at the next stop', async () => {
    const repo = conflicting();
    repo.on('next').git('merge', 'master');
    repo.commit('Next line', { 'app.js': lines({ 5: 'master', 6: 'next' }) });
    repo.on('master');
    const { plan } = await perform(repo, planMergeUp);
    assert.deepEqual(
      plan.steps.map(({ conflicts, isGuess }) => ({ conflicts, isGuess })),
      [
        { conflicts: ['app.js'], isGuess: false },
        { conflicts: [], isGuess: true },
      ],
    );
    repo.stage({ 'app.js': lines({ 5: 'both' }) });
    const [, second] = (await (await runner(repo)).resume()).plan.steps;
    assert.deepEqual(second.conflicts, ['app.js']);
    assert.ok(!second.isGuess, 'the second step is still a guess');
  });

  for (const resolvedOn of ['a', 'b']) {
    it(`goes on through ${resolvedOn}, where it was resolved, and does not come back through the other branch`, async () => {
      const repo = Repo.init('old');
      repo.commit('Start', { 'app.js': lines() });
      for (const name of ['a', 'b']) repo.commitOn(`${name}:old`, `Work on ${name}`);
      repo.commitOn(resolvedOn, 'Rework', { 'app.js': lines({ 5: 'reworked' }) });
      repo.commitOn('new:a', 'Newest');
      repo.merge('b', 'new');
      repo.commit('Fix', { 'app.js': lines({ 5: 'fixed' }) });
      const branches = [
        { name: 'old', mergesInto: ['a', 'b'] },
        { name: 'a', mergesInto: ['new'] },
        { name: 'b', mergesInto: ['new'] },
        { name: 'new' },
      ];
      await perform(repo, async () => planMergeUp(await snapshot(repo, { flow: 'merge-up', branches })));
      repo.stage({ 'app.js': lines({ 5: 'both' }) });
      assert.equal((await (await runner(repo)).resume()).stop, undefined);
      assert.equal(repo.show('new:app.js'), lines({ 5: 'both' }));
    });
  }
});

describe('a check after each merge', () => {
  for (const start of ['master', 'maint']) {
    it(`pauses, carries an amended merge on, and gives the user’s work on ${start} back`, async () => {
      const repo = waiting().on(start).write({ 'notes.txt': 'mine\n' });
      const before = repo.state();
      assert.equal(cli(repo, ['merge-up', '--yes', '--pause']).code, 1);
      assert.deepEqual([repo.current, repo.read('notes.txt')], ['master', 'notes\n']);
      repo.write({ 'extras.js': 'mended\n' });
      assert.match(cli(repo, ['continue']).out, /has uncommitted changes/);
      repo.git('commit', '-a', '--amend', '--no-edit');
      assert.equal(cli(repo, ['continue']).code, 1);
      assert.equal(repo.current, 'next');
      assert.equal(cli(repo, ['continue']).code, 0);
      assert.equal(repo.show('next:extras.js'), 'mended\n');
      assert.deepEqual([repo.current, repo.git('status', '-s')], [start, ' M notes.txt']);
      await undo(repo);
      assert.deepEqual(repo.state(), before);
    });
  }

  it('stops where the command fails, runs it again, and can be aborted with the user’s fix', async () => {
    const repo = waiting();
    const before = repo.state();
    assert.equal(cli(repo, ['merge-up', '--yes', '--exec', 'git cat-file -e HEAD:ok']).code, 1);
    assert.match(cli(repo, ['continue']).out, /failed on master/);
    repo.commit('Make it pass', { ok: '' });
    await (await runner(repo)).abort();
    assert.deepEqual(repo.state(), before);
  });

  it('runs the command in git’s own sh, with nothing in its environment that points at this repository', () => {
    const [repo, other] = [waiting(), Repo.init('elsewhere')];
    const command = `test "$(git -C '${other.path}' branch --show-current)" = elsewhere && test -f app.js`;
    assert.equal(cli(repo, ['merge-up', '--yes', '--exec', command], { env: { SHELL: '/bin/false' } }).code, 0);
  });

  it('does not take a file for edited because the next branch has other rules for its line endings', () => {
    const repo = waiting();
    repo.commitOn('next', 'Convert line endings', { '.gitattributes': 'mixed.txt text eol=crlf\n' });
    repo.commit('Add a file', { 'mixed.txt': 'one\r\ntwo\n' });
    const { code, out } = cli(repo, ['merge-up', '--yes', '--exec', 'touch -t 202001010000 mixed.txt']);
    assert.equal(code, 0, out);
  });

  it('runs through when the check passes, with the user’s messages', async () => {
    const repo = waiting();
    const seen = [];
    const runCheck = async () => seen.push(repo.current) > 0;
    const make = async (s) =>
      withChecks(await withMessages(await planMergeUp(s), async (_, usual) => `${usual}!`), { task: 'test' });
    await perform(repo, make, { runCheck });
    assert.deepEqual(seen, ['master', 'next']);
    assert.equal(repo.git('log', '-1', '--format=%s', 'master'), "Merge branch 'maint' into master!");
  });
});

describe('a merged pull request', () => {
  it('waits as one change, also after a merge upwards has passed it on', async () => {
    const repo = Repo.classic();
    repo.merge('master', 'next');
    repo.commitOn('topic:maint', 'One');
    repo.commitOn('topic', 'Two');
    repo.merge('topic', 'maint');
    const counts = () =>
      cli(repo, ['status', '--json'])
        .json()
        .integration.map(({ waiting }) => waiting);
    assert.deepEqual(counts(), [{ master: 1 }, { next: 0 }, {}]);
    repo.merge('maint');
    assert.deepEqual(counts(), [{ master: 0 }, { next: 1 }, {}]);
  });
});

describe('the first release of a line below the mainline', () => {
  it('is a feature release, which needs the older line and merges nothing', async () => {
    const repo = Repo.init('4.0.x');
    repo.commit('Start');
    repo.git('tag', '3.9.0');
    repo.branch('3.9.x').commit('Add for 3.10');
    repo.branch('3.10.x').commit('Add for 4.0');
    repo.commitOn('3.9.x', 'Fix');
    const read = () =>
      snapshot(repo, { flow: 'merge-up', branches: ['3.9.x', '3.10.x', '4.0.x'].map((name) => ({ name })) });
    const options = { branch: '3.10.x', tag: '3.10.0' };
    const s = await read();
    assert.deepEqual(
      s.integration.map((lane) => releaseKind(s, lane)),
      ['maintenance', 'feature', 'feature'],
    );
    await assert.rejects(planFeatureRelease(s, options), /lacks 1 commit of 3\.9\.x/);
    assert.equal((await readRegrets(s, s.integration[1]))[0].what, '1 commit of 3.9.x');
    repo.merge('3.9.x', '3.10.x');
    assert.deepEqual(
      (await planFeatureRelease(await read(), options)).steps.map(({ sentence }) => sentence),
      ['Tag 3.10.x as 3.10.0, lightweight'],
    );
  });
});

describe('rebuilding a throw-away branch', () => {
  it('warns about a fix-up inside an old merge', async () => {
    const repo = Repo.classic().branch('seen');
    for (const name of ['a', 'b']) repo.commitOn(`${name}:master`, `Add ${name}`);
    repo.merge('a', 'seen');
    repo.on('seen').git('merge', '--no-commit', '--no-ff', 'b');
    const merge = repo.commit("Merge branch 'b' into seen", { 'app.js': lines({ 5: 'adapted' }) });
    const { warnings } = await planThrowaway(await snapshot(repo.on('master')), 'seen', ['a', 'b']);
    assert.deepEqual(warnings, [
      `${merge.slice(0, 7)}, the old merge of b, has a fix-up in app.js. The rebuild drops it, so make it again.`,
    ]);
  });
});
