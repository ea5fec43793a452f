import assert from 'node:assert/strict';
import { join } from 'node:path';
import { planCvsImport, planCvsMerge, requireCvsTools } from '../../src/operations/imports/cvs';
import { branchForFolder, localChanges, planImport, planTie } from '../../src/operations/imports/vendor';
import { planThrowaway } from '../../src/operations/throwaway/rebuild';
import { assertContains, assertNoFile } from '../support/assertions';
import { perform, snapshot, undo, verdict } from '../support/core';
import { cvs, cvsRoot } from '../support/cvs';
import { lines, Repo, tempFolder } from '../support/repo';

const folderWith = (files) => new Repo().write(files).path;

describe('vendor branches', () => {
  it('imports snapshots, keeps local changes, and warns about a commit on the branch', async () => {
    const repo = Repo.classic();
    const before = repo.state();
    const snapshotOf = (tag, files) => (s) =>
      planImport(s, { folder: folderWith(files), branch: 'zlib', tag, into: 'master', prefix: 'lib/z' });
    const first = snapshotOf('zlib-1', { 'z.c': lines(), 'old.c': 'old', '.gitignore': 'old.c' });
    await perform(repo, first);
    await undo(repo);
    assert.deepEqual(repo.state(), before);
    await perform(repo, first);
    repo.commit('Ours', { 'lib/z/z.c': lines({ 2: 'ours' }) });
    await perform(repo, snapshotOf('zlib-2', { 'z.c': lines({ 15: 'theirs' }) }));
    assert.deepEqual(repo.read('lib/z/z.c'), lines({ 2: 'ours', 15: 'theirs' }));
    assertNoFile(repo, 'lib/z/old.c');
    assert.equal(repo.show('zlib-1:lib/z/old.c'), 'old');
    const s = await snapshot(repo);
    assert.deepEqual(
      [(await localChanges(s, 'zlib', 'master')).map((file) => file.path), s.topics],
      [['lib/z/z.c'], []],
    );
    await assert.rejects(
      planImport(s, { folder: tempFolder(), branch: 'maint', tag: 'x', into: 'master' }),
      /not a vendor branch/,
    );
    assert.equal(
      (await verdict(repo.on('zlib').stage({ 'lib/z/z.c': 'edit' }), 'Anything')).summary,
      'zlib is an import branch. This change belongs on master.',
    );
  });

  it('tells a second library from the next version, and names what an import deletes', async () => {
    const repo = Repo.classic();
    const zlib = { README: 'zlib', 'z.c': 'z', 'z.h': 'z', 'old.c': 'old' };
    const importing = (folder, tag) => (s) =>
      planImport(s, { folder, branch: 'vendor', tag, into: 'master', prefix: 'lib/z' });
    await perform(repo, importing(folderWith(zlib), 'zlib-1'));
    const s = await snapshot(repo);
    const newer = folderWith({ README: 'zlib 2', 'z.c': 'z', 'z.h': 'z' });
    const other = folderWith({ README: 'png', 'png.c': 'png' });
    assert.deepEqual([await branchForFolder(s, newer), await branchForFolder(s, other)], ['vendor', undefined]);

    const update = await importing(newer, 'zlib-2')(s);
    assert.match(update.steps[0].sentence, /on vendor, in lib\/z\/$/);
    assert.deepEqual(
      [update.warnings, update.confirmation],
      [['It deletes 1 file of the last snapshot from lib/z/ on master: lib/z/old.c.'], undefined],
    );
    const { confirmation } = await importing(other, 'png-1')(s);
    assert.match(confirmation.facts, /shares only 1 file with the last one on vendor\. It deletes 3 files/);
  });

  for (const isOld of [false, true]) {
    it(`finds the subfolder in a second clone${isOld ? ', for an import without a trailer' : ''}`, async () => {
      const first = Repo.classic();
      const importing = (tag, files, prefix?) => (s) =>
        planImport(s, { folder: folderWith(files), branch: 'zlib', tag, into: 'master', prefix });
      if (isOld) {
        first.git('switch', '-q', '--orphan', 'zlib');
        first.git('tag', 'zlib-1', first.commit('Import zlib-1', { 'lib/z/src/z.c': 'one\n' }));
        first.on('master').git('merge', '--allow-unrelated-histories', 'zlib');
      } else await perform(first, importing('zlib-1', { 'src/z.c': 'one\n' }, 'lib/z'));
      const repo = first.clone();
      await perform(repo, importing('zlib-2', { 'src/z.c': 'two\n' }));
      assert.deepEqual([repo.git('ls-files', '*.c'), repo.read('lib/z/src/z.c')], ['lib/z/src/z.c', 'two\n']);
    });
  }

  it('imports the files of a checkout within the folder, and refuses a folder without files', async () => {
    const repo = Repo.classic();
    const source = Repo.init().write({ 'z.c': 'z\n' });
    source.git('clone', '-q', Repo.classic().path, 'inner');
    const importing = (folder) => (s) =>
      planImport(s, { folder, branch: 'vendor', tag: 'z-1', into: 'master', prefix: 'z' });
    await assert.rejects(perform(repo, importing(Repo.init().path)), /has no files/);
    await perform(repo, importing(source.path));
    assert.deepEqual(repo.git('ls-files', 'z').split('\n'), [
      'z/inner/app.js',
      'z/inner/extras.js',
      'z/inner/notes.txt',
      'z/z.c',
    ]);
    await assert.rejects(
      perform(repo, (s) => planThrowaway(s, 'vendor', [])),
      /not a throw-away branch/,
    );
  });

  it('ties unrelated histories together without changing a file', async () => {
    const repo = Repo.classic();
    const other = Repo.init();
    other.commit('Theirs', { 'app.js': 'different' });
    repo.git('fetch', '-q', other.path, 'master:theirs');
    const tree = repo.oid('master^{tree}');
    await perform(repo, (s) => planTie(s, 'theirs', 'master'));
    assert.deepEqual(repo.oid('master^{tree}'), tree);
    assertContains(repo, 'master', 'theirs');
  });
});

describe('CVS', () => {
  it('imports and updates a module in a remote of its own', async function () {
    if (process.platform !== 'linux') this.skip();
    const [root, work] = [cvsRoot({ 'tool.c': 'one\n' }), new Repo()];
    const repo = Repo.classic().write({ 'notes.txt': 'mine' });
    const before = repo.state();
    const update = (s) => planCvsImport(s, { root, module: 'tool' });
    await perform(repo, update);
    assert.deepEqual(
      [repo.show('cvs/master:tool.c'), { ...repo.state(), refs: '' }],
      ['one\n', { ...before, refs: '' }],
    );
    assert.equal((await snapshot(repo)).integration[1].remote, undefined);

    cvs(root, work.path, 'checkout', 'tool');
    // CVS tells commits apart by whole seconds.
    await new Promise((resolve) => setTimeout(resolve, 1100));
    cvs(root, join(work.write({ 'tool/tool.c': 'two\n' }).path, 'tool'), 'commit', '-m', 'Second');
    await perform(repo, update);
    await perform(repo, (s) => planCvsMerge(s, 'master'));
    assert.deepEqual([repo.read('tool.c'), repo.read('notes.txt')], ['two\n', 'mine']);
  });

  it('says what to install, and takes no option for an address', async () => {
    const s = await snapshot(Repo.classic());
    await assert.rejects(requireCvsTools(s, ''), {
      message: /needs cvs and cvsps/,
      hint: /apt-get install git-cvs cvs cvsps/,
    });
    await assert.rejects(planCvsImport(s, { root: '-x', module: 'm' }), { kind: 'bad-input' });
  });
});
