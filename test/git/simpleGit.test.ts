// One test for each workaround in src/git/simpleGit.ts, so that an update of simple-git cannot break one silently.
import assert from 'node:assert/strict';
import { createHook } from 'node:async_hooks';
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FATAL, spawnGit } from '../../src/git/simpleGit';
import { ROOT } from '../support/core';
import { Repo, tempFolder } from '../support/repo';

const spawnIn = (repo, args, more: Record<string, unknown> = {}) =>
  spawnGit({
    binary: 'git',
    cwd: repo.path,
    args,
    config: [],
    ...more,
    env: { ...process.env, ...(more.env as object) },
  });

const alias = (script) => ['-c', `alias.it=!${script}`, 'it'];

describe('simple-git, as Branchwise starts it', () => {
  let repo;
  const bytes = Buffer.from(Array.from({ length: 4_000_000 }, (_, i) => i % 251));
  before(() => {
    repo = Repo.init();
    repo.commit('Start', { big: bytes });
  });

  it('gives the exit code of a command that fails without a word', async () => {
    assert.equal((await spawnIn(repo, ['rev-parse', '--verify', '--quiet', 'missing'])).code, 1);
  });

  it('resolves with the complaint of a command that fails with one', async () => {
    const { code, stderr } = await spawnIn(repo, ['cat-file', 'blob', 'missing']);
    assert.equal(code, FATAL);
    assert.match(stderr, /missing/);
  });

  it('counts a git that was killed as failed', async function () {
    if (process.platform === 'win32') this.skip();
    assert.equal((await spawnIn(repo, alias('kill -9 $PPID'))).code, FATAL);
  });

  it('gives a negative code when there is no such program', async () => {
    const { code } = await spawnIn(repo, ['version'], { binary: 'no-such-git' });
    assert.ok(code < 0, `the code is ${code}`);
  });

  it('keeps every byte of binary output', async () => {
    const { stdout } = await spawnIn(repo, ['cat-file', 'blob', 'HEAD:big']);
    assert.ok(stdout.equals(bytes), `${stdout.length} bytes came, and they differ`);
  });

  it('waits for output that comes after git has exited', async () => {
    assert.equal((await spawnIn(repo, alias('(sleep 1; echo late) &'))).stdout.toString(), 'late\n');
  });

  it('closes standard input when the input is empty or missing', async () => {
    for (const input of ['', undefined]) {
      const { stdout } = await spawnIn(repo, ['hash-object', '--stdin'], { input });
      assert.equal(stdout.toString().trim(), repo.feed('', 'hash-object', '--stdin'));
    }
  });

  it('passes on guarded variables', async () => {
    const env = { GIT_AUTHOR_NAME: 'Ann', EDITOR: 'ed', SSH_ASKPASS: 'ask' };
    const { stdout } = await spawnIn(repo, alias('echo $GIT_AUTHOR_NAME $EDITOR $SSH_ASKPASS'), { env });
    assert.equal(stdout.toString(), 'Ann ed ask\n');
  });

  const GUARDED_SETTING = {
    'as an option': { args: ['-c', 'core.hooksPath=here'] },
    'as configuration': { config: ['core.hooksPath=here'] },
    'by GIT_CONFIG_COUNT': {
      env: { GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'core.hooksPath', GIT_CONFIG_VALUE_0: 'here' },
    },
    'by GIT_CONFIG_PARAMETERS': { env: { GIT_CONFIG_PARAMETERS: "'core.hooksPath'='here'" } },
  };
  for (const [how, { args = [], ...more }] of Object.entries<{ args?: string[] }>(GUARDED_SETTING as object)) {
    it(`passes on a guarded setting that is given ${how}`, async () => {
      assert.equal(
        (await spawnIn(repo, [...args, 'config', '--list'], more)).stdout.toString().match(/hookspath=(.*)/)?.[1],
        'here',
      );
    });
  }

  it('leaves it to git to read abbreviated options', async () => {
    assert.equal((await spawnIn(repo, ['branch', '--show-curr'])).stdout.toString(), 'master\n');
  });

  it('lets format-patch write to a folder', async () => {
    const folder = tempFolder();
    await spawnIn(repo, ['format-patch', '--root', `--output-directory=${folder}`]);
    assert.ok(existsSync(join(folder, '0001-Start.patch')), 'no patch was written');
  });

  it('starts a git whose path has spaces and brackets', async function () {
    if (process.platform === 'win32') this.skip();
    const folder = join(tempFolder(), 'Program Files (x86)');
    mkdirSync(folder);
    writeFileSync(join(folder, 'git'), '#!/bin/sh\nexec git "$@"\n');
    chmodSync(join(folder, 'git'), 0o755);
    assert.match((await spawnIn(repo, ['version'], { binary: join(folder, 'git') })).stdout.toString(), /^git version/);
  });

  it('does not wait on a timer after a command that printed nothing', async () => {
    const timers = new Set();
    let fired = 0;
    const hook = createHook({
      init: (id, type) => type === 'Timeout' && timers.add(id),
      before: (id) => timers.has(id) && fired++,
    }).enable();
    await spawnIn(repo, ['merge-base', '--is-ancestor', 'HEAD', 'HEAD']).finally(() => hook.disable());
    assert.equal(fired, 0, 'a timer ran before the call resolved');
  });

  it('streams output without also collecting it', async () => {
    const chunks = [];
    const { stdout } = await spawnIn(repo, ['cat-file', 'blob', 'HEAD:big'], { onData: (chunk) => chunks.push(chunk) });
    assert.ok(Buffer.concat(chunks).equals(bytes), 'the chunks differ from the file');
    assert.equal(stdout.length, 0);
  });

  it('stops git when the reader has had enough, and counts that as success', async () => {
    let calls = 0;
    const { code } = await spawnIn(repo, ['cat-file', 'blob', 'HEAD:big'], { onData: () => ++calls < 1 });
    assert.deepEqual({ code, calls }, { code: 0, calls: 1 });
  });

  it('lets the process end while a hook’s job holds the output open', () => {
    const args = alias('(while [ -e hold ]; do sleep 1; done) & echo started');
    const call = JSON.stringify({
      binary: 'git',
      cwd: repo.write({ hold: '' }).path,
      args,
      config: [],
      mayRunHooks: true,
    });
    const script = `require('./src/git/simpleGit').spawnGit({ ...${call}, env: process.env }).then(({ stdout }) => process.stdout.write(stdout))`;
    const options = { cwd: ROOT, encoding: 'utf8', timeout: 240_000 } as const;
    const { status, stdout } = spawnSync(process.execPath, ['-r', 'tsx/cjs', '-e', script], options);
    repo.write({ hold: null });
    assert.deepEqual({ status, stdout }, { status: 0, stdout: 'started\n' });
  });
});
