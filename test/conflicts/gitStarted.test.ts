// Continue, Skip and Abort for what the user started in a terminal.
import assert from 'node:assert/strict';
import { editsAtRisk } from '../../src/conflicts/finish';
import { acceptSide } from '../../src/conflicts/resolve';
import { abortGit, atConflict, continueGit, savedTexts, skipGit } from '../support/conflicts';
import { cli, conflicting } from '../support/core';
import { lines, Repo } from '../support/repo';
import { stopped } from '../support/stops';

const RESOLVED = { 'app.js': lines({ 5: 'both' }) };
const messages = (repo, range) =>
  repo
    .git('log', '--reverse', '--format=%B%x00', range)
    .split(/\s*\0\s*/)
    .slice(0, -1);

/** maint has three commits, of which the first conflicts. `edit` is a sed script for the list of the rebase. */
function rebasing(edit = '') {
  const repo = conflicting().on('maint');
  repo.git('commit', '--amend', '--cleanup=whitespace', '-m', '#42 Mend five\n\n#43 is related.');
  repo.commit('Second');
  repo.commit('Third');
  process.env.GIT_SEQUENCE_EDITOR = `sed -i.bak -e '${edit}'`;
  repo.attempt('rebase', '--interactive', 'master');
  delete process.env.GIT_SEQUENCE_EDITOR;
  return repo;
}

describe('continuing a rebase that git started', () => {
  it('keeps the lines of a message that begin with #', async () => {
    const repo = rebasing().stage(RESOLVED);
    assert.deepEqual(await continueGit(repo), { status: 'done', leftOut: [], notes: [] });
    assert.deepEqual(messages(repo, 'master..maint'), ['#42 Mend five\n\n#43 is related.', 'Second', 'Third']);
  });

  it('asks about a new file, but not about one that was there before', async () => {
    const repo = conflicting().write({ 'scratch.txt': 'mine\n' });
    repo.attempt('rebase', 'master', 'maint');
    repo.stage(RESOLVED).write({ 'helper.js': 'new\n' });
    assert.deepEqual((await continueGit(repo)).objection.paths, ['helper.js']);
    await continueGit(repo, { unstaged: 'include' });
    assert.deepEqual([repo.show('maint:helper.js'), repo.git('status', '-s')], ['new\n', '?? scratch.txt']);
  });

  it('asks for the message of each reword, with a conflict or without', async () => {
    const repo = rebasing('1s/pick/reword/;3s/pick/reword/').stage(RESOLVED);
    assert.equal((await continueGit(repo)).message, '#42 Mend five\n\n#43 is related.');
    assert.equal((await continueGit(repo, { message: '#42 First' })).message, 'Third');
    assert.equal((await continueGit(repo)).message, 'Third');
    assert.deepEqual((await continueGit(repo, { message: '#44 Last' })).leftOut, []);
    assert.deepEqual(messages(repo, 'master..maint'), ['#42 First', 'Second', '#44 Last']);
  });

  it('asks for the message of a squash, without git’s remarks', async () => {
    const repo = rebasing('2s/pick/squash/;3s/pick/fixup/').stage(RESOLVED);
    assert.equal((await continueGit(repo)).message, '#42 Mend five\n\n#43 is related.\n\nSecond');
    assert.equal((await continueGit(repo, { message: '#42 All' })).status, 'done');
    assert.deepEqual(messages(repo, 'master..maint'), ['#42 All']);
  });

  it('does not pass over a reword after a skip', async () => {
    const repo = rebasing('2s/pick/reword/');
    assert.equal((await skipGit(repo)).message, 'Second');
    assert.deepEqual((await continueGit(repo, { message: 'Other' })).leftOut, ['#42 Mend five']);
    assert.deepEqual(messages(repo, 'master..maint'), ['Other', 'Third']);
  });

  it('pauses where the list says "edit"', async () => {
    const repo = rebasing('2s/pick/edit/').stage(RESOLVED);
    assert.equal((await continueGit(repo)).status, 'stopped');
    assert.equal((await continueGit(repo.stage({ 'notes.txt': 'amended\n' }))).status, 'done');
    assert.deepEqual(
      [messages(repo, 'maint~2..maint'), repo.show('maint~:notes.txt')],
      [['Second', 'Third'], 'amended\n'],
    );
  });
});

describe('an operation that git started', () => {
  const accept = async (repo, side) => acceptSide(await atConflict(repo), side);

  for (const operation of ['rebase', 'cherry-pick', 'am']) {
    it(`${operation}: sets edits that are left out aside, until it has ended`, async () => {
      const repo = await stopped(operation, 'two conflicts');
      await accept(repo, 3);
      repo.write({ 'other.js': 'mine\n' });
      assert.equal((await continueGit(repo, { unstaged: 'leave' })).status, 'stopped');
      await accept(repo, 3);
      assert.equal((await continueGit(repo)).status, 'done');
      assert.deepEqual(
        [repo.git('status', '-s'), repo.read('other.js'), repo.git('stash', 'list')],
        [' M other.js', 'mine\n', ''],
      );
    });

    it(`${operation}: is aborted in spite of an edit to a file of an earlier commit, which gets a copy`, async () => {
      const repo = await stopped(operation, 'two conflicts');
      const first = await atConflict(repo);
      assert.deepEqual(await editsAtRisk(first.git, first.conflicts, true), []);
      await accept(repo, 3);
      await continueGit(repo.write({ 'helper.js': 'new\n' }), { unstaged: 'include' });
      const { git, conflicts } = await atConflict(repo.write({ 'clean.js': 'mine\n' }));
      assert.deepEqual(await editsAtRisk(git, conflicts, true), ['clean.js']);
      await abortGit(repo);
      assert.deepEqual([repo.git('status', '-s'), (await savedTexts(repo, 'clean.js'))[0]], ['', 'mine\n']);
      assert.deepEqual(await savedTexts(repo, 'helper.js'), ['new\n']);
    });

    it(`${operation}: ends in part when a commit was skipped or came to nothing`, async () => {
      const repo = await stopped(operation, 'two conflicts');
      await skipGit(repo);
      await accept(repo, 2);
      const { status, notes } = cli(repo, ['continue', '--json']).json();
      assert.deepEqual([status, notes], ['done-in-part', ['Left out: “#42 Theirs” and “Later”.']]);
    });
  }

  it('says what git has against going on', async () => {
    const repo = rebasing('2s/.*/exec false/').stage(RESOLVED);
    await assert.rejects(continueGit(repo), { message: 'Git refused to go on.', hint: /execution failed: false/ });
  });
});

describe('aborting a stash pop', () => {
  const stageOwnWork = (repo) =>
    repo
      .stage({ 'clean.js': lines({ 15: 'mine' }, 20, 'clean'), 'mine.js': 'new\n' })
      .write({ 'other.js': 'unstaged\n' });

  for (const kind of ['two conflicts', 'deleted by them', 'renamed twice', 'renamed by us', 'file and folder']) {
    it(`takes back only the pop, with ${kind}`, async () => {
      let before;
      const repo = await stopped('stash pop', kind, (each) => (before = stageOwnWork(each).state()));
      await abortGit(repo);
      assert.deepEqual(repo.state(), before);
      repo.attempt('stash', 'pop');
      assert.equal((await atConflict(repo)).situation.action, 'stash');
    });
  }

  it('knows the pop after the conflict that told of it is resolved', async () => {
    let before;
    const repo = await stopped('stash pop', 'renamed twice', (each) => (before = stageOwnWork(each).state()));
    await acceptSide(await atConflict(repo, 'app.js'), 2);
    await abortGit(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('gives back what was staged in the conflicted file itself', async () => {
    let before;
    const repo = await stopped('stash pop', 'two conflicts', (each) => {
      before = each.stage({ 'app.js': `${each.read('app.js')}mine\n` }).state();
    });
    await abortGit(repo.write({ 'app.js': 'half resolved\n' }));
    assert.deepEqual(repo.state(), before);
    assert.ok((await savedTexts(repo, 'app.js')).includes('half resolved\n'), 'the edit has no copy');
  });

  it('leaves an untracked file of the stash that has been edited, and says so', async () => {
    const repo = await stopped('stash pop', 'two conflicts');
    assert.match(
      (await abortGit(repo.write({ 'stashed.txt': 'edited\n' })))[0],
      /^stashed\.txt differs from the stash/,
    );
    assert.equal(repo.read('stashed.txt'), 'edited\n');
  });

  it('is not offered for the conflicts of another command, though there is a stash', async () => {
    const repo = Repo.classic();
    repo.write({ 'notes.txt': 'stashed\n' }).git('stash');
    repo.commit('Change', { 'app.js': lines({ 5: 'master' }) });
    repo.commitOn('maint', 'Delete', { 'app.js': null });
    repo.attempt('cherry-pick', '--no-commit', 'maint');
    assert.equal((await atConflict(repo)).situation.action, 'other');
  });
});
