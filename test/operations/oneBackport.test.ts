// Whatever starts a backport, it gets the same plan. test/editor/backportEntries.test.ts drives the editor's entries.
import assert from 'node:assert/strict';
import { planMoveCommit } from '../../src/operations/fixes/moveCommit';
import { Backporting } from '../support/backports';
import { cli, perform, planFix, planPicks, snapshot } from '../support/core';
import { teamClone } from '../support/forks';
import { lines } from '../support/repo';

const backport = ({ repo }, ...args) => cli(repo, ['pick-down', ...args, '--yes']);
const planOf = ({ repo }, ...args) => cli(repo, ['pick-down', ...args, '--dry-run', '--json']).json();
const subjectsOn = ({ repo }, branch) => repo.git('log', '--reverse', '--format=%s', `main..${branch}`).split('\n');

/** 2.0 marks its subjects, and lacks the helper that the staged fix calls. */
function withStagedFix() {
  const project = new Backporting();
  for (const line of [40, 45, 50]) project.edit(`[2.0] Fix value ${line}`, line, { on: '2.0' });
  const helper = project.repo.commit('Add a helper', { 'clamp.js': 'export function clampTotal(total) {}\n' });
  project.repo.stage({ 'app.js': lines({ 5: 'clampTotal(value4);' }, 60) });
  return { project, helper };
}

const picksOf = ({ steps }) =>
  steps
    .filter(({ kind }) => kind === 'cherry-pick')
    .map(({ branch, tag, signOff, trailer, conflicts, needs }) => ({
      branch,
      tag,
      signOff,
      trailer,
      conflicts,
      needs,
    }));

describe('one way to backport', () => {
  it('plans the same picks for a staged fix, a commit and a copy', async () => {
    const { project, helper } = withStagedFix();
    const { repo } = project;
    const options = { signOff: true };
    const staged = await planFix(await snapshot(repo), { message: 'Fix the total', base: 'main' }, ['2.0'], options);
    const commit = repo.commit('Fix the total', {});
    const committed = await planPicks(await snapshot(repo), [commit], ['2.0'], options);
    const copied = await planMoveCommit(await snapshot(repo), commit, { branch: '2.0', ...options });

    const [{ tag, signOff, needs }] = picksOf(committed);
    assert.deepEqual([tag, signOff, needs.earlier.map(({ oid }) => oid)], ['[2.0] ', true, [helper]]);
    assert.deepEqual(picksOf(staged), picksOf(committed));
    assert.deepEqual(picksOf(copied), picksOf(committed));
  });

  it('commits a fix, and brings what it needs to the older branch first', async () => {
    const { project } = withStagedFix();
    const { repo } = project;
    const fix = { message: 'Fix the total', base: 'main' };
    const { prerequisites } = await planFix(await snapshot(repo), fix, ['2.0']);
    const { status } = await perform(repo, (known) => planFix(known, fix, ['2.0'], { prerequisites, signOff: true }));
    assert.equal(status, 'done');
    assert.deepEqual(subjectsOn(project, '2.0').slice(-2), ['[2.0] Add a helper', '[2.0] Fix the total']);
    assert.match(repo.git('log', '-1', '--format=%b', 'main'), /^Signed-off-by: Test/);
    assert.match(repo.git('log', '-1', '--format=%b', '2.0'), new RegExp(`picked from commit ${repo.oid('main')}`));
  });

  it('leaves out a branch that has the staged fix already', async () => {
    const project = new Backporting();
    project.edit('Repair it here', 5, { on: '2.0', text: 'fixed' });
    project.repo.stage({ 'app.js': lines({ 5: 'fixed' }, 60) });
    const plan = await planFix(await snapshot(project.repo), { message: 'Fix it', base: 'main' }, ['2.0', '1.0']);
    assert.deepEqual(
      picksOf(plan).map(({ branch }) => branch),
      ['1.0'],
    );
    assert.match(plan.warnings.join(), /The new commit is already there on 2\.0/);
  });

  it('gives an edit after a review the subject that each open backport uses', async () => {
    const project = new Backporting();
    for (const line of [40, 45, 50]) project.edit(`[2.0] Fix value ${line}`, line, { on: '2.0' });
    const { repo } = teamClone(project.repo);
    repo.write({
      '.git/info/exclude': '.branchwise.json\n',
      '.branchwise.json': project.repo.read('.branchwise.json'),
    });
    repo.stage({ 'app.js': lines({ 5: 'fixed' }, 60) });
    const first = { message: 'Fix the total', base: 'main' };
    const { plan } = await perform(repo, (known) => planFix(known, first, ['2.0'], { byRequest: true }));
    const [topic, copy] = plan.requests.map(({ head }) => head);

    repo.on(topic).stage({ 'app.js': lines({ 5: 'fixed better' }, 60) });
    await perform(repo, (known) => planFix(known, { topic, message: 'Round it too' }));
    assert.equal(
      repo.git('log', '--format=%s', `origin/2.0..origin/${copy}`),
      '[2.0] Round it too\n[2.0] Fix the total',
    );
  });

  for (const prefix of ['[Backport 2.0] ', '[backport to 2.0] ', '(2.0) '])
    it(`learns the prefix “${prefix}” from a bot’s backports`, () => {
      const project = new Backporting();
      const { repo } = project;
      for (const line of [40, 45, 50]) {
        project.edit(`${prefix}Fix value ${line} (#${line})`, line, { on: '2.0' });
        repo.on('2.0').git('commit', '-q', '--amend', '--no-edit', '--author=backport[bot] <bot@example.com>');
        repo.on('main');
      }
      backport(project, project.edit('Fix the total', 5), '--to', '2.0');
      assert.equal(subjectsOn(project, '2.0').at(-1), `${prefix}Fix the total`);
    });

  it('learns the prefix and the form from a branch that the mainline merges back after each release', () => {
    const project = new Backporting();
    const { repo } = project;
    for (const number of [40, 45, 50]) {
      const merge = project.request(number, `Fix value ${number}`, number, number + 2);
      project.pick(merge, '2.0');
      repo.on('2.0').git('commit', '-q', '--amend', '-m', `[Backport 2.0] Fix value ${number} (#${number})`);
      repo.on('main');
    }
    project.release('v2.0.1');
    repo.git('merge', '-q', '-m', 'Merge 2.0 after its release', '2.0');
    project.request(7, 'Fix two values', 5, 15);
    backport(project, '#7', '--to', '2.0');
    assert.match(repo.git('log', '--format=%s', 'v2.0.1..2.0'), /^\[Backport 2\.0\] Fix two values[^\n]*$/);
  });

  it('takes some of a request’s commits, and says which stay behind', () => {
    const project = new Backporting();
    const merge = project.request(7, 'Fix three values', 5, 15, 25);
    const second = project.repo.oid(`${merge}^2~`);
    const { out } = backport(project, '#7', '--to', '2.0', '--without', second, '--as', 'squash');
    assert.deepEqual(subjectsOn(project, '2.0'), ['Fix three values, part 5', 'Fix three values, part 25']);
    assert.match(out, /\(Fix three values, part 15\) is left out of #7, as you chose/);

    backport(project, '#7', '--to', '2.0');
    assert.equal(subjectsOn(project, '2.0').at(-1), 'Fix three values, part 15');
  });

  it('refuses to leave out a commit that would not be picked', () => {
    const project = new Backporting();
    const stray = project.edit('Tidy up', 40);
    project.request(7, 'Fix two values', 5, 15);
    assert.match(planOf(project, '#7', '--to', '2.0', '--without', stray).error.message, /is in none of these changes/);
  });

  it('finds among many picks those that are there, were reverted or come twice', () => {
    const project = new Backporting();
    const { repo } = project;
    const fixes = [5, 10, 15, 20, 25].map((line) => project.edit(`Fix the value on line ${line}`, line));
    project.pick(fixes[1], '2.0', '-x');
    project.edit('Something else', 15, { on: '2.0' });
    project.pick(fixes[3], '2.0');
    repo.on('2.0').git('revert', '--no-edit', 'HEAD');
    repo.on('main');
    const twin = project.edit('The same again', 25, { on: `twin:${fixes[3]}` });

    const { steps, notes } = planOf(project, ...fixes, twin, '--to', '2.0');
    assert.equal(steps.length, 3);
    assert.deepEqual(
      [fixes[0], fixes[3]].filter((oid) => !steps.some(({ sentence }) => sentence.includes(oid.slice(0, 7)))),
      [],
    );
    assert.match(notes.join('\n'), new RegExp(`2\\.0 had ${fixes[3].slice(0, 7)} before`));
  });

  it('starts few processes for each further pick', () => {
    const processesFor = (count) => {
      const project = new Backporting();
      const fixes = Array.from({ length: count }, (_, i) => project.edit(`Fix value ${i}`, 3 + 4 * i));
      const { err } = cli(project.repo, ['pick-down', ...fixes, '--to', '2.0', '--yes'], {
        env: { BRANCHWISE_TRACE: '1' },
      });
      assert.equal(subjectsOn(project, '2.0').length, count);
      return err.match(/ ms {2}git /g).length;
    };
    const each = (processesFor(12) - processesFor(2)) / 10;
    assert.ok(each <= 10, `${each} processes for each pick`);
  });
});
