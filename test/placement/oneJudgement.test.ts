// The warning and the board ask one function whether a change belongs on a branch.
import assert from 'node:assert/strict';
import { parsePatch } from '../../src/git/patchParser';
import { readCommit } from '../../src/git/log';
import { noteKinds } from '../../src/placement/intent/notes';
import { isComment } from '../../src/placement/reach/changedLines';
import { locateCommit } from '../../src/placement/whereIsCommit';
import { Backporting } from '../support/backports';
import { cli, snapshot, verdictOn } from '../support/core';
import { CORE, Project, UI } from '../support/habits';
import { DAY, lines } from '../support/repo';

const rowsOf = (repo) => cli(repo, ['backports', '--json']).json().changes;
const rowOf = (repo, commit) => rowsOf(repo).find((row) => row.commit === commit);

/** Every change to the core has gone to 1.0, and none to the UI. */
function takingTheCore() {
  const project = new Project('backport');
  for (let round = 0; round < 20; round++) project.change('Fix a crash', CORE, '1.0').change('Fix a crash', UI);
  const repo = project.write();
  repo.git('tag', 'v1.0.1', repo.commitOn('1.0', 'Release 1.0.1', { VERSION: '1.0.1\n' }));
  return repo;
}

function editing(repo, message, path, line) {
  const text = repo.read(path).split('\n');
  repo.clock += DAY;
  return repo.commit(message, { [path]: text.with(line, `const edited${line} = 0;`).join('\n') });
}

describe('one judgement', () => {
  it('lets a message opt out on the board as it does for the warning, whatever the habits', async () => {
    const repo = takingTheCore();
    const messages = ['Fix a crash', 'Fix a crash [no backport]', 'Fix a crash\n\nPick-to: none', 'feat!: fix a crash'];
    const commits = messages.map((message, i) => editing(repo, message, CORE, 400 + 5 * i));
    cli(repo, ['learn']);
    const rows = rowsOf(repo);
    const answers = [];
    for (const commit of commits) {
      const { details } = rows.find((row) => row.commit === commit);
      answers.push([details['1.0'].state, (await verdictOn(repo, commit)).belongsOn]);
    }
    assert.deepEqual(answers, [['needed', '1.0'], ...Array(3).fill(['unlikely', null])]);
  });

  it('follows the user’s answer and the team’s patterns on the board too', () => {
    const repo = takingTheCore();
    const [refused, marked] = [editing(repo, 'Fix the idle crash', CORE, 400), editing(repo, 'HOT: a panel', UI, 400)];
    const answer = { subject: 'Fix the idle crash', paths: [CORE], shape: [], wentTo: null };
    repo.write({
      '.git/branchwise/answers.json': JSON.stringify({ version: 1, answers: [answer] }),
      '.branchwise.json': JSON.stringify({ flow: 'backport', branches: ['1.0', 'main'], fixPatterns: ['HOT:*'] }),
    });
    assert.deepEqual(rowOf(repo, refused).details['1.0'].why, 'You said that “Fix the idle crash” is not a fix.');
    assert.equal(rowOf(repo, marked).details['1.0'].state, 'needed');
  });

  it('learns that a branch takes one author’s changes to the build', () => {
    const project = new Backporting();
    const { repo } = project;
    const files = { Ada: '.github/test.yml', Bo: '.github/site.yml' };
    repo.commit('Add a feature');
    const start = repo.commit('Add the jobs', { [files.Ada]: lines({}, 60), [files.Bo]: lines({}, 60, 'page') });
    project.pick(start, '2.0', '-x');
    const by = (author, n) => {
      repo.clock += DAY;
      project.edit(`Use runner ${n} for ${author}’s job`, 3 * n, { path: files[author] });
      repo.git('commit', '-q', '--amend', '--no-edit', `--author=${author} <${author}@example.com>`);
      return repo.oid('main');
    };
    for (let n = 1; n <= 14; n++) {
      by('Bo', n);
      project.pick(by('Ada', n), '2.0', '-x');
    }
    project.release('v2.0.1');
    const [taken, left] = [by('Ada', 15), by('Bo', 15)];
    const rows = rowsOf(repo).filter(({ commit }) => commit === taken || commit === left);
    assert.deepEqual(
      rows.map(({ author, details }) => [author, details['2.0'].state]),
      [
        ['Ada', 'needed'],
        ['Bo', 'unlikely'],
      ],
    );
  });

  it('ranks a change higher when the rest of its series is likely to go', () => {
    const scoreAfter = (path) => {
      const repo = takingTheCore();
      editing(repo, 'Fix a crash', path, 400);
      repo.clock -= DAY;
      return rowOf(repo, editing(repo, 'Prepare the engine', CORE, 450)).score;
    };
    assert.ok(scoreAfter(CORE) > scoreAfter(UI));
  });

  for (const mention of ['Fixes: #11', 'Fixes: https://github.com/acme/shop/pull/11', 'A follow-up to #11.'])
    it(`takes “${mention}” for a correction`, () => {
      const project = new Backporting();
      const fix = project.edit('Fix the total (#11)', 5);
      const correction = project.edit(`Round it (#12)\n\n${mention}`, 25);
      const plan = cli(project.repo, ['pick-down', fix, '--to', '2.0', '--dry-run', '--json']).json();
      assert.deepEqual(plan.corrections, [{ branch: '2.0', commit: correction, of: fix }]);
      project.pick(fix, '2.0', '-x');
      assert.equal(rowOf(project.repo, correction).details['2.0'].flag, 'correction');
    });

  it('lists the less likely and the passed-over changes on request', () => {
    const project = new Backporting();
    project.edit('Fix the crash on empty input', 5);
    project.release('v2.0.1');
    project.edit('feat: add colours', 15);
    assert.match(cli(project.repo, ['backports']).out, /Also 1 less likely and \d passed over .*--all lists them/);
    assert.match(
      cli(project.repo, ['backports', '--all']).out,
      /1 less likely:\n +\w+ feat: add colours\n[^]*passed over by earlier releases:\n +\w+ Fix the crash on empty input/,
    );
  });

  it('names the releases that have a copy of a commit', async () => {
    const project = new Backporting();
    const fix = project.edit('Fix the total', 5);
    for (const branch of ['1.0', '2.0']) {
      project.pick(fix, branch, '-x');
      project.release(`v${branch}.1`, branch);
    }
    const known = await snapshot(project.repo);
    const { released } = await locateCommit(known, await readCommit(known.repository.git, fix));
    assert.equal(released, 'Released as a copy in v1.0.1 and v2.0.1');
  });
});

describe('what a change says in its notes', () => {
  const added = (path, text = 'It works.') =>
    parsePatch(`diff --git a/${path} b/${path}\nnew file mode 100644\n@@ -0,0 +1 @@\n${text.replace(/^/gm, '+')}\n`);

  for (const [path, kinds, text] of [
    ['changelog/123.bugfix', ['fix']],
    ['newsfragments/123.feature.rst', ['feature']],
    ['changes/123.doc.md', []],
    ['.changeset/brave-new-fox.md', ['fix'], '---\n"shop": patch\n---'],
    ['.changeset/fix-the-fox.md', ['feature'], "---\n'shop': minor\n---"],
    ['changelogs/fragments/new-parser.yml', ['fix'], 'bugfixes:\n  - It works.'],
  ] as const)
    it(`reads ${path} as ${kinds[0] ?? 'neither kind'}`, () => {
      assert.deepEqual([...noteKinds(added(path, text)).keys()], kinds);
    });

  for (const [heading, belongsOn] of [
    ['### Fixed', '1.0'],
    ['### Added', null],
  ])
    it(`reads the heading “${heading}” far above an entry`, async () => {
      const project = new Backporting();
      const changelog = (entry) => `# Changes\n\n## Unreleased\n\n${heading}\n\n${'- An entry\n'.repeat(9)}${entry}`;
      project.repo.commit('Write the changelog', { 'CHANGELOG.md': changelog('') });
      const commit = project.edit('Totals of carts', 5, { more: { 'CHANGELOG.md': changelog('- Totals of carts\n') } });
      assert.equal((await verdictOn(project.repo, commit)).belongsOn, belongsOn);
    });

  it('tells a line of the preprocessor from a comment', async () => {
    const directives = [
      '# ifndef NO_TLS',
      '#  if defined(X) && Y',
      '# endif /* X */',
      '# define SIZE 4',
      '# include <a.h>',
    ];
    const comments = ['# if it fails, go on', '# define the size here', '# include everything', '# else we stop'];
    assert.deepEqual([directives.filter(isComment), comments.filter(isComment)], [[], comments]);

    const project = new Backporting();
    const source = (guard) => `${lines()}# ${guard} NO_TLS\nstart();\n# endif\n`;
    project.pick(project.repo.commit('Add TLS', { 'tls.c': source('ifdef') }), '2.0');
    const fix = project.repo.commit('Fix the crash without TLS', { 'tls.c': source('ifndef') });
    assert.equal((await verdictOn(project.repo, fix)).belongsOn, '2.0');
  });
});
