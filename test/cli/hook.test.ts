import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertNoFile } from '../support/assertions';
import { cli, CLI } from '../support/core';
import { installHusky } from '../support/husky';
import { lines, Repo, tempFolder } from '../support/repo';

const fixed = { 'app.js': lines({ 5: 'fixed' }) };
const commit = (repo, ...args) =>
  spawnSync('git', ['commit', '-m', 'Fix the crash', ...args], { cwd: repo.path, encoding: 'utf8' });

describe('the commit hook', () => {
  it('warns for commit, commit -a and commit PATH, and judges only what is committed', () => {
    const repo = Repo.classic();
    cli(repo, ['hook', 'install']);
    const extra = { 'extras.js': lines({ 2: 'x' }, 20, 'extra') };
    for (const [prepare, args, warns] of [
      [() => repo.stage(fixed), [], true],
      [() => repo.write(fixed), ['-a'], true],
      [() => repo.write(fixed).stage(extra), ['app.js'], true],
      [() => repo.stage(fixed).write(extra), ['extras.js'], false],
      [() => repo.write(fixed), ['--amend'], false],
    ] as const) {
      prepare();
      const { status, stderr } = commit(repo, ...args);
      assert.deepEqual([args, status, /belongs on maint/.test(stderr)], [args, 0, warns]);
      repo.git('reset', '--hard', 'next');
    }
  });

  it('blocks only by choice, also in a linked worktree, and never because it is broken', () => {
    const repo = Repo.classic();
    cli(repo, ['hook', 'install', '--block']);
    assert.equal(commit(repo.worktree('next').write(fixed), '-a').status, 1);
    assert.equal(commit(repo.stage(fixed)).status, 1);
    repo.write({ '.git/branchwise/hook/cli.cjs': 'throw new Error("broken")' });
    assert.equal(commit(repo).status, 0);
  });

  for (const [kind, script] of [
    ['shell', '#!/bin/sh\necho "mine ran" >&2\nexit 0\n'],
    ['Perl', '#!/usr/bin/env perl\nprint STDERR "mine ran\\n";\n'],
  ]) {
    it(`keeps an existing ${kind} hook under core.hooksPath, and gives it back`, () => {
      const repo = Repo.classic().write({ 'my hooks/.keep': '' });
      repo.git('config', 'core.hooksPath', 'my hooks');
      writeFileSync(join(repo.path, 'my hooks/commit-msg'), script, { mode: 0o755 });
      for (let i = 0; i < 2; i++) assert.equal(cli(repo, ['hook', 'install']).code, 0);
      assert.deepEqual(commit(repo.stage(fixed)).stderr.match(/belongs on maint|mine ran/g), [
        'belongs on maint',
        'mine ran',
      ]);
      cli(repo, ['hook', 'uninstall']);
      assert.equal(repo.read('my hooks/commit-msg'), script);
    });
  }

  for (const script of [undefined, 'echo "mine ran" >&2\n']) {
    it(`survives husky writing its folder again, ${script ? 'beside the project’s script' : 'on its own'}`, () => {
      const repo = installHusky(Repo.classic().write(script ? { '.husky/commit-msg': script } : {}));
      assert.match(cli(repo, ['hook', 'install']).out, /Installed in .*\.husky\/commit-msg\./);
      const said = commit(installHusky(repo).stage(fixed)).stderr.match(/belongs on maint|mine ran/g);
      assert.deepEqual(said, ['belongs on maint', ...(script ? ['mine ran'] : [])]);
      cli(repo, ['hook', 'uninstall']);
      assert.equal(repo.has('.husky/commit-msg') ? repo.read('.husky/commit-msg') : undefined, script);
    });
  }

  it('says that a manager will overwrite it, and when one has', () => {
    const repo = Repo.classic().hook('commit-msg', 'call_lefthook() { :; } # lefthook');
    assert.match(cli(repo, ['hook', 'install']).out, /lefthook will overwrite this file/);
    assert.doesNotMatch(cli(repo, ['status']).out, /hook/);
    assert.match(cli(repo.hook('commit-msg', 'true'), ['status']).out, /commit hook has been overwritten/);
  });

  it('outlives the program that installed it, in a folder named like a shell command', () => {
    const path = join(tempFolder(), "it's $(touch pwned) `x`");
    renameSync(Repo.classic().write({ 'package.json': '{"type": "module"}' }).path, path);
    const repo = new Repo(path);
    const oldVersion = join(tempFolder(), 'cli.js');
    copyFileSync(CLI, oldVersion);
    execFileSync(process.execPath, [oldVersion, 'hook', 'install'], { cwd: path });
    rmSync(oldVersion);
    assert.match(commit(repo.stage(fixed)).stderr, /belongs on maint/);
    assertNoFile(repo, 'pwned');
  });
});
