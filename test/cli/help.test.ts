// The help, its examples, what is said to a mistyped word, and progress.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { COMMANDS } from '../../src/cli/commands';
import { cli, waiting } from '../support/core';
import { Repo, tempFolder } from '../support/repo';
import { shellIn } from '../support/shell';
import { stopped } from '../support/stops';

describe('the help', () => {
  it('is about one command when that is named, in either way and outside a repository', () => {
    const { out } = cli(new Repo(), ['pick-down', 'HEAD', '--to', 'maint', '-h']);
    assert.equal(cli(new Repo(), ['help', 'pick-down']).out, out);
    assert.match(out, /--accept-proposals[^]*Example:\n {2}git branchwise pick-down/);
    assert.doesNotMatch(out, /sync-fork/);
  });

  it('has an example for each command that runs on the demo, or at a conflict', async () => {
    const repo = new Repo(join(tempFolder(), 'shop'));
    cli(new Repo(), ['demo', repo.path]);
    const sh = shellIn(repo);
    const { commands } = cli(repo, ['help', '--json']).json('HelpJson');
    assert.deepEqual(
      commands.map(({ name }) => name),
      Object.keys(COMMANDS),
    );
    for (const { name, example } of commands) {
      const needsStop = ['continue', 'skip', 'abort'].includes(name);
      if (needsStop) sh('git branchwise abort || :; git branchwise merge-up --pause --stash --yes');
      const { code, err } = (name === 'resolve' ? shellIn(await stopped('merge', 'a sure proposal')) : sh)(example);
      assert.ok(code < 2, `${example}: ${err}`);
    }
  });

  it('suggests the command or flag that was meant, and nothing for nonsense', () => {
    for (const [args, meant] of [
      ['stauts', 'status'],
      ['cherry-pick', 'pick-down'],
      ['help mergeup', 'merge-up'],
      ['merge-up --dryrun', '--dry-run'],
      ['merge-up -yes', '--yes'],
      ['continue --accept', '--accept-proposals'],
      ['hook instal', 'install'],
      ['frobnicate', undefined],
      ['status --constructor', undefined],
    ]) {
      const { code, err } = cli(new Repo(), args.split(' '));
      assert.deepEqual([args, code, /Did you mean "(.*?)"/.exec(err)?.[1]], [args, 2, meant]);
    }
  });

  it('does not take a message for a flag', () => {
    assert.doesNotMatch(cli(waiting(), ['check', '--message=--help', '-m', 'and --json']).out, /usage|^\{/);
  });
});

describe('progress', () => {
  it('shows on a terminal, and not on a pipe', function () {
    if (process.platform !== 'linux') this.skip();
    const repo = waiting();
    repo.commit('Fix more');
    const sh = shellIn(repo);
    const commands = 'git branchwise learn && git branchwise merge-up --yes && git branchwise undo --yes';
    const onTerminal = sh(`script -qec '${commands}' /dev/null`, { TERM: 'xterm' }).out;
    for (const text of ['Reading commits', 'Trying the steps', '[1/2] Merge maint'])
      assert.ok(onTerminal.includes(text), text);
    const { out, err } = sh(`rm -r .git/branchwise/cache; ${commands}`);
    assert.equal(err, '');
    assert.doesNotMatch(out, /Reading commits|Trying|\[1\/|\r/);
  });
});
