// Which change a request's number stands for, and what a message says about copies and reverts.
import assert from 'node:assert/strict';
import { ownRequest, requestsOf, titleAsWritten } from '../../src/workflow/commits/requests';
import { pickedFrom } from '../../src/workflow/copies/claims';
import { Backporting } from '../support/backports';
import { cli } from '../support/core';
import { lines, Repo } from '../support/repo';

const asCommit = (message) => ({ subject: message.split('\n')[0], body: message.split('\n').slice(2).join('\n') });
const planOf = ({ repo }, name) => cli(repo, ['pick-down', name, '--to', '2.0', '--dry-run', '--json']).json();
const pickedFor = (project, name) => planOf(project, name).steps.map(({ sentence }) => /“(.*)”/.exec(sentence)[1]);
const refusalOf = (project, name) => planOf(project, name).error.message;

describe('request numbers', () => {
  for (const [message, id, title] of [
    ['Merge pull request #12 from ada/fix\n\nFix the total', '#12', 'Fix the total'],
    ["Merge pull request 'Fix the total (#3)' (#12) from ada/fix into main", '#12', 'Fix the total (#3)'],
    [
      "Merge branch 'fix' into 'main'\n\nFix the total\n\nCloses #3\n\nSee merge request a/b!43",
      '!43',
      'Fix the total',
    ],
    ['Fix the total (#42) (!43)', '!43'],
    ['Fix the total\n\nPart-of: <https://gitlab.com/a/b/-/merge_requests/43>', '!43'],
    ['merge #5150 into opencontainers/runc:main', '#5150'],
    ['Merged in fix (pull request #12)\n\nFix the total', '#12', 'Fix the total'],
    ['Merged PR 12: Fix the total', '#12', 'Fix the total'],
    ['Auto merge of #12 - ada:fix, r=bo\n\nFix the total', '#12', 'Fix the total'],
    ['Fix the total (GH-12)', '#12'],
    ['Fix the total\n\nPR-URL: https://github.com/a/b/pull/12', '#12'],
    ['Undo what (#12) did to the total', undefined],
    ['Fix #12 in the total', undefined],
  ])
    it(`reads ${id} in “${message.split('\n')[0]}”`, () => {
      const commit = asCommit(message);
      assert.deepEqual([ownRequest(commit), titleAsWritten(commit)], [id, title ?? commit.subject]);
    });

  it('gives a backport both numbers, and a revert only its own', () => {
    assert.deepEqual(requestsOf(asCommit('Fix the total (#12) (#15)')), ['#12', '#15']);
    assert.deepEqual(requestsOf(asCommit('Revert "Fix the total (#12)" (#15)')), ['#15']);
  });

  it('takes the request, and not a later commit that mentions it', () => {
    const project = new Backporting();
    project.edit('Fix the total (#12)', 5);
    project.edit('Explain what (#12) was for, at last', 15);
    assert.deepEqual(pickedFor(project, '#12'), ['Fix the total']);
  });

  it('does not take a request of imported history', () => {
    const project = new Backporting();
    const library = Repo.init('main');
    library.commit('Parse dates (#12)', { 'dates.js': lines() });
    library.commit('Parse times (#13)', { 'times.js': lines() });
    project.edit('Fix the total (#12)', 5);
    project.repo.git('fetch', '-q', library.path, 'main');
    project.repo.git('merge', '-q', '--allow-unrelated-histories', '-m', 'Import the library', 'FETCH_HEAD');
    assert.deepEqual(pickedFor(project, '#12'), ['Fix the total']);
    assert.match(refusalOf(project, '#13'), /only in history that was merged in/);
  });

  it('leaves out the commits of a request that this one was started on', () => {
    const project = new Backporting();
    const { repo } = project;
    project.edit('Add coupons', 40, { on: 'coupons:main' });
    project.edit('Fix the total', 5, { on: 'total:coupons' });
    project.edit('Add coupons (#11)', 40);
    repo.git('merge', '-q', '--no-ff', '-m', 'Merge pull request #12 from ada/total\n\nFix the total', 'total');
    assert.deepEqual(pickedFor(project, '#12'), ['Fix the total']);
  });

  it('tells an issue from a request on GitLab', () => {
    const project = new Backporting();
    project.edit('Fix the total (#42) (!43)', 5);
    project.edit('Fix the tax (!42)', 15);
    project.edit('Fix the rounding (#43)', 25);
    assert.deepEqual([pickedFor(project, '!42'), pickedFor(project, '!43')], [['Fix the tax'], ['Fix the total']]);
    assert.match(refusalOf(project, '#43'), /On GitLab #43 is an issue/);
  });

  it('refuses the address of another project’s request', () => {
    const project = new Backporting();
    project.edit('Fix the total (#12)', 5);
    project.repo.git('remote', 'add', 'origin', 'git@github.com:acme/shop.git');
    assert.deepEqual(pickedFor(project, 'https://github.com/Acme/shop/pull/12/files'), ['Fix the total']);
    assert.match(refusalOf(project, 'https://github.com/acme/cart/pull/12'), /in acme\/cart, and this is a clone of/);
    assert.match(refusalOf(project, 'https://gitlab.com/acme/shop/-/merge_requests/12'), /in gitlab\.com/);
  });
});

describe('what a message says of other commits', () => {
  const ID = '1a2b3c4d5e6f';

  for (const [body, isCopy] of [
    [`(cherry picked from commit ${ID})`, true],
    [`commit ${ID} upstream.`, true],
    [`It was wrong.\n\nBackport of ${ID} to the 2.0 branch`, true],
    [`This is not a\nbackport of ${ID}`, false],
    [`Backport of ${ID} would need the new parser, so this does it by hand.`, false],
    [`The fault came with commit ${ID} upstream, and stayed.`, false],
  ] as const)
    it(`${isCopy ? 'takes' : 'does not take'} “${body.split('\n').join(' ')}” for a trailer`, () => {
      assert.deepEqual(pickedFrom(asCommit(`Fix it\n\n${body}`) as never), isCopy ? [ID] : []);
    });

  for (const revert of [
    'Revert "Fix the total of an empty cart (#12)"',
    'Revert #12',
    'revert(cart): Fix the total of an empty cart',
    'Back out ORIGINAL',
    'Take it away\n\nThis reverts COPY.',
    'Roll back the change to the total',
  ])
    it(`does not count a released backport after “${revert.split('\n').join(' ')}”`, () => {
      const project = new Backporting();
      const { repo } = project;
      const fix = project.edit('Fix the total of an empty cart (#12)', 5);
      const copy = project.pick(fix, '2.0', '-x');
      project.release('v2.0.1');
      repo.on('2.0').git('revert', '-n', copy);
      repo.commit(revert.replace('ORIGINAL', fix.slice(0, 10)).replace('COPY', copy.slice(0, 10)), {});
      const [row] = cli(repo.on('main'), ['backports', '--json'])
        .json()
        .changes.filter(({ commit }) => commit === fix);
      assert.match(row.details['2.0'].why, /taken out again/);
      assert.equal(planOf(project, fix).steps.length, 1);
    });
});
