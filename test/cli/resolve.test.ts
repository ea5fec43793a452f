// Unsure proposals on the command line, and what is said when a part of a change stays behind.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../support/core';
import { backporting } from '../support/proposals';
import { lines, tempFolder } from '../support/repo';
import { stopped as stoppedIn } from '../support/stops';

const PICK = ['pick-down', 'main', '--to', '1.0', '--yes'];
const call = (first, second) => ({ 'app.js': lines({ 5: `connect(${first}, port, ${second});` }) });

/** The two sides change different words of one line. */
function stopped() {
  const repo = backporting({ target: call('host', 5), base: call('server', 5), change: call('server', 30) });
  assert.equal(cli(repo, [...PICK, '--accept-proposals']).code, 1);
  return repo;
}

describe('resolve', () => {
  it('prints each proposal as a diff, with the thing to check, and changes nothing', () => {
    const repo = stopped();
    const before = repo.state();
    const { code, out } = cli(repo, ['resolve']);
    assert.equal(code, 0);
    assert.match(out, /^app\.js \(to check\): .*Check that the words still fit together\.$/m);
    assert.match(out, /^-connect\(host, port, 5\);\n\+connect\(host, port, 30\);$/m);
    assert.match(out, /git branchwise resolve --accept app\.js/);
    assert.equal(cli(repo, ['resolve', '--json']).json('ResolveJson').conflicts[0].proposal.sure, false);
    assert.deepEqual(repo.state(), before);
  });

  it('takes the one that is named', () => {
    const repo = stopped();
    assert.match(cli(repo, ['resolve', '--accept', 'app.js']).out, /No conflicts are left/);
    assert.match(cli(repo, ['continue']).out, /^Done: /m);
    assert.equal(repo.show('1.0:app.js'), call('host', 30)['app.js']);
  });

  it('keeps the edits that a proposal replaces', () => {
    const repo = stopped().write({ 'app.js': 'my own\n' });
    const [, copy] = /Your edits are in (.*)\.$/m.exec(cli(repo, ['resolve', '--accept', 'app.js']).out)!;
    assert.match(copy, /app\.js/);
  });

  it('applies one over several files whole or not at all, wherever it is killed', async () => {
    const bin = tempFolder();
    const git = execFileSync('sh', ['-c', 'command -v git']).toString().trim();
    const kill = 'echo >>"$WRITES"; [ "$(wc -l <"$WRITES")" -eq "$LAST" ] && kill -9 $PPID';
    const script = `'${git}' "$@"; code=$?; case " $* " in *-index\\ *) ${kill};; esac; exit $code`;
    writeFileSync(join(bin, 'git'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const start = await stoppedIn('cherry-pick', 'moved code');
    let last = 0;
    for (let code = null; code === null;) {
      const repo = start.copy();
      const env = { PATH: `${bin}:${process.env.PATH}`, WRITES: join(tempFolder(), 'writes'), LAST: String(++last) };
      ({ code } = cli(repo, ['resolve', '--accept', 'old.js'], { env }));
      const isResolved = !repo.git('ls-files', '--unmerged');
      assert.equal(repo.show(':0:app.js').includes('moved5 = 0'), isResolved, `after write ${last}`);
      if (!isResolved) cli(repo, ['resolve', '--accept', 'old.js']);
      cli(repo, ['continue']);
      assert.match(repo.show('HEAD:app.js'), /moved5 = 0/, `after write ${last}`);
      assert.deepEqual([repo.read('app.js'), repo.has('old.js')], [repo.show('HEAD:app.js'), false]);
    }
    assert.ok(last > 2, 'It was hardly killed.');
  });

  it('refuses a path without a conflict, --accept alone, and a repository at rest', () => {
    const repo = stopped();
    assert.match(cli(repo, ['resolve', '--accept', 'other.js']).err, /other\.js is not in conflict\..*app\.js/s);
    assert.match(cli(repo, ['resolve', '--accept']).err, /needs the paths/);
    cli(repo, ['abort']);
    assert.equal(cli(repo, ['resolve']).code, 2);
  });
});

describe('a part of a change that is left out', () => {
  const CHECK = 'requirePermission(user, record);';
  const fixed = { 5: 'const value5 = 0;' };
  const halves = () =>
    backporting({
      target: { 'app.js': lines(), 'store.js': lines({ 9: 'erase(record);' }) },
      base: { 'store.js': lines({ 9: 'store.remove(record.key);' }) },
      change: { 'app.js': lines(fixed), 'store.js': lines({ 9: `${CHECK}\nstore.remove(record.id);` }) },
    });
  const keepTarget = (repo) => repo.git('checkout', 'HEAD', '--', 'store.js');

  it('is named in the result, and the board has the change as partly there', () => {
    const repo = halves();
    cli(repo, PICK);
    keepTarget(repo);
    const { status, notes } = cli(repo, ['continue', '--json']).json();
    assert.equal(status, 'done-in-part');
    assert.match(notes.join(), /Left out on 1\.0: “requirePermission\(user, record\);”.* in store\.js/);
    const { details } = cli(repo, ['backports', '--json'])
      .json()
      .changes.find(({ commit }) => commit === repo.oid('main'));
    assert.deepEqual([details['1.0'].state, details['1.0'].flag], ['there', 'partly']);
    assert.match(cli(repo, ['backports']).out, /Partly there: \w+ Fix the fault\n.*without its changes to store\.js/);
  });

  it('is named in the request’s text', () => {
    const repo = halves().on('1.0').clone('-b', 'main');
    repo.write({
      '.git/info/exclude': '.branchwise.json\n',
      '.branchwise.json': '{"flow":"backport","branches":["1.0","main"]}',
    });
    cli(repo, [...PICK, '--pull-request']);
    keepTarget(repo);
    const [{ body }] = cli(repo, ['continue', '--json']).json().requests;
    assert.match(body, /`store\.js`: left as this branch had it\. Not carried over: `\+ requirePermission/);
  });

  it('is named after a cherry-pick that git has started', () => {
    const repo = halves().on('1.0');
    repo.attempt('cherry-pick', 'main');
    keepTarget(repo);
    assert.match(cli(repo, ['continue']).out, /^Done in part: .* Left out: “requirePermission/m);
  });

  it('is named although the same line has arrived in another place', () => {
    const guarded = (last, guard = '') => ({ 'app.js': lines({ 3: `${guard}read(record);`, 15: `${guard}${last}` }) });
    const repo = backporting({
      target: guarded('erase(record);'),
      base: guarded('remove(record);'),
      change: guarded('remove(record);', `${CHECK}\n`),
    });
    cli(repo, PICK);
    repo.stage({ 'app.js': lines({ 3: `${CHECK}\nread(record);`, 15: 'erase(record);' }) });
    assert.match(cli(repo, ['continue']).out, /^Done in part: .* Left out on 1\.0: “requirePermission/m);
  });

  it('is not claimed where the user has adapted it', () => {
    const repo = halves();
    cli(repo, PICK);
    repo.stage({ 'store.js': lines({ 9: 'checkAccess(user);\nerase(record);' }) });
    assert.equal(cli(repo, ['continue', '--json']).json().status, 'done');
    assert.doesNotMatch(cli(repo, ['backports']).out, /Partly/);
  });
});
