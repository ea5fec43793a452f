import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCommit } from '../../src/git/log';
import { planFeatureRelease } from '../../src/operations/releases/featureRelease';
import { planMaintenanceRelease } from '../../src/operations/releases/patchRelease';
import { suggestVersion } from '../../src/operations/releases/versions';
import { planRevertTopic } from '../../src/operations/revert';
import { contentsOf, heldTopics, planThrowaway } from '../../src/operations/throwaway/rebuild';
import { planMergeTopic } from '../../src/operations/topics/mergeTopic';
import { planStartTopic } from '../../src/operations/topics/startTopic';
import { locateCommit } from '../../src/placement/whereIsCommit';
import { findTopic } from '../../src/workflow/snapshot';
import { statusReport } from '../../src/workflow/topics/report';
import { assertContains } from '../support/assertions';
import { cli, perform, runner, snapshot, undo } from '../support/core';
import { DAY, lines, Repo, tempFolder } from '../support/repo';

const app = (changes) => ({ 'app.js': lines(changes) });

describe('throw-away integration', () => {
  it('names the topics that were skipped, and says each thing once', async () => {
    const repo = Repo.classic();
    for (const name of ['a', 'b', 'c']) repo.commitOn(`${name}:master`, name, { 'app.js': lines({ 5: name }) });
    await perform(repo, (s) => planThrowaway(s, 'seen', ['a', 'b', 'c']));
    cli(repo, ['skip']);
    const { out } = cli(repo, ['skip']);
    assert.match(out, /Done in part: Build seen on master\. Skipped: “Merge b into seen” and “Merge c into seen”\./);
    assert.equal(out.match(/Copies of the files/g).length, 1);
  });

  it('predicts clashes, and rebuilds in order with the earlier resolution', async () => {
    const repo = Repo.classic().branch('seen');
    repo.commitOn('b:master', 'B', app({ 5: 'b' }));
    repo.commitOn('a:master', 'A', app({ 5: 'a' }));
    repo.commitOn('c:master', 'C', app({ 15: 'c' }));
    repo.merge('b', 'seen');
    repo.on('seen').attempt('merge', 'a');
    repo.stage(app({ 5: 'both' })).git('commit', '--no-edit');
    repo.on('master').commit('Moved on');
    const before = repo.state();
    const s = await snapshot(repo);
    assert.deepEqual(heldTopics(s, 'seen', await contentsOf(s, 'seen')), ['b', 'a']);
    assert.equal((await planThrowaway(s, 'seen', ['b', 'a', 'c'])).warnings[0], 'b and a conflict in app.js.');
    assert.match((await planStartTopic(s, 'x', 'seen')).warnings[0], /throw-away/);
    await assert.rejects(planThrowaway(s, 'next', ['a']), /not a throw-away branch/);

    const { status, notes } = await perform(repo, () => planThrowaway(s, 'seen', ['b', 'a', 'c']));
    assert.equal(status, 'done');
    assert.match(notes[0], /earlier resolution was reused/);
    assert.deepEqual(repo.show('seen:app.js'), lines({ 5: 'both', 15: 'c' }));
    assertContains(repo, 'seen', 'master');
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  for (const [what, resolution] of [
    ['deleted', null],
    ['kept', 'changed\n'],
  ]) {
    it(`reuses the resolution of a file that one topic deletes and another changes, when it was ${what}`, async () => {
      const repo = Repo.classic();
      repo.commitOn('a:master', 'A', { 'notes.txt': 'changed\n', ...app({ 5: 'a' }) });
      repo.commitOn('b:master', 'B', { 'notes.txt': null, ...app({ 5: 'b' }) });
      const build = (s) => planThrowaway(s, 'seen', ['a', 'b']);
      await perform(repo, build);
      await (await runner(repo.stage({ 'notes.txt': resolution, ...app({ 5: 'both' }) }))).resume();
      repo.commitOn('a', 'More', { 'notes.txt': 'changed again\n', ...app({ 5: 'a', 15: 'more' }) });
      assert.equal((await perform(repo, build)).status, 'done');
      assert.deepEqual(repo.on('seen').state().files['notes.txt'], resolution ? 'changed again\n' : undefined);
      assert.equal(repo.read('app.js'), lines({ 5: 'both', 15: 'more' }));
    });
  }

  it('stops at a binary conflict, which no recorded resolution can cover', async () => {
    const repo = Repo.classic();
    for (const name of ['a', 'b']) repo.commitOn(`${name}:master`, name, { image: `\0${name}` });
    assert.equal((await perform(repo, (s) => planThrowaway(s, 'seen', ['a', 'b']))).stop.reason, 'conflict');
    await (await runner(repo)).abort();
    assert.equal(repo.git('branch', '--list', 'seen'), '');
  });
});

describe('reverting a topic', () => {
  it('takes every merge out, and a later merge brings all commits back', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'One', { one: '1' });
    repo.merge('topic', 'next');
    repo.commitOn('topic', 'Two', { two: '2' });
    repo.merge('topic', 'next');
    for (const file of ['three', 'four']) {
      await perform(repo, (s) => planRevertTopic(s, 'topic', 'next'));
      assert.deepEqual(
        [repo.git('diff', 'master', 'next'), findTopic(await snapshot(repo), 'topic').stage],
        ['', 'reverted'],
      );
      repo.commitOn('topic', file, { [file]: file });
      await perform(repo, (s) => planMergeTopic(s, 'topic', 'next'));
      assert.deepEqual(
        [repo.git('diff', 'topic', 'next'), findTopic(await snapshot(repo), 'topic').stage],
        ['', 'cooking'],
      );
    }
  });
});

describe('releases', () => {
  it('makes a feature release, keeps the old line and rebuilds next', async () => {
    const repo = Repo.classic();
    for (const name of ['done', 'cooking', 'failed']) {
      repo.commitOn(`${name}:master`, `Work on ${name}`);
      repo.merge(name, 'next');
    }
    repo.on('next').git('revert', '--no-edit', '-m1', 'HEAD');
    repo.on('master').merge('done');
    const oldMaint = repo.commitOn('maint', 'Fix');
    const folder = tempFolder();
    const release = (s) =>
      planFeatureRelease(s, {
        branch: 'master',
        tag: suggestVersion(s, s.integration[1], 'feature'),
        rebuildTesting: true,
        folder,
        shortLog: true,
        archive: true,
      });
    await assert.rejects(perform(repo, release), /master lacks 1 commit of maint/);
    repo.merge('maint');
    const before = repo.state();
    const { plan } = await perform(repo, release);
    assert.deepEqual(
      [repo.git('cat-file', '-t', 'v1.1'), repo.oid('v1.1^{}'), repo.oid('maint'), repo.oid('maint-1.0')],
      ['tag', repo.oid('master'), repo.oid('master'), oldMaint],
    );
    assert.equal(repo.git('log', '--first-parent', '--format=%s', 'master..next'), "Merge branch 'cooking' into next");
    assert.match(plan.announcement, /next has been rewound[^]*\n {2}cooking\n[^]*left out: failed/);
    const [log, archive] = readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
    assert.match(readFileSync(log, 'utf8'), /^Test \(3\):[^]*Work on done/);
    assert.match(execFileSync('tar', ['tzf', archive]).toString(), /-1\.1\/app\.js/);
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('rebuilds next with a topic that was fast-forwarded into it, and announces only what it merged', async () => {
    const repo = Repo.classic();
    repo.commitOn('first:master', 'First');
    repo.git('branch', '--force', 'next', 'first');
    repo.commitOn('clashing:master', 'Clash', app({ 5: 'topic' }));
    repo.merge('clashing', 'next');
    repo.commit('Move on', app({ 5: 'master' }));
    await perform(repo, (s) => planFeatureRelease(s, { branch: 'master', tag: 'v1.1', rebuildTesting: true }));
    const { plan } = await (await runner(repo)).skip();
    assertContains(repo, 'next', 'first');
    assert.match(plan.announcement, /merged again:\n\n {2}first\n\nThese were not merged again: clashing\.\n$/);
  });

  it('leaves the flow as it was, also after a cherry-pick to maint', async () => {
    const repo = Repo.classic();
    const fix = repo.commit('Fix', app({ 5: 'fixed' }));
    repo.on('maint').git('cherry-pick', '-x', fix);
    repo.on('master').merge('maint');
    await perform(repo, (s) => planFeatureRelease(s, { branch: 'master', tag: 'v1.1' }));
    assert.equal((await snapshot(repo)).flow, 'merge-up');
  });

  it('tags a maintenance release and merges it upwards, and changes nothing when signing fails', async () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Fix');
    const release = (s) =>
      planMaintenanceRelease(s, { branch: 'maint', tag: suggestVersion(s, s.integration[0], 'maintenance') });
    repo.git('config', 'gpg.program', 'false');
    repo.git('config', 'tag.forceSignAnnotated', 'true');
    await assert.rejects(perform(repo, release), /sign/);
    repo.git('config', 'tag.forceSignAnnotated', 'false');
    await perform(repo, release);
    assertContains(repo, 'next', 'v1.0.1');
  });

  for (const [older, main, tag, cut] of [
    ['8-1-stable', 'main', 'v8.2.0', '8-2-stable'],
    ['release/8.1', 'main', 'v8.2.0', 'release/8.2'],
    ['8.1', '8.2', 'v8.2.0', '8.3'],
  ]) {
    it(`cuts ${cut} after ${older} and ${main}`, async () => {
      const repo = Repo.init(main);
      repo.commit('Start');
      repo.git('tag', 'v8.1.0');
      repo.branch(older).commit('Feature');
      await perform(repo, (s) =>
        planFeatureRelease(s, { branch: main, tag: suggestVersion(s, s.integration[1], 'feature') }),
      );
      assert.equal(repo.oid(cut), repo.oid(`${tag}^{}`));
    });
  }
});

describe('where things stand', () => {
  it('reports topics by section, with marks and descriptions', async () => {
    const repo = Repo.classic();
    repo.commitOn('stalled:master', 'Old work');
    repo.clock += 60 * DAY;
    for (const name of ['new', 'cooking', 'done', 'failed']) repo.commitOn(`${name}:master`, `Start ${name}`);
    repo.merge('cooking', 'next');
    repo.commitOn('cooking', 'More');
    repo.merge('failed', 'next');
    repo.on('next').git('revert', '--no-edit', '-m1', 'HEAD');
    repo.on('master').merge('done');
    repo.git('config', 'branch.new.description', 'A new idea.');
    const report = await statusReport(await snapshot(repo));
    assert.deepEqual(report.match(/^\[\w+\]|^\* \w+/gm), [
      '[New]',
      '* new',
      '[Cooking]',
      '* cooking',
      '[Stalled]',
      '* stalled',
      '[Graduated]',
      '* done',
      '[Reverted]',
      '* failed',
    ]);
    assert.match(
      report,
      /A new idea\.[^]*1 of 2 in next\n {2}\. \w+ More\n {2}\+ \w+ Start cooking[^]*= \w+ Start done/,
    );
  });

  it('locates a commit, its cherry-pick and its first release', async () => {
    const repo = Repo.classic().branch('0.9', 'maint');
    const fix = repo.commit('Fix', app({ 5: 'fixed' }));
    repo.git('tag', 'v1.1');
    repo.on('maint').git('cherry-pick', '-x', fix);
    repo.git('tag', 'v1.0.1');
    const s = await snapshot(repo);
    const { locations, release } = await locateCommit(s, await readCommit(s.repository.git, fix));
    assert.deepEqual(
      [release, ...locations.map((p) => `${p.branch} ${p.state} ${p.release}`)],
      ['v1.1', '0.9 needs-pick undefined', 'maint copy v1.0.1', 'master has undefined', 'next needs-merge undefined'],
    );
  });
});
