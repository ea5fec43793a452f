import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/core';
import { Repo, tempFolder } from '../support/repo';

const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], {
    cwd,
    stdio: 'pipe',
    shell: process.platform === 'win32',
  });

describe('the command line outside the checkout', function () {
  this.timeout(600_000);
  let source;

  before(() => {
    source = Repo.init();
    const files = new Repo(ROOT).git('ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
    for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
      cpSync(join(ROOT, file), join(source.path, file));
    source.git('add', '--all');
    source.commit('Source', {});
  });

  function assertRunsFrom(spec) {
    const project = new Repo().write({ 'package.json': '{}' }).path;
    npm(project, 'install', spec);
    for (const file of ['schema/output.json', 'skills/branchwise/SKILL.md'])
      assert.ok(existsSync(join(project, 'node_modules/branchwise', file)), file);
    const env = { ...process.env, PATH: join(project, 'node_modules/.bin') + delimiter + process.env.PATH };
    assert.equal(
      JSON.parse(execFileSync('git', ['branchwise', 'status', '--json'], { cwd: Repo.classic().path, env }).toString())
        .flow,
      'merge-up',
    );
  }

  it('runs from a git URL', () => assertRunsFrom(`git+${pathToFileURL(source.path)}`));

  it('runs from npm pack', () => {
    const folder = join(tempFolder(), 'packed');
    mkdirSync(folder);
    // The other test installs the dependencies from nothing.
    const checkout = source.copy().path;
    symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'), 'junction');
    npm(checkout, 'pack', '--pack-destination', folder);
    assertRunsFrom(join(folder, readdirSync(folder)[0]));
  });
});
