// Runs the commands of the documented CI job and of the skill, as they are written.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, ROOT } from '../support/core';
import { branchNames, server } from '../support/forks';
import { lines, Repo } from '../support/repo';
import { assertFits } from '../support/schema';
import { shellIn } from '../support/shell';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

describe('the CI job that backports', () => {
  const job = /```yaml\n([^`]*)/.exec(read('docs/automation.md').split('## Backporting in CI')[1])[1];
  const steps = [...job.matchAll(/run: \|\n((?: {10}.*\n)+)/g)].map(([, script]) => script);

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

  function runJob(origin) {
    const checkout = origin.clone();
    const sh = shellIn(checkout, { npm: 'test ! -e broken', gh: 'printf "%s\\n" "$@" >>.git/gh.log' });
    const env = { REQUEST: '12', TARGETS: '1.x,2.x,3.x,4.x', RUNNER_TEMP: join(checkout.path, '.git') };
    const results = steps.map((script) => sh(script, env));
    const { targets } = assertFits(JSON.parse(checkout.read('.git/result.json')), 'TargetsJson');
    return { checkout, results, targets };
  }

  it('opens a request for each branch that it can, says which it could not, and opens none twice', function () {
    if (process.platform !== 'linux') this.skip();
    const origin = project();
    const { checkout, results, targets } = runJob(origin);
    assert.deepEqual(
      results.map(({ code }) => code),
      [1, 0],
      JSON.stringify(results),
    );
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
    assert.match(results[1].out, /2\.x: conflict/);
    assert.ok(
      checkout.read('.git/gh.log').includes(`--head\n${heads[0]}\n--base\n4.x\n--title\nFix "five" $(touch pwned)`),
    );
    assert.deepEqual(
      [checkout.git('status', '-sb'), cli(checkout, ['status', '--json']).json().operation],
      ['## main...origin/main', null],
    );

    const again = runJob(origin);
    assert.deepEqual(
      again.targets.slice(0, 2).map(({ requests }) => requests[0].update),
      [true, true],
    );
    assert.ok(!again.checkout.has('.git/gh.log'));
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
