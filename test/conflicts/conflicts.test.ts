import assert from 'node:assert/strict';
import { chmodSync, readFileSync, readlinkSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { handEdited } from '../../src/conflicts/handEdits';
import { absence, readConflicts, stageLabel, STAGES } from '../../src/conflicts/conflicts';
import { isLegacyText } from '../../src/conflicts/encoding';
import { leftoverMarker } from '../../src/conflicts/markers';
import { keepBoth, markResolved, restoreConflict, takeStage } from '../../src/conflicts/resolve';
import { savedFile } from '../../src/uncommitted/saved';
import { whyConflict } from '../../src/conflicts/why';
import { combinedDiff } from '../../src/git/diff';
import { readObjects } from '../../src/git/objects';
import { abortGit, atConflict, continueGit, skipGit } from '../support/conflicts';
import { cli, conflicting, snapshot } from '../support/core';
import { lines, Repo } from '../support/repo';

async function look(repo, path?) {
  const action = await atConflict(repo, path);
  return { ...action, labels: STAGES.map((stage) => stageLabel(action.situation, stage)) };
}

/** Merges maint into master. Each side is files to commit, or a function that stages something. */
function clash(base, ours, theirs, repo = Repo.init()) {
  const commit = (side) => {
    if (typeof side === 'function') side(repo);
    else repo.stage(side);
    repo.commit('Change', {});
  };
  commit(base);
  repo.branch('maint').on('maint');
  commit(theirs);
  repo.on('master');
  commit(ours);
  assert.ok(!repo.attempt('merge', 'maint'), 'the merge did not conflict');
  return repo;
}

const bytesOf = (repo, path) => readFileSync(join(repo.path, path));
const utf16 = (text) => Buffer.from(`\uFEFF${text}\r\n`, 'utf16le');
const cp1252 = (text) => Buffer.from(`${text} \x80\xe9\n`, 'latin1');

describe('stages', () => {
  const sides = (encode) => ['base', 'ours', 'theirs'].map(encode);
  for (const [name, contents, kind] of [
    ['both modified', sides((text) => `${text}\n`), 'changed on both sides'],
    ['add/add', [null, 'ours\n', 'theirs\n'], 'added on both sides'],
    ['modify/delete', ['base\n', 'ours\n', null], 'changed in master, deleted in maint'],
    ['delete/modify', ['base\n', null, 'theirs\n'], 'changed in maint, deleted in master'],
    ['binary', sides((text) => Buffer.from(`\0\xff${text}`, 'latin1')), 'changed on both sides'],
    ['Windows-1252', sides(cp1252), 'changed on both sides'],
    ['UTF-16', sides(utf16), 'changed on both sides'],
  ] as const) {
    it(`${name}: shows and takes the exact bytes, and restores the conflict`, async () => {
      const path = 'a dir/[é] "f".txt';
      const [base, ours, theirs] = contents.map((content, i) =>
        content === null && !i ? { other: '' } : { [path]: content },
      );
      const repo = clash(base, ours, theirs);
      const [conflicted, unmerged] = [bytesOf(repo, path), repo.git('ls-files', '-u')];
      for (const stage of STAGES) {
        const action = await look(repo);
        const wanted = contents[stage - 1] && Buffer.from(contents[stage - 1]);
        const entry = action.conflict.stages[stage];
        assert.deepEqual(
          [action.conflict.kind, entry ? (await readObjects(action.git, [entry.oid]))[0].content : null],
          [kind, wanted],
        );
        if (!wanted)
          assert.equal(
            absence(action.situation, action.conflict, stage),
            ['did not exist', 'deleted in master', 'deleted in maint'][stage - 1],
          );
        else assert.equal(isLegacyText(wanted), name === 'Windows-1252');
        assert.equal(action.kept.copyOf(path), undefined);
        await takeStage(action, stage);
        assert.deepEqual(
          [repo.has(path) ? bytesOf(repo, path) : null, repo.git('ls-files', '-u'), repo.git('diff-files')],
          [wanted, '', ''],
        );
        await restoreConflict(await look(repo));
        assert.deepEqual([bytesOf(repo, path), repo.git('ls-files', '-u')], [conflicted, unmerged]);
      }
    });
  }

  it('rename/rename', async () => {
    const repo = clash({ old: lines() }, { old: null, mine: lines() }, { old: null, other: lines() });
    const { kept, files, git, situation } = await look(repo);
    assert.deepEqual(
      files.map((f) => `${f.path}: ${f.kind}`),
      ['mine: renamed to this in master', 'old: renamed differently on both sides', 'other: renamed to this in maint'],
    );
    assert.deepEqual(
      (await whyConflict(await snapshot(repo), git, situation, 'mine')).map((side) => side.commits.length),
      [1, 1],
    );
    for (const conflict of files) await takeStage({ kept, git, situation, conflict }, 3);
    assert.deepEqual(repo.state().files, { other: lines() });
  });

  it('file against directory', async () => {
    const repo = clash({ keep: '' }, { thing: 'file\n' }, { 'thing/inside': 'inside\n' });
    const action = await look(repo);
    assert.equal(action.conflict.kind, 'thing is a file in master and a folder in maint');
    await takeStage(action, 2);
    assert.deepEqual(repo.state().files, { keep: '', 'thing/inside': 'inside\n', 'thing~HEAD': 'file\n' });
  });

  it('mode change', async () => {
    const executable = (repo) => {
      repo.write({ run: 'theirs\n' });
      chmodSync(join(repo.path, 'run'), 0o755);
      repo.git('add', 'run');
    };
    const repo = clash({ run: 'base\n' }, { run: 'ours\n' }, executable);
    for (const [stage, text, mode] of [
      [2, 'ours\n', 0],
      [3, 'theirs\n', 0o100],
    ] as const) {
      const action = await look(repo);
      assert.equal(action.conflict.kind, 'changed on both sides, executable only in maint');
      await takeStage(action, stage);
      assert.deepEqual([repo.read('run'), statSync(join(repo.path, 'run')).mode & 0o100], [text, mode]);
    }
  });

  it('symlink', async () => {
    const link = (target) => (repo) => {
      rmSync(join(repo.path, 'link'), { force: true });
      symlinkSync(target, join(repo.path, 'link'));
      repo.git('add', 'link');
    };
    const repo = clash(link('base'), link('ours'), link('theirs'));
    const action = await look(repo);
    await takeStage(action, 3);
    assert.deepEqual(
      [action.conflict.kind, readlinkSync(join(repo.path, 'link'))],
      ['symbolic link changed on both sides', 'theirs'],
    );
  });

  it('submodule', async () => {
    const at = (digit) => (repo) => repo.git('update-index', '--add', '--cacheinfo', `160000,${digit.repeat(40)},sub`);
    const repo = clash(at('1'), at('2'), at('3')).write({ 'sub/mine': 'mine' });
    const action = await look(repo);
    await takeStage(action, 3);
    assert.deepEqual(
      [action.conflict.kind, repo.git('ls-files', '-s'), repo.read('sub/mine')],
      ['submodule changed on both sides', `160000 ${'3'.repeat(40)} 0\tsub`, 'mine'],
    );
  });

  it('CRLF under core.autocrlf', async () => {
    const repo = Repo.init();
    repo.git('config', 'core.autocrlf', 'true');
    clash({ f: 'base\r\n' }, { f: 'ours\r\n' }, { f: 'theirs\r\n' }, repo);
    const action = await look(repo);
    assert.deepEqual(await handEdited(action.git, action.conflicts), []);
    await keepBoth(action);
    assert.deepEqual([repo.read('f'), repo.show(':f')], ['ours\r\ntheirs\r\n', 'ours\ntheirs\n']);
  });

  it('conflict-marker-size and zdiff3', async () => {
    const repo = Repo.init();
    repo.git('config', 'merge.conflictStyle', 'zdiff3');
    const text = (word) => ({ f: `<<<<<<< text\n${word}\n` });
    clash({ ...text('base'), '.gitattributes': 'f conflict-marker-size=12\n' }, text('ours'), text('theirs'), repo);
    const action = await look(repo);
    assert.equal(await leftoverMarker(action.git, 'f'), 2);
    await takeStage(action, 2);
    assert.equal(await leftoverMarker(action.git, 'f'), undefined);
    await restoreConflict(action);
    assert.match(repo.read('f'), /^<{7} text\n<{12} HEAD\nours\n\|{12} \w+\nbase\n={12}\ntheirs\n>{12} maint\n$/);
  });

  it('a linked worktree', async () => {
    const repo = conflicting();
    const other = repo.worktree('-b', 'side');
    other.attempt('merge', 'maint');
    const [{ path, stages }] = cli(other, ['status', '--json']).json().conflicts;
    assert.deepEqual(
      [path, stages[2].label, stages[3].label, other.show(stages[3].oid)],
      ['app.js', ':2: side (current)', ':3: maint (being merged)', lines({ 5: 'maint' })],
    );
    assert.deepEqual(cli(repo, ['status', '--json']).json().conflicts, []);
  });

  it('saves hand edits before overwriting them', async () => {
    const repo = conflicting();
    repo.attempt('merge', 'maint');
    const action = await look(repo);
    assert.match((await combinedDiff(action.git, 'app.js')).toString(), /^diff --cc app\.js[^]*\n \+master\n/);
    repo.write({ 'app.js': cp1252('mine') });
    const edited = await look(repo);
    await takeStage(edited, 3);
    assert.deepEqual(readFileSync(savedFile(edited.kept.copyOf('app.js'), 'app.js')), cp1252('mine'));
  });

  it('says when rerere has supplied a resolution, but not for a binary file', async () => {
    for (const autoUpdate of ['false', 'true']) {
      const repo = Repo.init();
      repo.git('config', 'rerere.enabled', 'true');
      repo.git('config', 'rerere.autoUpdate', autoUpdate);
      const side = (word) => ({ bin: `\0${word}`, text: `${word}\n` });
      clash(side('base'), side('ours'), side('theirs'), repo);
      assert.deepEqual(
        (await look(repo)).files.filter((file) => file.rerere),
        [],
      );
      repo.commit('Merge', side('resolved'));
      repo.git('reset', '--hard', 'HEAD~');
      repo.attempt('merge', 'maint');
      assert.deepEqual(
        (await look(repo)).files.map((file) => `${file.path} ${file.rerere}`),
        ['bin false', 'text true'],
      );
    }
  });
});

describe('the operation under way', () => {
  const short = (repo, rev) => repo.oid(rev).slice(0, 7);
  const STARTS = {
    merge: (repo) => [
      ['merge', 'maint'],
      'Merging maint into master',
      ':2: master (current)',
      ':3: maint (being merged)',
      repo,
    ],
    'cherry-pick': (repo) => [
      ['cherry-pick', 'maint'],
      `Cherry-picking ${short(repo, 'maint')} onto master`,
      ':2: master (current)',
      `:3: ${short(repo, 'maint')} from maint (being cherry-picked)`,
    ],
    revert: (repo) => [
      ['revert', 'maint'],
      `Reverting ${short(repo, 'maint')} on master`,
      ':2: master (current)',
      `:3: the revert of ${short(repo, 'maint')} (being applied)`,
    ],
    rebase: (repo) => [
      ['rebase', 'master', 'maint'],
      'Rebasing maint onto master',
      ':2: master (new base)',
      `:3: maint (your commit ${short(repo, 'maint')})`,
    ],
    am: (repo) => [
      ['am', '-3', repo.git('format-patch', '-1', '-o', '.git/p', 'maint')],
      'Applying patches to master (git am)',
      ':2: master (current)',
      ':3: patch 1 (being applied: Maint’s way)',
    ],
    stash: (repo) => {
      repo
        .on('next')
        .write({ 'app.js': lines({ 5: 'stashed' }) })
        .git('stash');
      repo.on('master');
      return [
        ['stash', 'pop'],
        'Applying stash@{0} to master',
        ':2: master (current)',
        ':3: stash@{0} (your stashed changes)',
      ];
    },
  };

  for (const [name, start] of Object.entries(STARTS)) {
    it(`names a ${name} and its sides, aborts it, and continues it`, async () => {
      const repo = conflicting();
      const [args, title, ours, theirs] = start(repo);
      assert.ok(!repo.attempt(...args), `git ${args.join(' ')} did not conflict`);
      const action = await look(repo);
      assert.deepEqual(
        [action.situation.action, action.situation.title, ...action.labels.slice(1)],
        [name, title, ours, theirs],
      );
      assert.deepEqual(await handEdited(action.git, action.conflicts), []);
      await assert.rejects(continueGit(repo), /still conflicts in app\.js/);
      await abortGit(repo);
      assert.equal(repo.git('status', '-s'), '');

      repo.attempt(...args);
      repo.write({ 'app.js': 'resolved' });
      await markResolved(action);
      if (name !== 'stash') await continueGit(repo);
      assert.deepEqual(
        [
          repo.show(name === 'stash' ? ':app.js' : 'HEAD:app.js'),
          await readConflicts(action.git, join(repo.path, '.git')),
        ],
        ['resolved', undefined],
      );
    });
  }

  it('shows progress, lists each side’s commits, and skips', async () => {
    const repo = conflicting();
    repo.commitOn('maint', 'Clean');
    repo.attempt('rebase', 'master', 'maint');
    const { git, situation, labels } = await look(repo);
    assert.deepEqual([situation.progress, labels[0]], ['1 of 2', `:1: base, ${short(repo, 'v1.0^{}')}`]);
    assert.deepEqual(
      (await whyConflict(await snapshot(repo), git, situation, 'app.js')).map((side) =>
        side.commits.map((c) => c.subject),
      ),
      [['Master’s way'], ['Maint’s way']],
    );
    await skipGit(repo);
    assert.equal(repo.git('log', '--format=%s', 'master..maint'), 'Clean');
  });
});
