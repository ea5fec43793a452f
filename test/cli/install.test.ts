import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packCommandLine } from '../../scripts/lib/commandLinePackage.mjs';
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

  /** Returns the files that were installed. */
  function assertRunsFrom(spec, name) {
    const project = new Repo().write({ 'package.json': '{}' }).path;
    npm(project, 'install', spec);
    const files = readdirSync(join(project, 'node_modules', name), { recursive: true, encoding: 'utf8' });
    for (const file of ['schema/output.json', 'skills/branchwise/SKILL.md', 'dist/THIRD-PARTY-NOTICES.txt'])
      assert.ok(files.includes(join(file)), file);
    const env = { ...process.env, PATH: join(project, 'node_modules/.bin') + delimiter + process.env.PATH };
    const status = execFileSync('git', ['branchwise', 'status', '--json'], { cwd: Repo.classic().path, env });
    assert.equal(JSON.parse(status.toString()).flow, 'merge-up');
    return files.sort();
  }

  it('runs from its package git-branchwise, and with the same files from a git URL', () => {
    const packed = assertRunsFrom(packCommandLine(tempFolder()), 'git-branchwise');
    assert.deepEqual(assertRunsFrom(`git+${pathToFileURL(source.path)}`, 'branchwise'), packed);
  });

  it('has the licences in the extension too', () => {
    const vsce = join(ROOT, 'node_modules/@vscode/vsce/vsce');
    const files = execFileSync(process.execPath, [vsce, 'ls', '--no-dependencies'], { cwd: ROOT, encoding: 'utf8' });
    assert.match(files, /^dist\/THIRD-PARTY-NOTICES\.txt$/m);
  });
});
