// What the backport board says should go into a branch's next release.
import assert from 'node:assert/strict';
import { Backporting } from '../support/backports';
import { cli } from '../support/core';
import { teamClone } from '../support/forks';
import { CORE, DOCS, Project, TEST, UI } from '../support/habits';
import { DAY, lines } from '../support/repo';

const boardOf = (repo) => cli(repo, ['backports', '--json']).json();
const statesOn = (repo, branch = '2.0') =>
  Object.fromEntries(boardOf(repo).changes.map(({ subject, details }) => [subject, details[branch].state]));
const rowOf = (repo, commit) => boardOf(repo).changes.find((row) => row.commit === commit);

describe('the next release on the board', () => {
  it('does not say that a fix lacks the code which an earlier needed change brings', () => {
    const stateOfFix = (trailer) => {
      const project = new Backporting();
      const feature = project.repo.commit(`Add coupons${trailer}`, { 'coupons.js': lines({}, 20, 'coupon') });
      const fix = project.edit('Fix the crash on an expired coupon', 5, { path: 'coupons.js' });
      return { feature, ...rowOf(project.repo, fix).details['2.0'] };
    };
    assert.equal(stateOfFix('\n\nBackport-to: 2.0').state, 'needed');
    const { state, why, feature } = stateOfFix('');
    assert.deepEqual([state, why.endsWith(`They come with ${feature.slice(0, 7)}.`)], ['no-code', true]);
  });

  it('leaves behind what the last release passed over, but not a correction or a declared backport', () => {
    const project = new Backporting();
    const { repo } = project;
    const passed = project.edit('Fix the crash on empty input', 5);
    const backported = project.edit('Fix the total of the cart', 15);
    project.pick(backported, '2.0', '-x');
    const correction = project.edit(`Round it too\n\nFollow-up to ${backported}.`, 20);
    const declared = project.edit('Count from one\n\nBackport-to: 2.0', 25);
    project.release('v2.0.1');
    const fresh = project.edit('Fix the crash on start', 35);
    project.release('v2.0.2-rc1');

    const { changes, lastReleases } = boardOf(repo);
    assert.deepEqual(lastReleases, { '2.0': 'v2.0.1', '1.0': null });
    const on = (commit) => changes.find((row) => row.commit === commit);
    assert.deepEqual(
      [passed, correction, declared, fresh].map((commit) => [
        on(commit).branches['2.0'],
        on(commit).details['2.0'].flag,
      ]),
      [
        ['not-applicable', null],
        ['needed', 'correction'],
        ['needed', 'declared'],
        ['needed', null],
      ],
    );
    assert.deepEqual(on(passed).details['2.0'], {
      state: 'passed-over',
      why: 'v2.0.1 was released without it.',
      flag: null,
    });
    assert.equal(on(passed).branches['1.0'], 'needed');
    assert.match(cli(repo, ['backports']).out, /^2\.0: 3 backports needed since v2\.0\.1\n[^]*Also 1 passed over/);
  });

  it('keeps what has only just missed the release, where backports take days', () => {
    const project = new Backporting();
    const { repo } = project;
    project.edit('Fix a crash that nobody minded', 50);
    const shipped = [5, 10, 15, 20, 25].map((line) => project.edit(`Fix the crash in value ${line}`, line));
    repo.clock += 3 * DAY;
    project.edit('Fix the crash on start', 35);
    for (const commit of shipped) project.pick(commit, '2.0', '-x');
    project.release('v2.0.1');
    const states = statesOn(repo);
    assert.deepEqual(
      [states['Fix a crash that nobody minded'], states['Fix the crash on start']],
      ['passed-over', 'needed'],
    );
  });

  it('does not take a security release beside the branch for a decision', () => {
    const project = new Backporting();
    const { repo } = project;
    project.release('v2.0.1');
    project.edit('Fix the crash on empty input', 5);
    repo.git('tag', 'v2.0.1.1', repo.commitOn('security:v2.0.1', 'Close a hole'));
    repo.merge('security', '2.0');
    assert.equal(statesOn(repo)['Fix the crash on empty input'], 'needed');
  });

  it('drops an old revert that the mainline has since made void', () => {
    const project = new Backporting();
    const first = project.edit('Use the new parser', 5);
    project.pick(first, '2.0', '-x');
    project.repo.git('revert', '--no-edit', first);
    project.edit('Switch parsers, second try', 5);
    project.release('v2.0.1');
    assert.deepEqual(rowOf(project.repo, first).missing, []);
  });

  it('learns by itself what the project ships, and not from the changes that are still open', () => {
    const project = new Project('backport');
    for (let round = 0; round < 12; round++) {
      project.change('Fix a crash', CORE, '1.0').change('Fix a crash', UI);
      project.change('Explain the settings', DOCS, '1.0').change('Fix a failing test', TEST);
    }
    project.change('Fix a crash', CORE, '1.0').write().git('tag', 'v1.0.1', '1.0');
    for (let round = 0; round < 25; round++) project.change('Explain the settings', DOCS);
    const repo = project
      .change('Fix a crash', CORE)
      .change('Fix a crash', UI)
      .change('Fix a failing test', TEST)
      .write();
    const { changes } = boardOf(repo);
    const stateOf = (rev) => changes.find(({ commit }) => commit === repo.oid(rev)).details['1.0'].state;
    assert.deepEqual(['main~3', 'main~2', 'main~1', 'main'].map(stateOf), ['needed', 'needed', 'unlikely', 'unlikely']);
    const open = changes.slice(0, 28);
    assert.deepEqual(
      open.map(({ details }) => details['1.0'].state),
      [...Array(26).fill('needed'), 'unlikely', 'unlikely'],
    );
    assert.deepEqual(
      open,
      open.toSorted((a, b) => b.score - a.score),
    );
  });

  it('follows a moved file, both to the fault and to a fix that is there without a copy', () => {
    const project = new Backporting();
    const { repo } = project;
    repo.commitOn('2.0', 'Collect some repairs', { 'app.js': lines({ 15: 'const fixed15 = 0;', 50: 'other' }, 60) });
    repo.commit('Move the app', { 'app.js': null, 'src/app.js': lines({}, 60) });
    project.edit('Fix the crash on empty input', 5, { path: 'src/app.js' });
    project.edit('Fix the total of the cart', 15, { path: 'src/app.js' });
    const states = statesOn(repo);
    assert.deepEqual(
      [states['Fix the crash on empty input'], states['Fix the total of the cart']],
      ['needed', 'there'],
    );
  });

  for (const picked of [1, 2]) {
    it(`flags a request of which ${picked} of 3 commits were picked, until a release has gone out that way`, () => {
      const project = new Backporting();
      const request = project.request(7, 'Tidy the values', 5, 15, 25);
      for (let i = 0; i < picked; i++) project.pick(`${request}^2~${2 - i}`, '2.0', '-x');
      const why = `2.0 has only ${picked} of its 3 commits.`;
      assert.deepEqual(rowOf(project.repo, request).details['2.0'], { state: 'needed', flag: 'partly', why });
      project.release('v2.0.1');
      assert.equal(rowOf(project.repo, request).details['2.0'].state, 'passed-over');
    });
  }

  for (const how of [['-s', 'ours'], []]) {
    it(`still knows the copies after the branch was merged back${how.length ? ' with -s ours' : ''}`, () => {
      const project = new Backporting();
      const { repo } = project;
      project.edit('Fix the crash on start', 30);
      project.pick(project.edit('Fix the crash on empty input', 5), '1.0', '-x');
      repo.git('merge', '--no-edit', ...how, '1.0');
      const states = statesOn(repo, '1.0');
      assert.deepEqual([states['Fix the crash on empty input'], states['Fix the crash on start']], ['there', 'needed']);
      assert.equal(Object.keys(states).length, 3);
    });
  }

  it('knows a copy by the id in a bot’s subject', () => {
    const project = new Backporting();
    const request = project.request(7, 'Fix the crash on empty input', 5, 15);
    project.edit(`[PR #7/${request.slice(0, 8)} backport][2.0] Other words (#9)`, 5, { on: '2.0', text: 'adapted' });
    assert.equal(rowOf(project.repo, request).branches['2.0'], 'there');
  });

  it('shows a pushed backport as that, and does not call its topic merged', () => {
    const project = new Backporting();
    project.release('v2.0.1');
    const fix = project.request(7, 'Fix the crash on empty input', 5, 15);
    const { repo } = teamClone(project.repo);
    repo.write({ '.branchwise.json': project.repo.read('.branchwise.json') });
    assert.equal(cli(repo, ['pick-down', '#7', '--to', '2.0', '--pull-request', '--yes']).code, 0);
    repo.git('branch', '-m', 'backport/2.0/crash-empty-input', 'mine');
    repo.git('push', '-q', 'origin', 'mine:my-work', ':backport/2.0/crash-empty-input');
    const { branches, details } = rowOf(repo, fix);
    assert.deepEqual([details['2.0'].state, branches], ['pushed', { '2.0': 'not-applicable', '1.0': 'needed' }]);
    assert.match(cli(repo, ['status', '--deep']).out, /mine: not merged/);
    repo.git('push', '-q', 'origin', ':my-work');
    assert.equal(rowOf(repo, fix).branches['2.0'], 'needed');
  });

  it('has no column for a branch that the user has retired', () => {
    const { repo } = new Backporting();
    assert.deepEqual(boardOf(repo).branches, ['2.0', '1.0']);
    repo.git('config', 'branchwise.retired', '1.0');
    assert.deepEqual(boardOf(repo).branches, ['2.0']);
  });
});
