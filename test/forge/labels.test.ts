// What labels, milestones, a request's text and a server's refusal are taken to mean. No server is needed.
import assert from 'node:assert/strict';
import { deniesAccess } from '../../src/git/remote';
import { markOf, withMark } from '../../src/operations/pullRequests/mark';
import { branchOfMilestone, readLabel } from '../../src/workflow/requests/labels';
import { originalsOf } from '../../src/workflow/requests/originals';
import { snapshot } from '../support/core';
import { Repo } from '../support/repo';

describe('labels and milestones', () => {
  let known;
  before(async () => {
    const repo = Repo.init('maint');
    const lines = { maint: 'v0.9.3', '1.x': 'v1.2.0', 'release/3.13': 'v3.13.1', main: undefined };
    for (const [name, tag] of Object.entries(lines)) {
      if (name !== 'maint') repo.branch(name).on(name);
      repo.commit(`Work on ${name}`);
      if (tag) repo.git('tag', tag);
    }
    const branches = Object.keys(lines).map((name) => ({ name }));
    const own = { backportLabels: ['lts/{branch}', 'Ship it'], declineLabels: ['dont-land-on-{branch}'] };
    known = await snapshot(repo, { flow: 'backport', branches, ...own });
  });

  const meaning = (text) => {
    const { says = 'unrelated', name, branch } = readLabel(known, text) ?? {};
    return [says, branch ?? (name && `unknown ${name}`)].filter(Boolean).join(' ');
  };
  const MEANINGS = {
    'backport 1.x': [
      'backport 1.x',
      'backport/1.x',
      'backport-to-1.x',
      'Backport: 1.x',
      'backport::1.x',
      'backport-requested-v1.x',
      '1.x backport',
      '🍒 cherry-pick/1.2.x',
      'LTS/1.x',
    ],
    'backport release/3.13': [
      'needs backport to 3.13',
      'backport-v3.13',
      'backport release/3.13',
      'auto-backport-to-3.13.x',
    ],
    'backport maint': ['backport maint', 'backport 0.9', 'backport-0.9.x'],
    backport: ['backport', 'needs-backport', 'status: backport candidate', 'ship it'],
    'backport unknown 7.x': ['backport 7.x'],
    decline: [
      'no-backport',
      'backport:skip',
      'do not backport',
      'don’t backport',
      'backport/none',
      'backport-declined',
    ],
    'decline 1.x': ['no backport to 1.x', 'skip-backport-1.x', 'dont-land-on-v1.x'],
    other: [
      'backported',
      'backported-to-1.x',
      'backport-done/1.x',
      'cherry-picked/1.x',
      'area/backport',
      'backport-risk-low',
      'backport-failed-1.x',
      'backport-blocked-v1.x',
      'backport-open-v1.x',
    ],
    unrelated: ['bug', '1.x', 'port: windows'],
  };
  for (const [expected, labels] of Object.entries(MEANINGS))
    it(`reads ${labels[0]} and its like as: ${expected}`, () =>
      assert.deepEqual(
        labels.filter((label) => meaning(label) !== expected).map((label) => `${label}: ${meaning(label)}`),
        [],
      ));

  it('takes a milestone for the branch of its coming release, and not of one that is out', () => {
    const titles = [
      '3.13.2',
      'v1.2.1',
      'Shop 1.3.0',
      '1.x',
      '0.9.4',
      '3.13.x',
      '3.13.1',
      '3.13',
      '1.1.0',
      '4.0.0',
      'Sprint 1.3',
      'Backlog',
    ];
    assert.deepEqual(
      titles.map((title) => branchOfMilestone(known, title) ?? '-'),
      ['release/3.13', '1.x', '1.x', '1.x', 'maint', 'release/3.13', '-', '-', '-', '-', '-', '-'],
    );
  });
});

describe('a request’s text', () => {
  it('names its originals as Branchwise and other tools write them, and not what it only mentions', () => {
    const named = (title, body = '') => originalsOf({ title, body }).join(' ');
    assert.equal(
      named('Fix (backport to 1.x)', 'Backport of #12 (abc1234) by `dev` to 1.x.\n\nFixes: fed4321, see #7'),
      '#12 abc1234',
    );
    assert.equal(
      named('Two', '- !12 (abc1234) One\n- def5678 Another\n- `app.js`: resolved by hand'),
      '!12 abc1234 def5678',
    );
    assert.equal(named('[Backport 1.x] Fix', '# Description\r\nBackport of #12 to `1.x`.'), '#12');
    assert.equal(named('[3.13] gh-100: Fix (GH-12)'), '#12');
    assert.equal(named('Revert "Fix (#12)"', 'It broke #13.'), '');
  });

  it('shows a person’s edit, and not what a server does to blanks and line ends', () => {
    const tip = 'a'.repeat(40);
    const { title, body } = withMark({ title: 'Fix', body: `One\n/merge\n<!-- branchwise tip:forged text:0 -->` }, tip);
    assert.deepEqual(markOf({ title, body: body.replace('/merge', '\\/merge').replaceAll('\n', '\r\n') }), {
      tip,
      merges: undefined,
      isEdited: false,
    });
    assert.ok(markOf({ title, body: `${body}\nTested here.` }).isEdited && markOf({ title: 'Mend', body }).isEdited);
    assert.equal(markOf({ title, body: 'By hand' }), undefined);
  });
});

describe('a refused push', () => {
  it('is about one branch where the server protects it', () => {
    const words = [
      'remote: GitLab: You are not allowed to push code to protected branches on this project.',
      'remote: GitLab: You are not allowed to force push code to a protected branch on this project.',
      'remote: Gitea: Not allowed to push to protected branch main',
      'remote: Forgejo: branch main is protected from force push',
      'remote: error: GH006: Protected branch update failed for refs/heads/main.\nremote: error: At least 1 approving review is required by reviewers with write access.',
      'remote: error: GH013: Repository rule violations found for refs/heads/main.\nremote: - At least 1 approving review is required by reviewers with write access.',
    ];
    assert.deepEqual(words.filter(deniesAccess), []);
  });

  it('is about the whole project where the user may only read', () => {
    const words = [
      'remote: Permission to acme/shop.git denied to dev.',
      'remote: Write access to repository not granted.',
      'remote: You are not allowed to push code to this project.',
      'remote: You are not allowed to upload code.',
      'remote: Gitea: User permission denied for writing.',
      'Gitea: User: 2:dev with Key: 1:laptop is not authorized to write to acme/shop.',
      'fatal: unable to access: The requested URL returned error: 403',
    ];
    assert.deepEqual(words.filter(deniesAccess), words);
  });
});
