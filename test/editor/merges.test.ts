import assert from 'node:assert/strict';
import { assertContains, assertNoFile } from '../support/assertions';
import { Backporting } from '../support/backports';
import { waiting } from '../support/core';
import { teamClone } from '../support/forks';
import { lines } from '../support/repo';
import { accepts, converse, escapes, pastes, pick, runs, scenario, ticks, types, undoes } from './scenario';
import { closeAll, eventually, labels, nodes, openInEditor, tabLabels } from './support';

const UPWARDS = 'Merge maint upwards into master and next';

describe('merging upwards', () => {
  afterEach(closeAll);

  scenario('mergeUp', 'asks how far, and brings a fix to every newer branch', async () => {
    const repo = waiting();
    await openInEditor(repo);
    const before = repo.state();
    const told = await converse(
      'mergeUp',
      {},
      accepts('Merge Upwards', 'All the way'),
      runs(UPWARDS, ['Merge maint into master', 'Merge master into next']),
    );
    assert.deepEqual(told, [`Done: ${UPWARDS}.`]);
    assertContains(repo, 'next', 'maint');
    await undoes(repo, before);
  });

  scenario('mergeUp', 'takes another message for each merge', async () => {
    const repo = waiting();
    await openInEditor(repo);
    const title = 'Merge maint upwards into master';
    await converse(
      'mergeUp',
      { branch: 'maint', into: 'master' },
      pick(title, /^Check each merge/),
      pick('For each merge', 'Edit each message'),
      types('Merge maint into master', 'Take the fixes', "Merge branch 'maint' into master"),
      runs(title),
    );
    assert.equal(repo.git('log', '-1', '--format=%s', 'master'), 'Take the fixes');
  });

  scenario('mergeUp', 'keeps the message and the check while other options are changed', async () => {
    const { repo } = teamClone(waiting());
    const { opened } = await openInEditor(repo);
    const [direct, request] = [/^Merge maint upwards into master$/, /^Ask for maint/];
    await converse(
      'mergeUp',
      { branch: 'maint', into: 'master' },
      pick(direct, /^Check each merge/),
      pick('For each merge', 'Pause after each merge'),
      pick(direct, /^Check each merge/),
      pick('For each merge', 'Edit each message'),
      types(/^Merge .*maint into master/, 'Take the fixes'),
      pick(direct, 'Open a pull request instead'),
      pick(request, 'Change master directly instead'),
      runs(direct),
    );
    assert.equal(repo.git('log', '-1', '--format=%s', 'master'), 'Take the fixes');
    assert.equal(opened.runner.journal.open().stop.reason, 'check');
  });

  scenario('mergeUp', 'changes nothing when the preview is cancelled', async () => {
    const repo = waiting();
    const { opened } = await openInEditor(repo);
    const before = repo.state();
    await converse('mergeUp', { branch: 'maint' }, escapes(UPWARDS));
    assert.deepEqual(repo.state(), before);
    assert.deepEqual(opened.runner.journal.entries(), []);
  });

  scenario('recordAsMerged', 'leaves a version bump behind', async () => {
    const repo = waiting();
    repo.commitOn('maint', 'Bump the version', { VERSION: '1.0.1\n' });
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'recordAsMerged',
      { branch: 'maint' },
      ticks('Whose changes should stay behind?', 'Bump the version'),
      runs(UPWARDS),
    );
    assertContains(repo, 'master', 'maint');
    assertNoFile(repo, 'VERSION');
    assert.equal(repo.read('app.js'), lines({ 5: 'fixed' }));
    await undoes(repo, before);
  });

  scenario('undo', 'shows what it takes back, and marks the operation in the journal', async () => {
    const repo = waiting();
    const { app } = await openInEditor(repo);
    const before = repo.state();
    await converse('mergeUp', { branch: 'maint' }, runs(UPWARDS));
    const [entry] = await nodes(app, 'journal');
    await converse('undo', entry, runs(`Undo “${UPWARDS}”`, [/^Move next back to/, /^Move master back to/]));
    assert.deepEqual(repo.state(), before);
    assert.match((await nodes(app, 'journal')).find(({ id }) => id === entry.id).description, /^undone/);
  });
});

describe('backporting', () => {
  afterEach(closeAll);

  function withFix() {
    const project = new Backporting();
    return { repo: project.repo, fix: project.edit('Fix the crash on start', 5) };
  }

  scenario('pickDown', 'asks for the commit, suggests the branches, and can sign off', async () => {
    const { repo, fix } = withFix();
    await openInEditor(repo);
    const before = repo.state();
    const title = `Backport ${fix.slice(0, 7)} to 2.0 and 1.0`;
    await converse(
      'pickDown',
      {},
      ticks('Backport which commits?', 'Fix the crash on start'),
      accepts('Backport to which branches?', '2.0', '1.0'),
      pick(title, 'Add my Signed-off-by line'),
      runs(title),
    );
    for (const branch of ['1.0', '2.0'])
      assert.match(
        repo.git('log', '-1', '--format=%b', branch),
        new RegExp(`picked from commit ${fix}\\)\nSigned-off-by: Test`),
      );
    await undoes(repo, before);
  });

  scenario('pickDown', 'asks once about a likeness, and can still pick what was left out', async () => {
    const project = new Backporting();
    const { repo } = project;
    const fixes = [project.edit('Fix the crash on start', 5), project.edit('Fix the total of the cart', 15)];
    project.edit('Fix the crash on start', 5, { on: '2.0', text: 'adapted' });
    await openInEditor(repo);
    const title = 'Backport 2 commits to 2.0';
    await converse(
      'pickDown',
      { commit: `${fixes[0]}~..${fixes[1]}`, into: '2.0' },
      pick('Does 2.0 have “Fix the crash on start” already?', 'Yes, leave it out'),
      pick(title, 'Also pick what is left out'),
      pick(title, 'Leave out what is already there'),
      runs(title, [`Cherry-pick ${fixes[1].slice(0, 7)} “Fix the total of the cart” onto 2.0`]),
    );
    assert.equal(repo.show('2.0:app.js'), lines({ 5: 'adapted', 15: 'const fixed15 = 0;' }, 60));
  });

  scenario(
    'pickDown',
    'finds a pasted hash, adds what it needs, and keeps the check through the other options',
    async () => {
      const project = new Backporting();
      const { repo } = project;
      repo.commit('Add a helper', { 'range.js': 'export function clampToRange() {}\n' });
      const fix = repo.commitOn('topic:main', 'Fix a crash', { 'app.js': lines({ 5: 'clampToRange(5);' }, 60) });
      const { app, opened } = await openInEditor(repo);
      const [alone, both] = [`Backport ${fix.slice(0, 7)} to 2.0`, 'Backport 2 commits to 2.0'];
      await converse(
        'pickDown',
        { into: '2.0' },
        pastes('Backport which commits?', fix, 'Fix a crash'),
        pick(alone, 'Check each branch…'),
        pick('For each branch', 'Pause after each branch'),
        pick(alone, 'Add the earlier commit that this needs'),
        runs(both, [/“Add a helper” onto 2.0$/, /“Fix a crash” onto 2.0$/, 'Pause on 2.0']),
      );
      repo.write({ 'range.js': 'amended\n' });
      const [amend] = (await nodes(app, 'operation')).filter(({ label }) => label.startsWith('Amend'));
      await converse('continue', app.trees.get('operation').getTreeItem(amend).command.arguments);
      assert.deepEqual([repo.show('2.0:range.js'), opened.runner.journal.open()], ['amended\n', undefined]);
      assert.equal(repo.git('log', '--format=%s', 'main..2.0'), 'Fix a crash\nAdd a helper');
    },
  );

  scenario('pickDown', 'finds a request by its number, and can switch its form', async () => {
    const project = new Backporting();
    project.request(7, 'Fix two values', 5, 15);
    await openInEditor(project.repo);
    const title = 'Backport #7 to 2.0';
    await converse(
      'pickDown',
      { into: '2.0' },
      pastes('Backport which commits?', '#7', 'Fix two values'),
      pick(title, 'Pick merged requests in another form…'),
      pick('How should a merged pull request be picked?', 'Squashed into one commit'),
      runs(title, ['Cherry-pick #7 “Fix two values” onto 2.0']),
    );
    assert.equal(project.repo.git('log', '--format=%s', 'main..2.0'), 'Fix two values (#7)');
  });

  scenario('showBackports', 'opens one board, however often it is asked', async () => {
    const { opened } = await openInEditor(withFix().repo);
    await converse('showBackports', {});
    await converse('showBackports', { branch: '1.0' });
    await eventually(() => assert.deepEqual(tabLabels(), [`Backports: ${opened.name}`]));
  });

  scenario('declineBackport', 'takes a change off one branch’s list', async () => {
    const { repo, fix } = withFix();
    const { app } = await openInEditor(repo);
    const needed = (branch) => labels(app, 'branches', branch, 'Backports needed');
    await eventually(async () => assert.deepEqual(await needed('1.0'), ['Open the board', 'Fix the crash on start']));
    await converse('declineBackport', (await nodes(app, 'branches', '1.0', 'Backports needed'))[1]);
    assert.equal(repo.git('config', 'branchwise.declined'), `${fix} 1.0`);
    await eventually(async () => assert.deepEqual(await needed('1.0'), ['Open the board', 'None']));
    assert.deepEqual(await needed('2.0'), ['Open the board', 'Fix the crash on start']);
  });
});
