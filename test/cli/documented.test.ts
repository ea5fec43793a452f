// A job that backports without a connection, and the commands of the skill as they are written.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, ROOT } from '../support/core';
import { asColleague, branchNames, pushAsColleague, server } from '../support/forks';
import { lines, Repo } from '../support/repo';
import { assertFits } from '../support/schema';
import { shellIn } from '../support/shell';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

describe('the CI job that backports', () => {
  /** The fix is clean on 4.x, has a sure proposal on 3.x, conflicts on 2.x, and fails the tests on 1.x. */
  function project() {
    const repo = Repo.init('main');
    repo.commit('Start', { 'app.js': lines(), '.branchwise.json': '{"flow": "backport"}' });
    repo.commitOn('1.x:main', 'Break the tests', { broken: '' });
    repo.commitOn('2.x:main', 'Another way', { 'app.js': lines({ 5: 'other' }) });
    repo.commitOn('3.x:main', 'Change four', { 'app.js': lines({ 4: 'four' }) });
    repo.commitOn('4.x:main', 'Prepare the release');
    repo.commit('Fix "five" $(touch pwned) (#12)', { 'app.js': lines({ 5: 'fixed' }) });
    return server(repo);
  }

  function runJob(origin, ...more) {
    const checkout = origin.clone();
    const flags = ['--keep-going', '--accept-proposals', '--exec', 'test ! -e broken', '--pull-request', '--yes'];
    return { checkout, ...cli(checkout, ['pick-down', '#12', '--to=1.x,2.x,3.x,4.x', ...flags, ...more]) };
  }

  it('pushes a request for each branch that it can, says which it could not, and pushes none twice', () => {
    const origin = project();
    const { checkout, code, json } = runJob(origin, '--json');
    const { targets } = json('TargetsJson');
    assert.equal(code, 1);
    assert.deepEqual(
      targets.map(({ branch, status }) => `${branch} ${status}`),
      ['4.x done', '3.x done', '2.x conflict', '1.x check-failed'],
    );
    assert.equal(targets[2].conflicts[0].path, 'app.js');
    const heads = targets.flatMap(({ requests }) => requests.map(({ head }) => head));
    assert.deepEqual(
      branchNames(origin).filter((name) => name.includes('/')),
      heads.toSorted(),
    );
    assert.equal(origin.show(`${heads[1]}:app.js`), lines({ 4: 'four', 5: 'fixed' }));
    assert.match(targets[0].requests[0].title, /^Fix "five" \$\(touch pwned\)/);
    assert.deepEqual(
      [checkout.git('status', '-sb'), cli(checkout, ['status', '--json']).json().operation],
      ['## main...origin/main', null],
    );

    const again = runJob(origin, '--json').json('TargetsJson');
    assert.deepEqual(
      again.targets.slice(0, 2).map(({ requests }) => requests[0].update),
      [true, true],
    );
  });

  it('keeps a commit that a person has made anew, and takes no other change of the same title for it', () => {
    const origin = project();
    const pick = (id) => cli(origin.clone(), ['pick-down', id, '--to=4.x', '--keep-going', '--pull-request', '--yes']);
    const pushed = () => branchNames(origin).filter((name) => name.includes('/'));
    pick('#12');
    const [head] = pushed();
    const theirs = asColleague(origin, head, (other) => {
      other.git('reset', '-q', '--hard', 'HEAD^');
      other.commit('Fix it as 4.x needs (#12)', { 'app.js': lines({ 5: 'adapted' }) });
    });
    assert.match(pick('#12').out, /has #12 as somebody has reworked it, and stays so/);
    assert.deepEqual([pushed(), origin.oid(head)], [[head], theirs]);
    pushAsColleague(origin, 'main', 'Fix "five" $(touch pwned) (#13)', { 'other.js': 'fixed\n' });
    pick('#13');
    assert.deepEqual([pushed(), origin.oid(head)], [[head, `${head}-2`], theirs]);
  });

  it('prints why the server has refused a push', () => {
    const origin = project();
    origin.write({ 'hooks/update': '#!/bin/sh\necho "Every commit needs a ticket." >&2; exit 1\n' });
    const { code, out } = runJob(origin);
    assert.match(out, /^4\.x: failed\..* See what origin says about it\. It was taken back\.\n[^]*needs a ticket/m);
    assert.equal(code, 2);
  });

  it('starts each branch clean, whatever a failed check has left behind', () => {
    const checkout = project().clone();
    const failing = `if git log --format=%s | grep -q Prepare; then echo built >>app.js; false; fi`;
    const flags = ['--keep-going', '--accept-proposals', '--exec', failing, '--yes', '--json'];
    const { targets } = cli(checkout, ['pick-down', '#12', '--to=3.x,4.x', ...flags]).json('TargetsJson');
    assert.deepEqual(
      targets.map(({ status }) => status),
      ['check-failed', 'done'],
      JSON.stringify(targets),
    );
    assert.equal(checkout.show('3.x:app.js'), lines({ 4: 'four', 5: 'fixed' }));
  });

  it('goes on past a branch that does not exist, and never runs unasked', () => {
    const checkout = project().clone();
    const pick = (...flags) => cli(checkout, ['pick-down', '#12', '--to=9.x,4.x', '--keep-going', ...flags]);
    assert.match(pick().err, /needs --yes or --dry-run/);
    assert.match(pick('--dry-run').out, /^4\.x: planned\..*\n9\.x: failed\. There is no branch/m);
    assert.equal(pick('--yes').code, 2);
    assert.equal(checkout.show('4.x:app.js'), lines({ 5: 'fixed' }));
    assert.match(pick('--yes').out, /4\.x: nothing-to-do/);
  });
});

describe('the skill', () => {
  it('has commands that take a fix through a conflict, and back', () => {
    const commands = [...read('skills/branchwise/SKILL.md').matchAll(/```sh\n([^`]*)\n```/g)].flatMap(([, block]) =>
      block.split('\n'),
    );
    const repo = Repo.classic();
    repo.commitOn('maint', 'Fix fifteen', { 'app.js': lines({ 15: 'fixed' }) });
    repo.stage({ 'app.js': lines({ 5: 'fixed' }) });
    const sh = shellIn(repo);
    const unused = new Set(commands);
    const run = (words) => {
      const command = commands.find((each) => each.includes(words));
      unused.delete(command);
      return assertFits(JSON.parse(sh(command).out));
    };
    assert.equal(run('status').flow, 'merge-up');
    assert.equal(run('check').belongsOn, 'maint');
    repo.commit('Fix five', {});
    assert.equal(run('merge-up --dry-run').status, 'planned');
    assert.deepEqual(run('backports').changes, []);
    assert.equal(run('merge-up --accept').status, 'done');
    assert.equal(run('undo').status, 'done');

    repo.commit('Fix fifteen another way', { 'app.js': lines({ 5: 'fixed', 15: 'other' }) });
    assert.equal(run('maint --dry-run').steps[0].conflicts[0].path, 'app.js');
    assert.equal(run('maint --accept').status, 'stopped');
    assert.equal(run('abort').status, 'aborted');
    const { stop } = run('maint --accept');
    assert.equal(repo.git('show', stop.conflicts[0].stages[3].oid), lines({ 5: 'fixed', 15: 'other' }).trimEnd());
    new Repo(stop.worktree).stage({ 'app.js': lines({ 15: 'both' }) });
    assert.equal(run('continue').status, 'done');
    assert.deepEqual([...unused], []);
  });
});
