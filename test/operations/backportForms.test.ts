// How a merged pull request is named, in which form it is picked, and how its own request is worded.
import assert from 'node:assert/strict';
import { Backporting } from '../support/backports';
import { cli } from '../support/core';
import { teamClone } from '../support/forks';
import { lines } from '../support/repo';

const backport = ({ repo }, ...args) => cli(repo, ['pick-down', ...args, '--yes']);
const planOf = (repo, ...args) => cli(repo, ['pick-down', ...args, '--dry-run', '--json']).json();
const logOf = ({ repo }, range, format) => repo.git('log', '--reverse', `--format=${format}`, range);

/** Request 12, with a commit by each of two contributors. */
function contributed(project, afterCommits = () => {}) {
  const { repo } = project;
  repo.branch('pr').on('pr');
  for (const [name, line] of [
    ['Ada', 5],
    ['Bo', 15],
  ] as const) {
    const email = `${name.toLowerCase()}@example.com`;
    project.edit(`Fix value ${line}\n\nIt was wrong on line ${line}.\n\nSigned-off-by: ${name} <${email}>`, line, {
      on: 'pr',
    });
    repo.git('commit', '-q', '--amend', '--no-edit', `--author=${name} <${email}>`);
  }
  repo.on('main').git('merge', '-q', '--no-ff', '--no-commit', 'pr');
  afterCommits();
  repo.git('commit', '-qam', 'Merge pull request #12 from ada/values\n\nFix two values');
  return repo.oid('main');
}

/** Three earlier requests, backported by `copy`. */
function withHistory(copy, on = '2.0') {
  const project = new Backporting();
  for (const number of [3, 4, 5]) {
    const merge = project.request(number, `Repair the thing numbered ${number}`, 30 + 4 * number, 32 + 4 * number);
    copy(project.repo.on(on), merge, number);
    project.repo.on('main');
  }
  return project;
}

const asMerge = (repo, merge) => repo.git('cherry-pick', '-m', '1', merge);
function squashed(repo, merge, number) {
  repo.git('cherry-pick', '-n', '-m', '1', merge);
  repo.git('commit', '-qm', `Repair the thing numbered ${number} (#${number})`);
}

const foldedBody = (merge) => `* Fix value 5

It was wrong on line 5.

* Fix value 15

It was wrong on line 15.

Signed-off-by: Ada <ada@example.com>
Signed-off-by: Bo <bo@example.com>
Co-authored-by: Bo <bo@example.com>
(cherry picked from commit ${merge})`;

describe('the form of a backported request', () => {
  it('is commit by commit where the history shows nothing, as git picks them', () => {
    const project = new Backporting();
    contributed(project);
    const { steps } = planOf(project.repo, '#12', '--to', '2.0');
    assert.deepEqual(
      steps.map(({ sentence }) => sentence),
      ['Cherry-pick #12 “Fix value 5” onto 2.0', 'Cherry-pick #12 “Fix value 15” onto 2.0'],
    );
    backport(project, '#12', '--to', '2.0');
    project.repo.git('switch', '-qc', 'by-hand', '2.0~2');
    project.repo.git('cherry-pick', '-x', 'pr~', 'pr');
    assert.equal(logOf(project, '2.0~2..2.0', '%T %an %ad %B'), logOf(project, '2.0~2..by-hand', '%T %an %ad %B'));
  });

  it('is squashed where the branch squashes, with every author, message and sign-off', () => {
    const project = withHistory(squashed);
    const merge = contributed(project);
    assert.match(backport(project, '#12', '--to', '2.0').out, /squashed into one commit, like 3 of the last 3 on 2\.0/);
    assert.equal(logOf(project, '2.0~..2.0', '%an: %B'), `Ada: Fix two values (#12)\n\n${foldedBody(merge)}`);
    assert.match(backport(project, '#12', '--to', '2.0', '--as', 'commits').out, /already there/);
  });

  it('is the merge where the branch before a new one picks merges, also through a conflict', () => {
    const project = withHistory(asMerge, '1.0');
    const merge = contributed(project);
    project.edit('Go our own way', 5, { on: '2.0', text: 'own' });
    assert.equal(backport(project, '#12', '--to', '2.0').code, 1);
    project.repo.stage({ 'app.js': lines({ 5: 'both', 15: 'const fixed15 = 0;' }, 60) });
    assert.equal(cli(project.repo, ['continue']).code, 0);
    assert.equal(
      logOf(project, '2.0~..2.0', '%an: %B'),
      `Ada: Merge pull request #12 from ada/values\n\nFix two values\n\n${foldedBody(merge)}`,
    );
  });

  it('can be chosen against the history', () => {
    const project = withHistory(asMerge);
    contributed(project);
    assert.equal(backport(project, '#12', '--to', '2.0', '--as', 'whole').code, 2);
    backport(project, '#12', '--to', '2.0', '--as', 'commits');
    assert.equal(logOf(project, '2.0~2..2.0', '%an: %s'), 'Ada: Fix value 5\nBo: Fix value 15');
  });

  it('is squashed when the merge has an edit of its own, which would otherwise be lost', () => {
    const project = new Backporting();
    const edited = lines({ 5: 'const fixed5 = 0;', 15: 'const fixed15 = 0;', 25: 'added when merging' }, 60);
    contributed(project, () => void project.repo.write({ 'app.js': edited }));
    assert.match(backport(project, '#12', '--to', '2.0').out, /#12 is squashed/);
    assert.equal(project.repo.show('2.0:app.js'), edited);
  });

  it('picks only the commits that the branch lacks', () => {
    const project = new Backporting();
    contributed(project);
    project.pick('pr~', '2.0', '-x');
    backport(project, '#12', '--to', '2.0');
    assert.equal(logOf(project, 'main..2.0', '%s'), 'Fix value 5\nFix value 15');
  });
});

describe('naming a change', () => {
  const project = new Backporting();
  const { repo } = project;
  let squash;
  before(() => {
    squash = project.edit('Fix five (#12)', 5);
    project.edit('Fix fifteen, as (#12) did (#123)', 15);
    project.edit("Merge branch 'x' into 'main'\n\nFix twenty\n\nSee merge request acme/shop!14", 20);
    for (const line of [25, 30]) project.edit(`Fix ${line}\n\nPR-URL: https://github.com/acme/shop/pull/15`, line);
    repo.git('remote', 'add', 'origin', 'git@github.com:acme/shop.git');
  });
  const picked = (name) => planOf(repo, name, '--to', '2.0').steps.map(({ sentence }) => /“(.*)”/.exec(sentence)[1]);

  it('takes a number, the address of a request, or that of a commit', () => {
    for (const name of [
      '#12',
      'https://github.com/acme/shop/pull/12/files#diff',
      `https://github.com/acme/shop/commit/${squash}`,
    ])
      assert.deepEqual(picked(name), ['Fix five']);
    assert.deepEqual(picked('https://git.example.com/acme/shop/-/merge_requests/14'), ['Fix twenty']);
    assert.deepEqual(picked('#15'), ['Fix 25', 'Fix 30']);
  });

  it('does not take a revert for the request that it quotes', () => {
    const reverted = new Backporting();
    reverted.repo.git('revert', '--no-edit', reverted.edit('Fix five (#12)', 5));
    const { steps, notes } = planOf(reverted.repo, '#12', '--to', '2.0');
    assert.deepEqual(
      steps.map(({ sentence }) => sentence),
      ['Cherry-pick #12 “Fix five” onto 2.0'],
    );
    assert.match(notes.join(' '), /was reverted on main/);
  });

  it('refuses an unknown number, and another project’s address', () => {
    assert.match(backport(project, '#1', '--to', '2.0').err, /No commit here says that it came from pull request #1\./);
    assert.match(
      backport(project, 'https://github.com/acme/docs/pull/12', '--to', '2.0').err,
      /request in acme\/docs.*clone of acme\/shop/,
    );
  });
});

describe('the requests for several backports', () => {
  let repo;
  before(() => {
    const project = new Backporting();
    project.request(7, 'Fix the crash on empty input', 5);
    project.request(8, 'Fix the total of the cart', 15);
    ({ repo } = teamClone(project.repo));
    repo.write({ '.branchwise.json': project.repo.read('.branchwise.json') });
  });
  const requests = (...flags) =>
    planOf(repo, '#8', '#7', '--to', '2.0', '--pull-request', ...flags).requests.map(({ head, title }) => [
      head,
      title,
    ]);

  it('are one for all, whose branch and title say what is in it', () => {
    assert.deepEqual(requests(), [
      ['backport/2.0/7-8', 'Fix the crash on empty input; Fix the total of the cart (backport to 2.0)'],
    ]);
  });

  it('are one for each on request', () => {
    assert.deepEqual(requests('--request-per-change'), [
      ['backport/2.0/crash-empty-input', 'Fix the crash on empty input (backport to 2.0)'],
      ['backport/2.0/total-cart', 'Fix the total of the cart (backport to 2.0)'],
    ]);
  });
});
