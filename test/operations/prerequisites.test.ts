// What a backport lacks although it applies, the earlier commits that it needs, and the check after it.
import assert from 'node:assert/strict';
import { readConflicts } from '../../src/conflicts/conflicts';
import { whyConflict } from '../../src/conflicts/why';
import { assessTargets } from '../../src/operations/backports/pickTargets';
import { withChecks } from '../../src/operations/plan/checks';
import { Backporting } from '../support/backports';
import { cli, open, perform, planPicks, runner, snapshot } from '../support/core';
import { branchesOf, teamClone } from '../support/forks';
import { lines, Repo } from '../support/repo';

const stepFor = ({ repo }, commit = 'main') =>
  cli(repo, ['pick-down', commit, '--to', '2.0', '-n', '--json']).json().steps[0];

/** One file whose top gains `added` on main, and whose end is then changed to `use` it. */
function using(path, top, added, use, others = {}) {
  const project = new Backporting();
  const { repo } = project;
  const text = (head, last) => `${head}${lines()}${last}\n`;
  repo.commit('Start the file', { [path]: text(top, 'old()') });
  repo.git('branch', '-f', '2.0');
  const adder = repo.commit('Add something', { [path]: text(top + added, 'old()'), ...others });
  repo.commit('Fix a crash', { [path]: text(top + added, use) });
  return { repo, adder };
}

describe('a backport that applies', () => {
  const KINDS = {
    'a function in a far folder': [
      'clampToRange',
      'src/a.js',
      '',
      '',
      'clampToRange(1)',
      { 'lib/x/y.js': 'export function clampToRange() {}\n' },
    ],
    'a Go method': ['CloseAll', 'a.go', '', '', 'pool.CloseAll()', { 'p/pool.go': 'func (p *Pool) CloseAll() {}\n' }],
    'a constant in a list': [
      'MaxRetries',
      'a.go',
      '',
      '',
      'try(p.MaxRetries)',
      { 'p/c.go': 'const (\n\tMaxRetries = 3\n)\n' },
    ],
    'a Ruby method without brackets': [
      'stale_entry',
      'a.rb',
      '',
      '',
      'drop if stale_entry',
      { 'b.rb': '  def self.stale_entry\n  end\n' },
    ],
    'an import': ['the import of shutil in a.py', 'a.py', 'import os\n', 'import shutil\n', 'shutil.rmtree(x)'],
    'a header': ['include/range.h', 'a.c', '', '', '#include "range.h"', { 'include/range.h': '/* ranges */\n' }],
    'a script': ['tools/prepare.sh', 'run.sh', '', '', 'sh tools/prepare.sh', { 'tools/prepare.sh': 'true\n' }],
  };
  for (const [kind, [what, ...setup]] of Object.entries(KINDS)) {
    it(`is not clean without ${kind}`, () => {
      const project = using(...(setup as Parameters<typeof using>));
      const { conflicts, lacks, needs } = stepFor(project);
      assert.deepEqual(
        { conflicts, lacks, needs },
        { conflicts: [], lacks: [{ what, addedBy: project.adder }], needs: [project.adder] },
      );
    });
  }

  it('is clean with a library’s name, a name of its own, and one in a comment or a text', () => {
    const others = { 'b.js': 'function helper() {}\nparseFloat(1);\nconst total = 0;\n' };
    const use = '// as helper() does\nconst total = parseFloat("helper") + total;';
    assert.deepEqual(stepFor(using('a.js', '', '', use, others)).lacks, []);
  });

  it('names the commit that added the function and not those that moved it, on the board and among the targets too', async () => {
    const project = new Backporting();
    const { repo } = project;
    const helper = 'export function clampToRange() {}\n';
    const adder = repo.commit('Add a helper', { 'one.js': helper });
    repo.commit('Move it', { 'one.js': null, 'two.js': helper });
    repo.commit('Move it again', { 'two.js': null, 'lib/three.js': helper });
    const fix = project.edit('Fix a crash', 5, { text: 'clampToRange(5);' });
    assert.deepEqual(stepFor(project).needs, [adder]);
    assert.match(
      cli(repo, ['backports', '--try']).out,
      /Fix a crash: uses clampToRange, which the branch lacks and \w+ \(Add a helper\) added/,
    );
    const target = (await assessTargets(await snapshot(repo), [fix])).find(({ branch }) => branch === '2.0');
    assert.deepEqual([target.state, target.suggested], ['needs more', false]);
    const both = cli(repo, ['pick-down', adder, fix, '--to', '2.0', '-n', '--json']).json();
    assert.deepEqual(
      both.steps.map(({ lacks }) => lacks),
      [[], []],
    );
  });
});

describe('the prerequisites of a backport that conflicts', () => {
  it('are only those without which it does not apply, and can be added in order', async () => {
    const project = new Backporting();
    const { repo } = project;
    const first = project.edit('Rework it', 5, { text: 'first rework' });
    project.edit('Something else', 40);
    const second = project.edit('Rework it more', 5, { text: 'second attempt' });
    project.edit('Another thing', 50);
    const fix = project.edit('Fix a crash', 5, { text: 'mended now' });
    const { prerequisites } = await planPicks(await snapshot(repo), [fix], ['2.0']);
    assert.deepEqual(
      prerequisites.map(({ commit }) => commit),
      [first, second],
    );
    const { status } = await perform(repo, (s) => planPicks(s, [fix], ['2.0'], { prerequisites }));
    assert.equal(status, 'done');
    assert.equal(repo.git('log', '--reverse', '--format=%s', 'main..2.0'), 'Rework it\nRework it more\nFix a crash');
  });

  it('are none where a proposal settles it', () => {
    const project = new Backporting();
    project.edit('Add scaling', 6);
    project.edit('Fix a crash', 5);
    const { conflicts, needs } = stepFor(project);
    assert.deepEqual([conflicts.map(({ proposal }) => !!proposal), needs], [[true], []]);
  });

  it('are none where they would not help, as the branch has gone its own way', () => {
    const project = new Backporting();
    project.edit('Go our own way', 5, { on: '2.0', text: 'ours alone' });
    project.edit('Rework it', 5, { text: 'first rework' });
    project.edit('Fix a crash', 5, { text: 'mended now' });
    const { conflicts, needs } = stepFor(project);
    assert.deepEqual([conflicts.length, needs], [1, []]);
  });

  it('are not called missing by “Why does this conflict?” when the branch has a copy', async () => {
    const project = new Backporting();
    const { repo } = project;
    project.pick(project.edit('Fix the total of the cart', 40), '2.0', '-x');
    project.edit('Rework it', 5, { text: 'first rework' });
    repo.on('2.0').attempt('cherry-pick', project.edit('Fix a crash', 5, { text: 'mended now' }));
    const { git, gitDir } = await open(repo);
    const groups = await whyConflict(await snapshot(repo), git, (await readConflicts(git, gitDir)).situation, 'app.js');
    assert.deepEqual(
      groups.slice(-2).map(({ heading, commits }) => [heading, commits.map(({ subject }) => subject)]),
      [
        ['Before it, and missing from 2.0', ['Rework it']],
        ['Before it, and backported to 2.0', ['Fix the total of the cart']],
      ],
    );
  });
});

describe('the check after a backport', () => {
  const passesIf = (text) => ({ runCheck: async (_check, folder) => new Repo(folder).read('app.js').includes(text) });

  it('runs once for each branch before anything is pushed, and again after an amend', async () => {
    const project = new Backporting();
    const fixes = [project.edit('Fix five', 5), project.edit('Fix ten', 10)];
    const { repo, upstream } = teamClone(project.repo);
    repo.write({
      '.git/info/exclude': '.branchwise.json\n',
      '.branchwise.json': project.repo.read('.branchwise.json'),
    });
    const before = branchesOf(upstream);
    const make = async (s) => withChecks(await planPicks(s, fixes, ['2.0'], { byRequest: true }), { command: 'test' });
    const { plan, stop } = await perform(repo, make, passesIf('adapted'));
    assert.deepEqual(
      plan.steps.map(({ kind }) => kind),
      ['ref', 'cherry-pick', 'cherry-pick', 'check', 'push', 'track'],
    );
    assert.deepEqual([stop.hasFailed, branchesOf(upstream)], [true, before]);

    repo.write({ 'app.js': `${repo.read('app.js')}adapted\n` });
    const { status } = await (await runner(repo)).resume({ ...passesIf('adapted'), amend: true });
    const { head } = plan.requests[0];
    assert.deepEqual([status, repo.current], ['done', 'main']);
    assert.equal(upstream.git('log', '--format=%s', `2.0..${head}`), 'Fix ten\nFix five');
    assert.match(upstream.show(`${head}:app.js`), /adapted/);
  });

  it('does not amend somebody else’s commit after the pick was skipped', async () => {
    const project = new Backporting();
    const { repo } = project;
    const own = project.edit('Go our own way', 5, { on: '2.0', text: 'ours alone' });
    const fix = project.edit('Fix five', 5);
    await perform(repo, async (s) => withChecks(await planPicks(s, [fix], ['2.0']), {}));
    await (await runner(repo)).skip();
    repo.write({ 'app.js': 'edited\n' });
    const { stop } = await (await runner(repo)).resume({ amend: true });
    assert.match(stop.message, /is not this operation’s own/);
    assert.deepEqual([repo.oid('2.0'), repo.read('app.js')], [own, 'edited\n']);
  });

  it('stops the command line with --exec or --pause, and abort takes every branch back', () => {
    const project = new Backporting();
    const { repo } = project;
    project.edit('Fix five', 5);
    const before = repo.state();
    for (const [flags, said] of [
      [['--exec', 'test -f extras.js'], /failed on 1\.0/],
      [['--pause'], /2\.0 is checked out/],
    ] as const) {
      const { code, out } = cli(repo, ['pick-down', 'main', '--to', '1.0,2.0', '--yes', ...flags]);
      assert.equal(code, 1);
      assert.match(out, said);
      cli(repo, ['abort']);
      assert.deepEqual(repo.state(), before);
    }
  });
});
