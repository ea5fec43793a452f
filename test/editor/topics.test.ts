import assert from 'node:assert/strict';
import { assertContains, assertLacks } from '../support/assertions';
import { plain, released, serve } from '../support/releases';
import { lines, Repo } from '../support/repo';
import { accepts, converse, pick, runs, scenario, ticks, types, undoes } from './scenario';
import { activeText, closeAll, openInEditor } from './support';

function withTopic() {
  const repo = Repo.classic();
  repo.commitOn('topic:master', 'Work', { 'app.js': lines({ 5: 'work' }) });
  return repo;
}

describe('topics', () => {
  afterEach(closeAll);

  scenario('startTopic', 'starts a fix from the oldest branch', async () => {
    const repo = Repo.classic();
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'startTopic',
      {},
      pick('What is the topic for?', 'A fix'),
      accepts('Which is the oldest branch with the fault?', 'maint'),
      types('Start a topic from maint', 'fix/crash', 'fix/'),
      runs('Start fix/crash from maint', ['Create fix/crash from maint', 'Switch to fix/crash']),
    );
    assert.equal(repo.current, 'fix/crash');
    assert.equal(repo.oid('HEAD'), repo.oid('maint'));
    await undoes(repo, before);
  });

  scenario('startTopic', 'asks only for the name where there is one branch, as the sidebar explains', async () => {
    const repo = Repo.init('main');
    repo.commit('Start');
    const { app } = await openInEditor(repo);
    assert.match(app.trees.get('branches').view.message, /^This repository has one long-lived branch/);
    await converse('startTopic', {}, types('Start a topic from main', 'search', ''), runs('Start search from main'));
    assert.equal(repo.current, 'search');
  });

  scenario('mergeTopic', 'suggests the testing branch', async () => {
    const repo = withTopic();
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'mergeTopic',
      {},
      pick('Merge which topic?', 'topic'),
      accepts('Merge topic into which branch?', 'next'),
      runs('Merge topic into next'),
    );
    assertContains(repo, 'next', 'topic');
    await undoes(repo, before);
  });

  scenario('mergeTopic', 'offers a cherry-pick where the merge would drag newer history along', async () => {
    const repo = withTopic();
    await openInEditor(repo);
    await converse(
      'mergeTopic',
      { branch: 'topic', into: 'maint' },
      pick('This merge would drag newer history into maint', 'Cherry-pick its 1 commit'),
      runs(/^Backport \w+ to maint$/),
    );
    assert.equal(repo.show('maint:app.js'), lines({ 5: 'work' }));
    assertLacks(repo, 'maint', 'master');
  });

  scenario('moveTopic', 'rebases a topic onto the next older branch', async () => {
    const repo = withTopic();
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'moveTopic',
      {},
      pick('Move which topic?', 'topic'),
      accepts('Move topic onto which branch?', 'maint'),
      runs('Move topic onto maint', ['Rebase topic onto maint']),
    );
    assert.equal(repo.oid('topic^'), repo.oid('maint'));
    await undoes(repo, before);
  });

  scenario('updateTopic', 'rebases a topic on the tip of its base', async () => {
    const repo = withTopic();
    repo.commit('More');
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'updateTopic',
      {},
      pick('Rebase which topic?', 'topic'),
      accepts('Rebase topic on which branch?', 'master'),
      runs('Rebase topic on master'),
    );
    assert.equal(repo.oid('topic^'), repo.oid('master'));
    await undoes(repo, before);
  });

  scenario('deleteGraduated', 'ticks only what is merged', async () => {
    const repo = withTopic().branch('unused');
    repo.commitOn('open:master', 'Unfinished');
    repo.merge('topic');
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'deleteGraduated',
      {},
      accepts('Delete which topics?', 'topic'),
      runs('Delete 1 graduated topic', ['Delete topic, merged into master']),
    );
    assert.equal(repo.git('branch', '--format=%(refname:short)'), 'maint\nmaster\nnext\nopen\nunused');
    await undoes(repo, before);
  });

  scenario('revertTopic', 'takes a topic out of the testing branch', async () => {
    const repo = withTopic();
    repo.merge('topic', 'next');
    await openInEditor(repo);
    const before = repo.state();
    await converse('revertTopic', {}, pick('Revert which topic?', 'topic'), runs('Revert topic out of next'));
    assert.equal(repo.show('next:app.js'), lines());
    await undoes(repo, before);
  });

  scenario('buildThrowaway', 'builds seen from the ticked topics', async () => {
    const repo = withTopic();
    repo.commitOn('other:master', 'Other work');
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'buildThrowaway',
      {},
      types('Throw-away integration', 'seen', 'seen'),
      ticks('Which topics should seen hold, on top of master?', 'topic'),
      runs('Build seen on master', ['Create seen from master', 'Merge topic into seen']),
    );
    assertContains(repo, 'seen', 'topic');
    assertLacks(repo, 'seen', 'other');
    await undoes(repo, before);
  });

  scenario('showReport', 'lists each topic under its state', async () => {
    await openInEditor(withTopic());
    await converse('showReport', {});
    assert.match(activeText(), /\[New\] 1 topic\n\n\* topic .* 1 commit on master, not merged/);
  });

  scenario('release', 'lists what is missing, and keeps a release tool for the next time', async () => {
    const repo = released(plain).on('main');
    repo.commit('Handle an empty cart\n\nBackport-to: 1.x');
    const origin = serve(repo);
    await openInEditor(repo);
    const before = repo.state();
    const pushing = 'Release v1.0.3 from 1.x, and push it';
    await converse(
      'release',
      { branch: '1.x' },
      pick('Is 1.x ready?', 'Release it as it is'),
      types('Release from 1.x', 'v1.0.3', 'v1.0.3'),
      pick(pushing, 'More…'),
      pick('More for v1.0.3', 'Use a release tool of your own…'),
      types('Your release tool', 'echo {version}-mine >VERSION'),
      pick(pushing, 'Do not push yet'),
      runs('Release v1.0.3 from 1.x', ['Run “echo 1.0.3-mine >VERSION” on 1.x', 'Tag 1.x as v1.0.3, lightweight']),
    );
    assert.deepEqual(
      [repo.show('v1.0.3:VERSION'), origin.git('tag', '-l', 'v1.0.3'), repo.git('config', 'branchwise.releaseCommand')],
      ['1.0.3-mine\n', '', 'echo {version}-mine >VERSION'],
    );
    await undoes(repo, before);
  });

  scenario('release', 'suggests the next version, tags it, and moves maint up', async () => {
    const repo = Repo.classic();
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'release',
      {},
      pick('Release', 'Feature release from master'),
      types('Release from master', 'v1.1', 'v1.1'),
      runs('Release v1.1 from master', [
        'Tag master as v1.1',
        'Create maint-1.0 from maint',
        'Fast-forward maint to v1.1',
      ]),
    );
    assert.equal(repo.oid('v1.1^{commit}'), repo.oid('maint'));
    await undoes(repo, before);
  });
});
