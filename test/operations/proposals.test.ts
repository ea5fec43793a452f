// Proposals in a running operation: accepting them, adapted copies, pull requests, and git's own commands.
import assert from 'node:assert/strict';
import { applyProposal, startFileAgain } from '../../src/conflicts/proposals/accept';
import { proposeForStopped } from '../../src/conflicts/proposals/stopped';
import { readCommit } from '../../src/git/log';
import { findOriginal, patchOf } from '../../src/operations/backports/compareCopy';
import { tryPicks } from '../../src/operations/backports/tryPick';
import { atConflict } from '../support/conflicts';
import { cli, perform, planPicks, runner, snapshot, undo } from '../support/core';
import { teamClone } from '../support/forks';
import { backporting, FIXED, mergingUp, NEIGHBOURS } from '../support/proposals';
import { lines } from '../support/repo';

const PICK = ['pick-down', 'main', '--to', '1.0'];
const rival = (word) => ({ 'other.js': lines({ 5: `const value5 = ${word};` }) });
const RIVALS = { target: rival('old'), base: rival('newer'), change: rival('fixed') };
const BOTH = {
  target: { ...NEIGHBOURS.target, ...RIVALS.target },
  base: { ...NEIGHBOURS.base, ...RIVALS.base },
  change: { ...NEIGHBOURS.change, ...RIVALS.change },
};
const conflicted = (repo) => repo.git('diff', '--name-only', '--diff-filter=U');

describe('a proposal', () => {
  it('is in the preview, its JSON and the board’s outlook', async () => {
    const repo = backporting(NEIGHBOURS);
    assert.match(
      cli(repo, [...PICK, '-n']).out,
      /will conflict: app\.js\n +with a proposal \(sure\): 1\.0 differs only in the lines next to the change/,
    );
    const [{ proposal }] = cli(repo, [...PICK, '-n', '--json']).json().steps[0].conflicts;
    assert.deepEqual([proposal.sure, repo.show(proposal.files['app.js'])], [true, FIXED]);
    const known = await snapshot(repo);
    const { git } = known.repository;
    const outlook = await tryPicks(
      known,
      git,
      [await readCommit(git, repo.oid('main'))],
      known.integration[0],
      'remedies',
    );
    assert.equal(outlook.text, 'conflicts, with a proposal, in app.js');
  });

  it('is not applied unasked, and `continue --accept-proposals` takes it', async () => {
    const repo = backporting(NEIGHBOURS);
    const before = repo.state();
    const stopped = cli(repo, [...PICK, '--yes']);
    assert.deepEqual([stopped.code, conflicted(repo)], [1, 'app.js']);
    assert.match(stopped.out, /app\.js has a proposal \(sure\)/);
    assert.match(cli(repo, ['continue', '--accept-proposals']).out, /Accepted the proposal for app\.js[^]*Done/);
    assert.equal(repo.show('1.0:app.js'), FIXED);
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('is taken in a merge upwards, with uncommitted work left alone', () => {
    const repo = mergingUp({ base: NEIGHBOURS.target, target: NEIGHBOURS.base, change: { 'app.js': FIXED } });
    const edited = `${NEIGHBOURS.base['app.js']}// mine\n`;
    repo.write({ 'app.js': edited });
    assert.equal(cli(repo, ['merge-up', '--yes', '--accept-proposals']).code, 0);
    assert.equal(repo.show('main:app.js'), NEIGHBOURS.change['app.js']);
    assert.equal(repo.read('app.js'), `${NEIGHBOURS.change['app.js']}// mine\n`);
  });

  it('settles its file, and the operation stops on the others', () => {
    const repo = backporting(BOTH);
    const { code, out } = cli(repo, [...PICK, '--yes', '--accept-proposals']);
    assert.deepEqual([code, conflicted(repo), repo.read('app.js')], [1, 'other.js', FIXED]);
    assert.match(out, /Accepted the proposal for app\.js[^]*conflicts in other\.js\./);
  });

  it('does not overwrite what the user has typed', () => {
    const repo = backporting(NEIGHBOURS);
    cli(repo, [...PICK, '--yes']);
    repo.write({ 'app.js': 'mine\n' });
    assert.deepEqual([cli(repo, ['continue', '--accept-proposals']).code, repo.read('app.js')], [1, 'mine\n']);
  });

  for (const command of [
    ['cherry-pick', 'main'],
    ['rebase', '--onto', '1.0', 'main^', 'main'],
  ]) {
    it(`is taken in the user’s own git ${command[0]}`, () => {
      const repo = backporting(NEIGHBOURS).on('1.0');
      repo.attempt(...command);
      assert.equal(cli(repo, ['continue', '--accept-proposals']).code, 0);
      assert.deepEqual([repo.show('HEAD:app.js'), repo.git('status', '--porcelain')], [FIXED, '']);
    });
  }

  it('that is not sure is left for the user', () => {
    const call = (text) => ({ 'a.c': `send(${text});\n` });
    const repo = backporting({
      target: call('socket, buffer, size'),
      base: call('socket, buffer, size, flags'),
      change: call('channel, buffer, size, flags'),
    });
    const { stop } = cli(repo, [...PICK, '--yes', '--accept-proposals', '--json']).json();
    assert.deepEqual([stop?.conflicts[0].proposal.sure, conflicted(repo)], [false, 'a.c']);
  });

  it('does not undo another one in a file that both would change', async () => {
    const [first, second] = ['first', 'second'].map((word) => (changes?) => lines(changes, 20, word));
    const repo = backporting({
      target: { 'app.js': lines({}, 90) + first() + second() },
      base: { 'app.js': lines({}, 90), 'first.js': first(), 'second.js': second() },
      change: { 'first.js': first({ 5: 'const first5 = 0;' }), 'second.js': second({ 5: 'const second5 = 0;' }) },
    });
    const [{ conflicts, proposals }] = (await planPicks(await snapshot(repo), [repo.oid('main')], ['1.0'])).steps;
    assert.deepEqual(conflicts, ['first.js', 'second.js']);
    assert.equal(proposals.filter(({ files }) => files.some(({ path }) => path === 'app.js')).length, 1);
  });

  it('can be taken back, in every file that it changed', async () => {
    const extra = (changes = {}) => lines(changes, 20, 'extra');
    const repo = backporting({
      target: { 'app.js': lines({}, 60) + extra() },
      base: { 'app.js': lines({}, 60), 'extra.js': extra() },
      change: { 'extra.js': extra({ 5: 'const extra5 = 0;' }) },
    }).on('1.0');
    repo.attempt('cherry-pick', 'main');
    const state = () => [repo.git('ls-files', '--stage'), repo.read('app.js'), repo.read('extra.js')];
    const [before, action] = [state(), await atConflict(repo)];
    const { repository, git, conflicts } = action;
    const [proposal] = await proposeForStopped(repository, git, conflicts, { isUpwards: false, between: [] });

    repo.write({ 'app.js': 'mine\n' });
    await assert.rejects(applyProposal(action, proposal, true), /also changes app\.js, which you have edited/);
    repo.git('checkout', 'app.js');
    await applyProposal(action, proposal, true);
    assert.equal(repo.git('status', '--porcelain'), 'M  app.js');
    await startFileAgain(action);
    assert.deepEqual(state(), before);
  });
});

describe('a copy that was adapted for a branch in between', () => {
  const ADAPTED = rival('adapted');

  it('is proposed, and its original is found', async () => {
    const repo = backporting(RIVALS, ['1.0', '2.0']);
    const copy = repo.commitOn('2.0', `Fix the fault\n\n(cherry picked from commit ${repo.oid('main')})`, ADAPTED);
    assert.match(cli(repo, [...PICK, '--yes', '--accept-proposals']).out, /was adapted for 2\.0 in/);
    assert.equal(repo.show('1.0:other.js'), ADAPTED['other.js']);
    const known = await snapshot(repo);
    const { git } = known.repository;
    const [first, second] = [await readCommit(git, copy), await readCommit(git, repo.oid('1.0'))];
    assert.equal((await findOriginal(known, second)).oid, repo.oid('main'));
    assert.deepEqual(await patchOf(git, first), await patchOf(git, second));
  });

  const copyOn20 = (repo, files) =>
    repo.commitOn('2.0', `Fix the fault\n\n(cherry picked from commit ${repo.oid('main')})`, files);
  const fromCopy = async (repo) =>
    (await planPicks(await snapshot(repo), [repo.oid('main')], ['1.0'])).steps[0].proposals
      .filter(({ kind }) => kind === 'copy')
      .map(({ path, isSure }) => [path, isSure]);

  it('is not sure where only a part of it fits', async () => {
    const repo = backporting(BOTH, ['1.0', '2.0']);
    repo.commitOn('2.0', 'Go another way', { 'app.js': lines({ 5: 'own' }) });
    copyOn20(repo, { ...ADAPTED, 'app.js': lines({ 5: 'own and fixed' }) });
    assert.deepEqual(await fromCopy(repo), [['other.js', false]]);
  });

  it('is not proposed once it has been reverted', async () => {
    const repo = backporting(RIVALS, ['1.0', '2.0']);
    copyOn20(repo, ADAPTED);
    repo.on('2.0').git('revert', '--no-edit', 'HEAD');
    assert.deepEqual(await fromCopy(repo.on('main')), []);
  });

  for (const hasHook of [false, true]) {
    it(`settles a plan’s conflict once, ${hasHook ? 'with' : 'without'} a hook`, async () => {
      const repo = backporting(RIVALS, ['1.0', '2.0']);
      if (hasHook) repo.hook('prepare-commit-msg', 'true');
      const { stop } = await perform(repo, (known) => planPicks(known, [repo.oid('main')], ['1.0', '2.0']));
      assert.match(stop.message, /onto 2\.0/);
      repo.stage(ADAPTED);
      const { status, notes } = await (await runner(repo)).resume();
      assert.deepEqual([status, repo.show('1.0:other.js')], ['done', ADAPTED['other.js']]);
      assert.match(notes.join(), /onto 1\.0: an earlier resolution was reused for other\.js/);
      assert.match(
        repo.git('log', '-1', '--format=%b', '1.0'),
        new RegExp(`^\\(cherry picked from commit ${repo.oid('main')}\\)$`),
      );
    });
  }
});

describe('a pull request for a backport', () => {
  it('lists the files that conflicted, and how each was settled', async () => {
    const { repo } = teamClone(backporting(BOTH));
    const plan = async () =>
      planPicks(await snapshot(repo, { branches: [{ name: '1.0' }, { name: 'main' }] }), [repo.oid('main')], ['1.0'], {
        byRequest: true,
      });
    await perform(repo, plan, { acceptProposals: true });
    repo.stage(rival('adapted'));
    const [{ url }] = (await (await runner(repo)).resume()).plan.requests;
    const listed =
      'These files conflicted:\n- `app.js`: the change’s own edits were carried over\n- `other.js`: resolved by hand';
    assert.equal(new URL(url).searchParams.get('body').split('\n\n').at(-1), listed);
  });
});
