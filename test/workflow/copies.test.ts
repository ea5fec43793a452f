import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readCommit, readCommits } from '../../src/git/log';
import { readPatches } from '../../src/git/commitPatches';
import { planUpdateTopic } from '../../src/operations/topics/moveTopic';
import { findCopies } from '../../src/workflow/copies/findCopies';
import { open, snapshot } from '../support/core';
import { lines, Repo } from '../support/repo';

const SUBJECT = 'Fix the rounding of totals';
const ORIGINAL = { 'app.js': lines({ 5: 'round(total)' }) };
const ADAPTED = { 'app.js': lines({ 5: 'legacyRound(total)' }) };

async function how(repo, oid, target = 'maint') {
  const { git } = await open(repo);
  return (await findCopies(git, await readCommit(git, oid), repo.oid(target)))[0]?.how;
}

describe('a copy with an adapted patch', () => {
  const CHANGE_ID = `Change-Id: I${'a'.repeat(40)}`;
  const FORMS = [
    ['Other words\n\n(cherry picked from commit ID)', 'trailer'],
    ['Other words\n\ncommit ID upstream.', 'trailer'],
    ['Other words\n\n[ Upstream commit ID ]', 'trailer'],
    ['Other words\n\nBackport of ID from main.', 'trailer'],
    [`Other words\n\n${CHANGE_ID}`, 'trailer'],
    [`${SUBJECT} (#41)`, 'request'],
    ['[1.0] Other words (GH-41) (#57)', 'request'],
    [`Backport PR #41 on branch 1.0.x (${SUBJECT})`, 'request'],
    ['Other words (backport #41)', 'request'],
    [SUBJECT, 'subject'],
    [`[stable/1.0] ${SUBJECT} (#57)`, 'subject'],
    [`[Backport release-1] ${SUBJECT}`, 'subject'],
    [`Backport of ${SUBJECT} into release/1.0`, 'subject'],
    [`BACKPORT: ${SUBJECT}`, 'subject'],
    ['Another part of the same issue (#41)', undefined],
    [`${SUBJECT}\n\n(cherry picked from commit ${'1'.repeat(40)})`, undefined],
  ];
  for (const [message, expected] of FORMS) {
    it(`${expected ? 'is known by' : 'is not seen in'} ${JSON.stringify(message)}`, async () => {
      const repo = Repo.classic();
      const oid = repo.commit(`${SUBJECT} (#41)\n\n${CHANGE_ID}`, ORIGINAL);
      repo.commitOn('maint', message.replace('ID', oid), ADAPTED);
      assert.equal(await how(repo, oid), expected);
    });
  }

  it('is known when a whole pull request was picked', async () => {
    const repo = Repo.classic();
    const fix = repo.commitOn('topic:master', SUBJECT, ORIGINAL);
    const message = `Merge pull request #41 from ann/topic\n\n${SUBJECT}`;
    repo.git('merge', '--no-ff', '-m', message, 'topic');
    repo.commitOn('maint', message, ADAPTED);
    assert.deepEqual([await how(repo, repo.oid('master')), await how(repo, fix)], ['request', 'subject']);
  });

  it('is not taken from a short subject, other files, or an earlier commit of that name', async () => {
    const repo = Repo.classic();
    const typo = repo.commit('Fix typo', { 'notes.txt': 'one\n' });
    repo.commitOn('maint', 'Fix typo', { 'notes.txt': 'two\n' });
    const elsewhere = repo.commit('Update the list of names', { 'extras.js': 'names\n' });
    repo.commitOn('maint', 'Update the list of names', { 'names.txt': 'names\n' });
    repo.commit(SUBJECT, ORIGINAL);
    repo.commitOn('maint', SUBJECT, ORIGINAL);
    const followUp = repo.commit(SUBJECT, { 'app.js': lines({ 5: 'round(total)', 15: 'round(tax)' }) });
    for (const oid of [typo, elsewhere, followUp]) assert.equal(await how(repo, oid), undefined, oid);
  });

  it('does not make a rebase drop the commit', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', SUBJECT, { 'app.js': lines({ 15: 'round(tax)' }) });
    repo.commit(SUBJECT, ORIGINAL);
    const { warnings } = await planUpdateTopic(await snapshot(repo), 'topic', 'master');
    assert.deepEqual(warnings, ['0 patches of 1 accepted in master.']);
  });
});

describe('a reverted copy', () => {
  it('is gone, until the revert is reverted', async () => {
    const repo = Repo.classic();
    const oid = repo.commit(SUBJECT, ORIGINAL);
    repo.on('maint').git('cherry-pick', '-x', oid);
    repo.git('revert', '--no-edit', 'HEAD');
    assert.equal(await how(repo, oid), undefined);
    repo.git('revert', '--no-edit', 'HEAD');
    assert.equal(await how(repo, oid), 'trailer');
  });

  it('is gone also when the revert names no id', async () => {
    const repo = Repo.classic();
    const oid = repo.commit(SUBJECT, ORIGINAL);
    repo.commitOn('maint', `[1.0] ${SUBJECT}`, ADAPTED);
    repo.commitOn('maint', `[1.0] Revert "${SUBJECT}" (#58)`, { 'app.js': lines() });
    assert.equal(await how(repo, oid), undefined);
  });
});

describe('reading many patches', () => {
  it('passes over one that is too large or whose file is missing, and keeps its paths', async () => {
    const repo = Repo.classic();
    const large = repo.commit('Large', { 'large.txt': lines({}, 5000) });
    const broken = repo.commit('Broken', { ':odd name': 'lost\n' });
    const fine = repo.commit('Fine', ORIGINAL);
    const blob = repo.oid('HEAD::odd name');
    rmSync(join(repo.path, '.git/objects', blob.slice(0, 2), blob.slice(2)));
    repo.write({ ':odd name': null });
    const { git } = await open(repo);
    const commits = (await readCommits(git, [fine], ['--max-count=3'])).reverse();
    const patches = await readPatches(git, commits, { files: 10, bytes: 10_000, fileBytes: 1 << 20 });
    assert.deepEqual(
      [large, broken, fine].map((oid) => [patches.get(oid).paths, patches.get(oid).files?.length]),
      [
        [['large.txt'], undefined],
        [[':odd name'], undefined],
        [['app.js'], 1],
      ],
    );
  });
});
