import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Runner } from '../../src/operations/engine/runner';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { describePlan } from '../../src/operations/plan/preview';
import { changedRefs, planPush } from '../../src/operations/pushes/push';
import { listSaved, savedFile } from '../../src/uncommitted/saved';
import { assertContains, assertFile, assertLacks } from '../support/assertions';
import { conflicting, open, perform, runner, snapshot, undo, waiting } from '../support/core';
import { lines, Repo, tempFolder } from '../support/repo';

describe('the runner', () => {
  it('changes nothing for a preview', async () => {
    const repo = conflicting();
    const before = repo.state();
    assert.match(
      describePlan(await planMergeUp(await snapshot(repo))),
      /1\. Merge maint into master\n +\w{7} Maint’s way\n.*git switch master\n.*git merge maint\n.*will conflict: app\.js/,
    );
    assert.deepEqual(repo.state(), before);
  });

  it('leaves the current branch, the index and the files alone', async () => {
    const repo = waiting()
      .branch('topic')
      .on('topic')
      .stage({ 'app.js': 'staged' })
      .write({ 'app.js': 'edited', new: 'new' });
    const before = repo.state();
    await perform(repo, planMergeUp);
    assert.deepEqual({ ...repo.state(), refs: '' }, { ...before, refs: '' });
    assert.equal(repo.show('next:app.js'), lines({ 5: 'fixed' }));
    assert.equal(repo.git('log', '-1', '--format=%s', 'master'), "Merge branch 'maint'");
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('takes checked-out branches along with their edits, also in another worktree', async () => {
    const repo = waiting().write({ 'app.js': lines({ 15: 'mine' }) });
    const other = repo.worktree('next');
    await perform(repo, planMergeUp);
    assert.deepEqual([repo.read('app.js'), repo.git('status', '-s')], [lines({ 5: 'fixed', 15: 'mine' }), ' M app.js']);
    assert.deepEqual([other.read('app.js'), other.git('status', '-s')], [lines({ 5: 'fixed' }), '']);
  });

  for (const [obstacle, prepare, pattern] of [
    [
      'an edit to the same line',
      (repo) => repo.write({ 'app.js': lines({ 5: 'mine' }) }),
      /Uncommitted changes to app\.js/,
    ],
    [
      'an untracked file',
      (repo) => repo.commitOn('maint', 'New', { new: 'theirs' }) && repo.write({ new: 'mine' }),
      /Untracked files/,
    ],
    ['a held index.lock', (repo) => repo.write({ '.git/index.lock': '' }), /index\.lock/],
    [
      'a failing signer',
      (repo) => ['commit.gpgSign=true', 'gpg.program=false'].forEach((c) => repo.git('config', ...c.split('='))),
      /refused/,
    ],
    [
      'a journal that cannot be written',
      (repo) => repo.write({ '.git/branchwise/journal': '' }),
      /journal cannot be written/,
    ],
  ] as const) {
    it(`stops at ${obstacle} with nothing changed`, async () => {
      const repo = waiting();
      prepare(repo);
      const before = repo.state();
      await assert.rejects(perform(repo, planMergeUp), pattern);
      assert.deepEqual(repo.state(), before);
      assert.equal((await runner(repo)).journal.open(), undefined);
    });
  }

  it('runs hooks on the right branch, shows a refusal, and continues after it', async () => {
    const repo = waiting();
    repo.commitOn('next', 'Cooking');
    repo.git('config', 'core.hooksPath', 'untracked-hooks');
    mkdirSync(join(repo.path, 'untracked-hooks'));
    const hook = join(repo.path, 'untracked-hooks/pre-merge-commit');
    writeFileSync(hook, '#!/bin/sh\ntest $(git branch --show-current) != next || { echo next is frozen; exit 1; }\n', {
      mode: 0o755,
    });
    const { stop, next } = await perform(repo, planMergeUp);
    assert.equal(stop.reason, 'failed');
    assert.equal(next, 1);
    assert.match(stop.output, /next is frozen/);
    rmSync(hook);
    assert.equal((await (await runner(repo)).resume()).status, 'done');
    assertContains(repo, 'next', 'maint');
  });

  it('respects merge drivers, message settings and signing, and never squashes', async () => {
    const repo = conflicting();
    repo.commit('Attributes', { '.gitattributes': 'app.js merge=keep\n' });
    const signer = join(repo.path, '.git/sign');
    writeFileSync(
      signer,
      '#!/bin/sh\ncat >/dev/null\nprintf "\\n[GNUPG:] SIG_CREATED x\\n" >&2\necho "-----BEGIN PGP SIGNATURE-----"\n',
      { mode: 0o755 },
    );
    const settings = {
      'merge.keep.driver': 'true',
      'merge.log': 'true',
      'commit.gpgSign': 'true',
      'gpg.program': signer,
      'branch.master.mergeOptions': '--squash',
    };
    for (const entry of Object.entries(settings)) repo.git('config', ...entry);
    await perform(repo, planMergeUp);
    assert.match(
      repo.git('cat-file', 'commit', 'master'),
      /parent .*\nparent [^]*gpgsig [^]*\* maint:\n {2}Maint’s way/,
    );
  });

  it('works in a submodule and with a separate git directory', async () => {
    const parent = Repo.init();
    parent.git('-c', 'protocol.file.allow=always', 'submodule', 'add', conflicting().path, 'sub');
    const separate = conflicting();
    separate.git('init', '-q', `--separate-git-dir=${join(tempFolder(), 'git')}`);
    for (const repo of [new Repo(join(parent.path, 'sub')), separate]) {
      assert.deepEqual([(await perform(repo, planMergeUp)).stop.reason, repo.current], ['conflict', 'master']);
      repo.stage({ 'app.js': 'resolved' });
      await (await runner(repo)).resume();
      await undo(repo);
      assert.deepEqual([repo.read('app.js'), repo.git('status', '-s')], [lines({ 5: 'master' }), '']);
    }
  });

  it('refuses when a ref moved after the preview', async () => {
    const repo = waiting();
    const plan = await planMergeUp(await snapshot(repo));
    repo.commitOn('next', 'Meanwhile');
    await assert.rejects((await runner(repo)).start(plan), /next has moved since the preview/);
    assertLacks(repo, 'master', 'maint');
  });

  it('lets only one of two windows run', async () => {
    const repo = waiting();
    const plan = await planMergeUp(await snapshot(repo));
    const windows = [await runner(repo), await runner(repo)];
    const results = await Promise.allSettled(windows.map((window) => window.start(plan)));
    assert.deepEqual(
      results.map((result) => (result.status === 'rejected' ? result.reason.kind : 'ran')),
      ['ran', 'busy'],
    );
  });

  it('can be cancelled between steps, and then aborted', async () => {
    const repo = waiting();
    const before = repo.state();
    const cancel = new AbortController();
    const entry = await perform(repo, planMergeUp, {
      signal: cancel.signal,
      onStep: (_, index) => index && cancel.abort(),
    });
    assert.equal(entry.stop.reason, 'paused');
    assertContains(repo, 'master', 'maint');
    assertLacks(repo, 'next', 'maint');
    await (await runner(repo)).abort();
    assert.deepEqual(repo.state(), before);
  });

  it('brings the user to a conflict, stashes on request, and ends where they started', async () => {
    const repo = conflicting()
      .branch('topic')
      .on('topic')
      .stage({ 'notes.txt': 'staged' })
      .write({ 'notes.txt': 'edited' });
    const before = repo.state();
    assert.equal((await perform(repo, planMergeUp)).stop.reason, 'needs-room');
    assert.deepEqual(repo.state(), before);
    assert.deepEqual(
      [(await (await runner(repo)).resume({ resolveIn: 'own' })).stop.reason, repo.current],
      ['conflict', 'master'],
    );
    assert.equal((await (await runner(repo)).resume()).stop.reason, 'conflict');
    repo.stage({ 'app.js': 'resolved' });
    assert.equal((await (await runner(repo)).resume()).status, 'done');
    assert.deepEqual({ ...repo.state(), refs: '' }, { ...before, refs: '' });
    assert.deepEqual(
      [repo.show('next:app.js'), repo.git('log', '-1', '--format=%B', 'master')],
      ['resolved', "Merge branch 'maint'"],
    );
  });

  it('resolves in a separate worktree, and counts a commit made by hand', async () => {
    const repo = conflicting().write({ 'notes.txt': 'edited' });
    const entry = await perform(repo, planMergeUp, { resolveIn: 'separate' });
    assert.equal(repo.git('status', '-s'), ' M notes.txt');
    assert.ok(!(await (await runner(repo)).finishedByHand(entry)), 'it counts as finished before the commit');
    const site = new Repo(entry.checkout.path);
    site.commit('By hand', { 'app.js': 'resolved' });
    assert.ok(await (await runner(repo)).finishedByHand(entry), 'the commit was not noticed');
    assert.equal((await (await runner(site)).resume()).status, 'done');
    assert.deepEqual(
      [repo.read('app.js'), repo.git('status', '-s'), repo.state().worktrees, repo.show('next:app.js')],
      ['resolved', ' M notes.txt', 1, 'resolved'],
    );
  });

  it('saves a half-made resolution on abort, and can skip a step', async () => {
    const repo = conflicting();
    const before = repo.state();
    await perform(repo, planMergeUp);
    repo.write({ 'app.js': 'half done' });
    await (await runner(repo)).abort();
    assert.deepEqual(repo.state(), before);
    assert.equal(readFileSync(savedFile((await listSaved(join(repo.path, '.git')))[0], 'app.js'), 'utf8'), 'half done');
    await perform(repo, planMergeUp);
    assert.deepEqual((await (await runner(repo)).skip()).skipped, [0]);
    assertLacks(repo, 'master', 'maint');
    assertContains(repo, 'next', 'master');
  });

  it('creates and fast-forwards local branches, pushes only when asked, and warns on undo', async () => {
    const origin = waiting().clone('--bare');
    const repo = origin.clone();
    const colleague = origin.clone();
    colleague.commit('Theirs');
    colleague.git('push');
    repo.git('fetch');
    const remoteBefore = origin.git('show-ref');
    const entry = await perform(repo, planMergeUp);
    assert.match(entry.plan.warnings[0], /master is 1 commit behind origin\/master/);
    assert.deepEqual(
      [repo.git('config', 'branch.next.merge'), origin.git('show-ref')],
      ['refs/heads/next', remoteBefore],
    );
    await perform(repo, (s) => planPush(s, changedRefs(entry)));
    assertContains(origin, 'next', 'maint');
    assert.match((await undo(repo)).plan.warnings[0], /has been pushed \(next and master\)/);
    assert.equal(repo.git('branch', '--list', 'next'), '');
    assert.ok(!repo.attempt('config', 'branch.next.merge'), 'next still has an upstream');
  });

  it('explains a rejected push, and pushes nothing of it', async () => {
    const origin = waiting().clone('--bare');
    const [repo, colleague] = [origin.clone(), origin.clone()];
    const entry = await perform(repo, planMergeUp);
    colleague.commit('Theirs');
    colleague.git('push');
    await assert.rejects(
      perform(repo, (s) => planPush(s, changedRefs(entry))),
      /origin has commits on master that you do not have\./,
    );
    assertLacks(origin, 'next', 'maint');
  });

  it('refuses to undo once a ref has moved', async () => {
    const repo = waiting();
    await perform(repo, planMergeUp);
    repo.commit('Later');
    await assert.rejects(undo(repo), /master has moved since/);
  });

  it('sets a damaged journal aside with a message', async () => {
    const repo = waiting().write({ '.git/branchwise/journal/1-a.json': '{"version": 1, "pl' });
    const messages = [];
    await new Runner(await open(repo), (message) => messages.push(message)).start(
      await planMergeUp(await snapshot(repo)),
    );
    assert.match(messages.join(), /damaged journal file was set aside/);
    assertFile(repo, '.git/branchwise/journal/1-a.json.damaged');
  });

  it('copes with a tag named like the branch, a name like an option, and SHA-256', async () => {
    const repo = Repo.classic('--object-format=sha256');
    const fix = repo.commitOn('maint', 'Fix');
    repo.git('tag', 'maint', 'v1.0^{}');
    repo.git('update-ref', 'refs/heads/--abort', 'next');
    const branches = ['maint', 'master', '--abort', 'next'].map((name) => ({ name }));
    await (await runner(repo)).start(await planMergeUp(await snapshot(repo, { branches })));
    assertContains(repo, 'next', fix);
    assert.equal(repo.git('log', '-1', '--format=%s', 'master'), "Merge branch 'maint'");
  });
});
