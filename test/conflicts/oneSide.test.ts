// Accept Current and Accept Incoming settle the conflicts alone, and no marker is committed unasked.
import assert from 'node:assert/strict';
import { beyondConflicts } from '../../src/conflicts/oneSide';
import { acceptSide, restoreConflict } from '../../src/conflicts/resolve';
import { atConflict } from '../support/conflicts';
import { cli, conflicting } from '../support/core';
import { lines, Repo } from '../support/repo';

/** A fix of lines 5 and 10 is being picked onto maint. Each branch has an edit of its own besides. */
function stoppedPick(written = (text) => text, settings = {}) {
  const app = (changes) => ({ 'app.js': written(lines(changes)) });
  const repo = Repo.init();
  for (const setting of Object.entries(settings)) repo.git('config', ...setting);
  repo.commit('Start', app({}));
  repo.commitOn('maint:master', 'Maint’s way', app({ 1: 'only on maint', 5: 'maint' }));
  repo.commit('Feature', app({ 15: 'callNewFunction();' }));
  repo.commit('Fix', app({ 5: 'fix', 10: 'fix too', 15: 'callNewFunction();' }));
  assert.ok(!repo.on('maint').attempt('cherry-pick', 'master'), 'the pick did not conflict');
  return repo;
}

describe('accepting a side', () => {
  for (const [name, written, settings] of [
    ['plain text', (text) => text, {}],
    ['diff3 markers', (text) => text, { 'merge.conflictStyle': 'diff3' }],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n'), {}],
    ['text that holds markers itself', (text) => `${text}<<<<<<< a\nb\n=======\nc\n>>>>>>> d\n`, {}],
    ['an underlined heading', (text) => `${text}Heading\n=======\n`, {}],
  ] as const) {
    it(`keeps what merged cleanly, and brings nothing else, with ${name}`, async () => {
      const repo = stoppedPick(written, settings);
      for (const [side, word] of [
        [3, 'fix'],
        [2, 'maint'],
      ] as const) {
        await acceptSide(await atConflict(repo), side);
        const wanted = written(lines({ 1: 'only on maint', 5: word, 10: 'fix too' }));
        assert.deepEqual([repo.show(':0:app.js'), repo.read('app.js')], [wanted, wanted]);
        const accepted = await atConflict(repo);
        assert.equal(accepted.kept.copyOf('app.js'), undefined, 'it was saved as the user’s edit');
        await restoreConflict(accepted);
      }
    });
  }

  it('keeps the user’s edits elsewhere in the file', async () => {
    const repo = stoppedPick();
    repo.write({ 'app.js': `${repo.read('app.js')}by hand\n` });
    await acceptSide(await atConflict(repo), 3);
    assert.equal(repo.show(':0:app.js'), `${lines({ 1: 'only on maint', 5: 'fix', 10: 'fix too' })}by hand\n`);
  });

  it('adds no line break to a side that ends without one', async () => {
    const repo = Repo.init();
    repo.commit('Start', { VERSION: '1' });
    repo.commitOn('maint:master', 'Theirs', { VERSION: '1.1' });
    repo.commit('Ours', { VERSION: '2' });
    repo.attempt('merge', 'maint');
    await acceptSide(await atConflict(repo), 3);
    assert.equal(repo.show(':0:VERSION'), '1.1');
  });

  it('differs from the whole file by lines that can be named', async () => {
    assert.deepEqual(await beyondConflicts(await atConflict(stoppedPick()), 3), {
      brings: ['const value1 = 1;', 'callNewFunction();'],
      drops: ['only on maint', 'const value15 = 15;'],
    });
    assert.deepEqual((await beyondConflicts(await atConflict(stoppedPick()), 1)).drops, [
      'only on maint',
      'fix too',
      'const value15 = 15;',
    ]);
  });
});

describe('continuing with conflict markers staged', () => {
  function stagedWithMarkers(repo = conflicting()) {
    cli(repo, ['merge-up', '--yes', '--to', 'master']);
    repo.git('add', 'app.js');
    return repo;
  }

  it('stops and names the line, until they are gone', () => {
    const repo = stagedWithMarkers();
    const tip = repo.oid('master');
    const { code, out } = cli(repo, ['continue']);
    assert.deepEqual([code, repo.oid('master')], [1, tip]);
    assert.match(out, /conflict markers in app\.js \(line 5\)[^]*--allow-markers/);
    repo.stage({ 'app.js': lines({ 5: 'both' }) });
    assert.equal(cli(repo, ['continue']).code, 0);
  });

  it('commits them when the user says that they belong there', () => {
    const repo = stagedWithMarkers();
    assert.equal(cli(repo, ['continue', '--allow-markers']).code, 0);
    assert.match(repo.show('master:app.js'), /^<{7} /m);
  });

  it('says so when the user has committed them by hand', () => {
    const repo = stagedWithMarkers();
    repo.git('commit', '--no-edit');
    assert.match(cli(repo, ['continue']).out, /Your commit on master has conflict markers in app\.js/);
  });

  it('does not mind markers that were the file’s own text', () => {
    const repo = conflicting();
    repo.commit('Explain conflicts', { 'app.js': lines({ 5: 'master', 15: '<<<<<<< example' }) });
    stagedWithMarkers(repo).stage({ 'app.js': lines({ 5: 'both', 15: '<<<<<<< example' }) });
    assert.equal(cli(repo, ['continue']).code, 0);
  });
});
