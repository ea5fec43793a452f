// Named ways of losing work, each with the right result. nothingLost.test.ts mixes them at random.
import assert from 'node:assert/strict';
import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { planBisectEnd, planBisectStart } from '../../src/operations/bisect';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { listSaved, savedFile } from '../../src/uncommitted/saved';
import { assertLacks, assertNoFile } from '../support/assertions';
import { abortGit } from '../support/conflicts';
import { cli, conflicting, perform, planPicks, runner, undo, waiting } from '../support/core';
import { wholeState } from '../support/messy';
import { lines, Repo } from '../support/repo';

const resume = async (repo, options?) => (await runner(repo)).resume(options);
const abort = async (repo) => (await runner(repo)).abort();
const backport = (repo) => perform(repo, (s) => planPicks(s, [repo.oid('master')], ['maint']), { resolveIn: 'own' });
const ignoring = (repo, files) => repo.write({ '.git/info/exclude': Object.keys(files).join('\n'), ...files });
const copiesOf = async (repo, path) =>
  (await listSaved(join(repo.path, '.git')))
    .filter(({ paths }) => paths.includes(path))
    .map((saved) => readFileSync(savedFile(saved, path), 'utf8'));

describe('Abort gets the user back with', () => {
  const cases = {
    'an ignored file that the other branch tracks': (repo) => {
      repo.commitOn('maint', 'Track the settings', { '.env': 'default' });
      ignoring(repo, { '.env': 'mine' });
    },
    'edits in a submodule, under submodule.recurse': (repo) => {
      repo.on('maint').git('-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', Repo.classic().path, 'lib');
      repo.commit('Add a library', {});
      repo.git('config', 'submodule.recurse', 'true');
      repo.git('switch', '-q', '--no-recurse-submodules', 'master');
      repo.git('cherry-pick', 'maint');
      repo.commit('Master again', { 'app.js': lines({ 5: 'again' }) });
      repo.write({ 'lib/notes.txt': 'mine' });
    },
    'a submodule where the other branch has plain files': (repo) => {
      repo.commitOn('maint', 'Vendor the library', { 'lib/notes.txt': 'vendored' });
      repo.git('-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', Repo.classic().path, 'lib');
      repo.commit('Add a library', { 'app.js': lines({ 5: 'again' }) });
      repo.write({ 'lib/notes.txt': 'mine' });
    },
    'an assume-unchanged edit': (repo) =>
      repo.write({ 'notes.txt': 'mine' }).git('update-index', '--assume-unchanged', 'notes.txt'),
    'a folder taken out of the index, where the other branch has a file': (repo) => {
      repo.commitOn('maint', 'Add a file', { docs: 'file' });
      repo.commit('Add a folder', { 'docs/a.md': 'a', 'app.js': lines({ 5: 'again' }) });
      repo.write({ 'docs/a.md': 'mine' }).git('rm', '-qf', '--cached', 'docs/a.md');
    },
    'what a clean filter hides from git': (repo) => {
      repo.git('config', 'filter.strip.clean', 'grep -v output');
      repo
        .write({ '.git/info/attributes': 'extras.js filter=strip' })
        .stage({ 'extras.js': `${repo.read('extras.js')}output\n` });
    },
    'names that look like options and patterns': (repo) =>
      repo.stage({ '-f': 'a', ':(top)*': 'b', 'new\nline': 'c' }).write({ '-f': 'edited' }),
  };
  for (const [name, prepare] of Object.entries(cases)) {
    it(name, async () => {
      const repo = conflicting();
      prepare(repo);
      const before = wholeState(repo);
      assert.equal((await backport(repo)).stop.reason, 'conflict');
      await abort(repo);
      assert.deepEqual(wholeState(repo), before);
    });
  }

  it('a copy of each version of a merged file that they went on to edit', async () => {
    const repo = conflicting();
    repo.commitOn('maint', 'Notes', { 'notes.txt': 'merged' });
    const before = wholeState(repo);
    await perform(repo, planMergeUp);
    repo.stage({ 'notes.txt': 'staged' }).write({ 'notes.txt': 'edited' });
    assert.match(
      (await abort(repo)).notes.join(),
      /Copies of the files as you left them are in \.git\/branchwise\/saved/,
    );
    assert.deepEqual(wholeState(repo), before);
    assert.deepEqual((await copiesOf(repo, 'notes.txt')).sort(), ['edited', 'staged']);
  });

  it('a branch on which a file always looks modified', async () => {
    const repo = conflicting().on('maint');
    repo.commit('Add a script', { 'run.bat': 'one\r\n' });
    repo.commit('Add attributes', { '.gitattributes': '*.bat text eol=crlf\n' });
    repo.git('switch', '-qf', 'master');
    const before = wholeState(repo);
    await backport(repo);
    utimesSync(join(repo.path, 'run.bat'), 1, 1);
    await abort(repo);
    assert.deepEqual(wholeState(repo), before);
  });

  for (const how of ['staged', 'committed']) {
    it(`their untracked files, though “git add -A” has ${how} them`, async () => {
      const repo = conflicting();
      repo.commit('Ignore settings', { '.gitignore': '.env', 'app.js': lines({ 5: 'again' }) });
      const before = wholeState(repo.write({ '.env': 'secret', 'ideas/one': 'mine' }));
      await backport(repo);
      repo.git('add', '-A');
      if (how === 'committed') repo.git('commit', '-qm', 'By hand');
      await abort(repo);
      assert.deepEqual(wholeState(repo), before);
    });
  }

  it('their changes, after they have quit the merge or deleted their branch', async () => {
    const repo = conflicting().branch('topic').on('topic').write({ 'notes.txt': 'mine' });
    await perform(repo, planMergeUp, { resolveIn: 'own' });
    repo.git('merge', '--quit');
    repo.git('branch', '-D', 'topic');
    assert.match((await abort(repo)).notes.join(), /topic no longer exists/);
    assert.equal(repo.git('status', '-s'), ' M notes.txt');
  });
});

describe('work that cannot stay where it is', () => {
  it('is an ignored file that a merge brings: the user is told, and undo puts it back', async () => {
    const repo = waiting();
    repo.commitOn('maint', 'Track the settings', { '.env': 'default' });
    const before = wholeState(ignoring(repo, { '.env': 'mine' }));
    const { notes } = await perform(repo, planMergeUp);
    const [, folder] = /Your untracked \.env .* can be found in (\S+)\./.exec(notes.join());
    assert.deepEqual([repo.read('.env'), repo.read(`${folder}/.env`)], ['default', 'mine']);
    await undo(repo);
    assert.deepEqual(wholeState(repo), before);
  });

  it('is an edit that clashes with the resolution: only that file stays in the stash, with its staged version', async () => {
    const repo = conflicting().stage({ 'app.js': lines({ 5: 'staged' }) });
    repo.write({ 'app.js': lines({ 5: 'edited' }), 'notes.txt': 'mine' });
    await perform(repo, planMergeUp, { resolveIn: 'own' });
    const { notes } = await resume(repo.stage({ 'app.js': lines({ 5: 'resolved' }) }));
    assert.match(notes.join(), /Your changes to app\.js could not be put back cleanly\. They are in stash@\{0\}/);
    assert.equal(repo.git('status', '-s'), ' M notes.txt');
    assert.equal(repo.git('stash', 'show', '--name-only'), 'app.js');
    assert.deepEqual(
      [repo.show('stash^2:app.js'), repo.show('stash:app.js')],
      [lines({ 5: 'staged' }), lines({ 5: 'edited' })],
    );
  });

  it('is an edit to a file that is renamed: it follows, with its staged version', async () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Rename', { 'app.js': null, 'main.js': lines() });
    repo.stage({ 'app.js': lines({ 5: 'staged' }) }).write({ 'app.js': lines({ 5: 'edited' }) });
    await perform(repo, planMergeUp);
    assert.deepEqual([repo.show(':main.js'), repo.read('main.js')], [lines({ 5: 'staged' }), lines({ 5: 'edited' })]);
    assert.equal(repo.git('status', '-s'), 'MM main.js');
  });

  it('is an ignored file during a bisection: it is back at the end', async () => {
    const repo = Repo.classic();
    for (const step of ['one', 'two', 'three']) repo.commit(step, { '.env': step });
    repo.commit('Stop tracking', { '.env': null });
    const before = wholeState(ignoring(repo, { '.env': 'mine' }));
    await perform(repo, ({ repository }) => planBisectStart(repository, repo.oid('HEAD'), repo.oid('next')));
    assert.notEqual(repo.read('.env'), 'mine');
    await perform(repo, planBisectEnd);
    assert.deepEqual(wholeState(repo), before);
  });

  it('is a file marked with “git add -N”: undo marks it again', async () => {
    const repo = Repo.classic().write({ 'app.js': lines({ 5: 'fixed' }), 'test.js': 'new' });
    repo.git('add', '-N', 'test.js');
    const before = wholeState(repo);
    await perform(repo, (s) => planCommitOnOlder(s, 'Fix', { branch: 'maint' }));
    assert.equal(repo.show('maint:test.js'), 'new');
    await undo(repo);
    assert.deepEqual(wholeState(repo), before);
  });

  it('is nothing in a sparse checkout, whose other folders stay away', async () => {
    const repo = conflicting();
    repo.commitOn('maint', 'Add docs', { 'docs/a.md': 'a' });
    repo.git('sparse-checkout', 'set', 'src');
    await perform(repo.write({ 'notes.txt': 'mine' }), planMergeUp, { resolveIn: 'own' });
    await resume(repo.stage({ 'app.js': 'resolved' }));
    assert.equal(repo.git('status', '-s'), ' M notes.txt');
    assert.equal(repo.git('ls-files', '-t', 'docs'), 'S docs/a.md');
    assertNoFile(repo, 'docs');
  });
});

describe('aborting a rebase that the user started in a terminal', () => {
  it('keeps an assume-unchanged edit, and copies an ignored file that it overwrites', async () => {
    const repo = conflicting();
    repo.commit('Track the settings', { '.env': 'default' });
    repo.attempt('rebase', 'maint');
    ignoring(repo, { '.env': 'mine' })
      .write({ 'notes.txt': 'mine' })
      .git('update-index', '--assume-unchanged', 'notes.txt');
    await abortGit(repo);
    assert.equal(repo.current, 'master');
    assert.deepEqual([repo.read('notes.txt'), repo.git('ls-files', '-v', 'notes.txt')], ['mine', 'h notes.txt']);
    assert.deepEqual(await copiesOf(repo, '.env'), ['mine']);
  });
});

describe('the separate worktree', () => {
  it('goes only after the files that the user left in it are copied, ignored ones too', async () => {
    const repo = conflicting().write({ '.git/info/exclude': '.env' });
    const { checkout } = await perform(repo, planMergeUp, { resolveIn: 'separate' });
    new Repo(checkout.path).stage({ 'app.js': 'resolved' }).write({ '.env': 'secret', 'ideas/one': 'mine' });
    const { notes } = await resume(repo, { unstaged: 'leave' });
    assert.match(notes.join(), /Your uncommitted \.env and ideas\/one from the separate worktree can be found in/);
    assert.deepEqual([await copiesOf(repo, '.env'), await copiesOf(repo, 'ideas/one')], [['secret'], ['mine']]);
  });
});

describe('Continue with edits beside the conflict', () => {
  async function fixedUp(make = (s) => planMergeUp(s)) {
    const repo = conflicting().write({ 'old-idea': 'untracked all along' });
    repo.commitOn('topic:master', 'Topic’s way', { 'app.js': lines({ 5: 'topic' }) });
    await perform(repo.branch('mine').on('mine'), make);
    return repo
      .stage({ 'app.js': 'resolved' })
      .write({ 'notes.txt': 'fixed up', 'helper.js': 'new', 'app.js.orig': 'backup' });
  }

  it('asks before it commits, and can include them', async () => {
    const repo = await fixedUp();
    const { code, out } = cli(repo, ['continue']);
    assert.equal(code, 1);
    assert.match(out, /your edits to notes\.txt and helper\.js are not staged[^]*--include-unstaged/);
    assertLacks(repo, 'master', 'maint');
    assert.equal(cli(repo, ['continue', '--include-unstaged']).code, 0);
    assert.deepEqual([repo.show('next:notes.txt'), repo.show('next:helper.js')], ['fixed up', 'new']);
    assert.equal(repo.git('status', '-s'), '?? app.js.orig\n?? old-idea');
  });

  for (const [name, make, branch] of [
    ['a merge', undefined, 'next'],
    ['a rebase', (s) => planMoveTopic(s, 'topic', 'maint'), 'topic'],
  ] as const) {
    it(`can leave them out of ${name}, and bring them back with the user`, async () => {
      const repo = await fixedUp(make);
      assert.equal((await resume(repo, { unstaged: 'leave' })).status, 'done');
      assert.deepEqual([repo.show(`${branch}:app.js`), repo.show(`${branch}:notes.txt`)], ['resolved', 'notes\n']);
      assert.deepEqual([repo.current, repo.read('notes.txt'), repo.read('helper.js')], ['mine', 'fixed up', 'new']);
    });
  }
});
