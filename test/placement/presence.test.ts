// "Does this branch have this change now?" has one answer, which the pick, the board and Where Is This Commit share.
import assert from 'node:assert/strict';
import { readCommit } from '../../src/git/log';
import { assessTargets } from '../../src/operations/backports/pickTargets';
import { findPresence } from '../../src/placement/presence/findPresence';
import { locateCommit } from '../../src/placement/whereIsCommit';
import { Backporting } from '../support/backports';
import { cli, perform, planPicks, snapshot } from '../support/core';
import { lines } from '../support/repo';

const SUBJECT = 'Fix the crash on empty input';
const EXTRAS = { 'extras.js': lines({ 9: 'const mended = true;' }, 20, 'extra') };

const revertOn = ({ repo }, branch) => {
  repo.on(branch).git('revert', '--no-edit', 'HEAD');
  return repo.on('main').oid(branch);
};

/** What happens on 2.0 after a fix of two files, and then the state and whether it is sure. */
const HISTORIES = {
  nothing: [() => undefined, 'absent', false],
  'a pick with a trailer': [(project, fix) => project.pick(fix, '2.0', '-x'), 'there', true],
  'the same change under other words': [
    (project) => project.edit('Squashed fixes', 5, { on: '2.0', more: { ...EXTRAS, other: '' } }),
    'there',
    true,
  ],
  'a pick that was edited since': [
    (project, fix) => {
      project.pick(fix, '2.0', '-x');
      project.edit('Refine it', 5, { on: '2.0', text: 'const refined = 1;' });
    },
    'there',
    true,
  ],
  'an adapted change under the same subject': [
    (project) => project.edit(SUBJECT, 5, { on: '2.0', text: 'const adapted = 0;', more: EXTRAS }),
    'there',
    false,
  ],
  'another change under the same subject': [(project) => project.edit(SUBJECT, 40, { on: '2.0' }), 'absent', false],
  'one of its two files': [(project) => project.edit('Take a part', 5, { on: '2.0' }), 'partly', false],
  'a pick and its revert': [
    (project, fix) => {
      project.pick(fix, '2.0', '-x');
      revertOn(project, '2.0');
    },
    'undone',
    false,
  ],
  'a pick that was taken out without a word': [
    (project, fix) => {
      project.pick(fix, '2.0', '-x');
      project.edit('Tidy', 5, { on: '2.0', text: 'const value5 = 5;', more: { 'extras.js': lines({}, 20, 'extra') } });
    },
    'undone',
    false,
  ],
  'a pick, its revert and the revert of that': [
    (project, fix) => {
      project.pick(fix, '2.0', '-x');
      revertOn(project, '2.0');
      revertOn(project, '2.0');
    },
    'there',
    true,
  ],
} as const;

function after(history: keyof typeof HISTORIES) {
  const project = new Backporting();
  const fix = project.edit(SUBJECT, 5, { more: EXTRAS });
  HISTORIES[history][0](project, fix);
  return { project, repo: project.repo, fix };
}

describe('whether a branch has a change', () => {
  for (const [history, [, state, isSure]] of Object.entries(HISTORIES)) {
    it(`is ${state} after ${history}, wherever it is asked`, async () => {
      const { repo, fix } = after(history as keyof typeof HISTORIES);
      const s = await snapshot(repo);
      const commit = await readCommit(s.repository.git, fix);
      const presence = await findPresence(s, s.repository.git, commit, repo.oid('2.0'));
      assert.deepEqual([presence.state, presence.isSure], [state, isSure]);

      const on20 = ({ branch }) => branch === '2.0';
      const row = cli(repo, ['backports', '--json'])
        .json()
        .changes.find(({ subject }) => subject === SUBJECT);
      const answers = {
        board: row.branches['2.0'] === 'there',
        whereIs: (await locateCommit(s, commit)).locations.find(on20).state === 'copy',
        targets: /^(already|perhaps) there$/.test((await assessTargets(s, [fix])).find(on20).state),
      };
      const isThere = state === 'there';
      assert.deepEqual(answers, { board: isThere, whereIs: isThere, targets: isThere });
      const { steps } = cli(repo, ['pick-down', fix, '--to', '2.0', '--dry-run', '--json']).json();
      assert.equal(steps.length, isSure ? 0 : 1);
    });
  }
});

const stateOn20 = (repo) =>
  cli(repo, ['backports', '--json'])
    .json()
    .changes.find(({ subject }) => subject === SUBJECT).branches['2.0'];

describe('the files outrank a first impression:', () => {
  async function on20(repo, oid) {
    const s = await snapshot(repo);
    const { git } = s.repository;
    const { state, isSure } = await findPresence(s, git, await readCommit(git, oid), repo.oid('2.0'));
    return [state, isSure];
  }

  it('a copy of which one file was changed back is not surely there', async () => {
    const { repo, fix } = after('a pick with a trailer');
    repo.commitOn('2.0', 'Tidy', { 'extras.js': lines({}, 20, 'extra') });
    assert.deepEqual(await on20(repo, fix), ['partly', false]);
  });

  it('a line that another block has already is not the change', async () => {
    const { repo } = new Backporting();
    const block = (guard) =>
      `${lines({}, 4, 'before')}${guard ? 'checkTheLength(input);\n' : ''}${lines({}, 4, 'after')}`;
    const file = (guard) => ({ 'twice.js': `${block(true)}${lines()}${block(guard)}` });
    repo.commit('Add two blocks', file(false));
    repo.git('branch', '-f', '2.0');
    repo.commitOn('2.0', 'Edit the middle', { 'twice.js': file(false)['twice.js'].replace('value10', 'other10') });
    assert.deepEqual(await on20(repo, repo.commit('Guard the second block', file(true))), ['absent', false]);
  });

  it('the board does not take the same line in another place for the change', () => {
    const project = new Backporting();
    const guard = 'if (!input.length) return emptyResult();';
    project.repo.commitOn('2.0', 'Guard something else', { 'app.js': lines({ 50: guard }, 60) });
    project.edit(SUBJECT, 5, { text: `const value5 = 5;\n${guard}` });
    assert.equal(stateOn20(project.repo), 'needed');
  });

  it('a copied line that has moved to another file is not undone', async () => {
    const project = new Backporting();
    const { repo } = project;
    const guard = 'if (!input.length) return emptyResult();';
    const fix = project.edit(SUBJECT, 5, { text: `const value5 = 5;\n${guard}` });
    project.pick(fix, '2.0', '-x');
    repo.commitOn('2.0', 'Move the guard', { 'app.js': lines({}, 60), 'guard.js': `${guard}\n` });
    assert.notEqual((await on20(repo, fix))[0], 'undone');
  });
});

describe('the board does not ask again for a backport', () => {
  it('of which the branch has since changed one file back', () => {
    const { repo } = after('a pick with a trailer');
    repo.commitOn('2.0', 'Tidy', { 'extras.js': lines({}, 20, 'extra') });
    assert.equal(stateOn20(repo), 'there');
  });

  it('that the mainline has taken out too', () => {
    const { project, repo } = after('a pick that was taken out without a word');
    project.pick('2.0', 'main');
    assert.equal(stateOn20(repo), 'not-applicable');
  });
});

describe('a pick', () => {
  it('is judged against the branch as the earlier steps leave it', async () => {
    const { project, repo, fix } = after('a pick with a trailer');
    const revert = revertOn(project, 'main');
    repo.git('cherry-pick', fix);
    const reapplied = repo.oid('main');
    await perform(repo, (s) => planPicks(s, [revert, reapplied], ['2.0']));
    assert.equal(repo.git('rev-list', '--count', `${fix}~..2.0`), '3');
    assert.equal(repo.oid('2.0^{tree}'), repo.oid('main^{tree}'));
  });

  it('is left out when an earlier step brings the same change', async () => {
    const { repo, fix } = after('nothing');
    const twin = repo.commitOn('twin:2.0', 'The same', { 'app.js': repo.show(`${fix}:app.js`), ...EXTRAS });
    const plan = await planPicks(await snapshot(repo), [fix, twin], ['2.0']);
    assert.equal(plan.steps.length, 1);
    assert.match(plan.warnings.join(), /already there on 2\.0/);
  });

  it('asks about a likeness, with the commit that it resembles', async () => {
    const { repo, fix } = after('an adapted change under the same subject');
    const s = await snapshot(repo);
    const asked = [];
    const answering = (answer) => ({ confirm: async ({ lookalike }) => asked.push(lookalike) && answer });
    await assert.rejects(planPicks(s, [fix], ['2.0'], answering(false)), { kind: 'nothing-to-do' });
    assert.equal((await planPicks(s, [fix], ['2.0'], answering(true))).steps.length, 1);
    assert.deepEqual(asked, [repo.oid('2.0'), repo.oid('2.0')]);
  });

  for (const hook of ['post-checkout', 'prepare-commit-msg']) {
    it(`can be made anyway, beside a ${hook} hook`, () => {
      const { repo, fix } = after('a pick with a trailer');
      const tip = repo.hook(hook, '').oid('2.0');
      assert.match(cli(repo, ['pick-down', fix, '--to', '2.0', '--yes']).out, /already there.*add --anyway/);
      assert.equal(repo.oid('2.0'), tip);
      assert.equal(cli(repo, ['pick-down', fix, '--to', '2.0', '--yes', '--anyway']).code, 0);
      assert.equal(repo.oid('2.0~'), tip);
    });
  }

  it('of an empty commit makes an empty copy, once', () => {
    const { repo } = new Backporting();
    const empty = repo.commit('Start the release train', {});
    assert.match(cli(repo, ['pick-down', empty, '--to', '2.0', '--yes']).out, /is an empty commit/);
    assert.equal(repo.git('log', '-1', '--format=%s', '2.0'), 'Start the release train');
    assert.match(cli(repo, ['pick-down', empty, '--to', '2.0', '--yes']).out, /already there/);
  });
});

describe('a range', () => {
  /** A topic with two fixes, which merged a feature of main in between. */
  function updatedTopic() {
    const project = new Backporting();
    const { repo } = project;
    project.edit('Fix five', 5, { on: 'topic:main' });
    repo.commit('Add a feature', { 'feature.js': lines({}, 20, 'feature') });
    repo.merge('main', 'topic');
    project.edit('Fix fifteen', 15, { on: 'topic' });
    return repo;
  }

  for (const [name, finish, range] of [
    ['is open', () => undefined, 'main..topic'],
    ['was merged', (repo) => repo.merge('topic'), 'main^..topic'],
    ['is named from where it began', () => undefined, '2.0..topic'],
  ] as const) {
    it(`leaves the mainline’s work behind, for a topic that ${name}`, () => {
      const repo = updatedTopic();
      finish(repo);
      const tip = repo.oid('2.0');
      assert.match(cli(repo, ['pick-down', range, '--to', '2.0', '--yes']).out, /The merge \w+ .* is left out/);
      assert.equal(repo.git('log', '--format=%s', `${tip}..2.0`), 'Fix fifteen\nFix five');
      assert.equal(repo.git('diff', '--name-only', tip, '2.0'), 'app.js');
    });
  }

  it('of the mainline keeps each merged request as one change', () => {
    const project = new Backporting();
    project.request(7, 'Fix two lines', 5, 10);
    project.edit('Fix another', 20);
    const { title } = cli(project.repo, ['pick-down', '2.0..main', '--to', '2.0', '--dry-run', '--json']).json();
    assert.equal(title, 'Backport 2 changes to 2.0');
  });
});
