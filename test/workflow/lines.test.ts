// Which branches are lines where names and use mislead: aliases, side branches, trial tags and release channels.
import assert from 'node:assert/strict';
import { forgetAnswers, saveAnswer } from '../../src/workflow/detection/answers';
import { oppositeOf } from '../../src/workflow/detection/doubts';
import { mergeSubject } from '../../src/workflow/commits/messages';
import { SnapshotReader } from '../../src/workflow/snapshotReader';
import { open, snapshot } from '../support/core';
import { longLine } from '../support/history';
import { backport, established, layoutOf, times, young } from '../support/layouts';

const questionsOf = async (repo) => (await snapshot(repo)).doubts.map(({ question }) => question);

/** Each branch is cut from the one before it, and gets a feature. The first two are released. */
function grown(...names) {
  const repo = young(names[0]);
  repo.git('tag', 'v5.0.0');
  for (const [i, name] of names.slice(1).entries()) {
    repo.branch(name).on(name).commit(`Add feature ${i}`);
    if (!i) repo.git('tag', 'v6.0.0');
  }
  return repo;
}

/** Fixes that go up from the first branch to the last. */
function cascade(repo, names, rounds = 3) {
  times(rounds, (n) => {
    repo.commitOn(names[0], `Fix fault ${n} of ${names[0]}`);
    for (let i = 1; i < names.length; i++) repo.merge(names[i - 1], names[i]);
  });
  return repo;
}

describe('two names for one line', () => {
  const LINES = ['5.0-trunk', '6.0-trunk', 'master'];
  const aliased = () =>
    cascade(grown(...LINES), LINES)
      .branch('maint', '5.0-trunk')
      .branch('stable', '6.0-trunk');

  it('are one branch with an alias', async () => {
    const repo = aliased();
    assert.equal(await layoutOf(repo), '5.0-trunk>6.0-trunk 6.0-trunk>master master>');
    const { mirrors, topics, doubts } = await snapshot(repo);
    assert.deepEqual(Object.fromEntries(mirrors), { maint: '5.0-trunk', stable: '6.0-trunk' });
    assert.deepEqual([topics, doubts], [[], []]);
  });

  it('stay one while the alias lags', async () => {
    const repo = cascade(aliased(), LINES, 1);
    assert.equal(await layoutOf(repo), '5.0-trunk>6.0-trunk 6.0-trunk>master master>');
  });

  it('go by the name that has the newest commit', async () => {
    const repo = aliased();
    repo.commitOn('maint', 'Fix another fault');
    assert.equal(await layoutOf(repo), 'maint>6.0-trunk 6.0-trunk>master master>');
  });

  it('never get the newer line merged into them once they have diverged', async () => {
    const repo = aliased();
    repo.commitOn('maint', 'Fix another fault');
    repo.commitOn('5.0-trunk', 'Fix a third fault');
    assert.equal(await layoutOf(repo), '5.0-trunk>maint maint>6.0-trunk 6.0-trunk>master master>');
  });

  it('may be the default branch', async () => {
    const origin = aliased().on('stable');
    assert.equal(await layoutOf(origin.clone()), '5.0-trunk>6.0-trunk 6.0-trunk>master master>');
  });

  it('may both carry the version', async () => {
    const repo = cascade(grown('5.0', '6.0', 'main'), ['5.0', '6.0', 'main']).branch('release/6.0', '6.0');
    assert.equal(await layoutOf(repo), '5.0>6.0 6.0>main main>');
  });

  it('are not assumed of a branch that has moved on to a later version', async () => {
    const repo = grown('5.0', 'stable', 'main');
    assert.equal(await layoutOf(repo), '5.0>stable stable>main main>');
  });
});

describe('the order of lines', () => {
  it('follows merges that are worded by hand, against the versions in the tags', async () => {
    const repo = established();
    repo.branch('patch').commitOn('patch', 'Fix a first fault');
    repo.git('tag', 'v1.0.1', 'patch');
    repo.branch('staging/1.1.1', 'patch').commitOn('patch', 'Fix a fault for later');
    const merge = (from, into, message) => repo.on(into).git('merge', '-q', '--no-ff', '-m', message, from);
    times(6, (n) => {
      repo.commitOn('main', `Add feature ${n}`);
      repo.commitOn('staging/1.1.1', `Fix fault ${n}`);
      merge('staging/1.1.1', 'patch', 'Merge 1.1.1 changes to patch branch.');
      merge('patch', 'main', 'Merge changes from patch branch back to main.');
    });
    assert.equal(await layoutOf(repo), 'staging/1.1.1>patch patch>main main>');
  });

  it('reads the branches from such messages', () => {
    for (const subject of ['Merge patch branch changes to main.', 'Merge changes from patch branch back to main.'])
      assert.deepEqual(mergeSubject(subject), { from: 'patch', into: 'main' });
    assert.equal(mergeSubject('Merge fix to avoid a crash').into, undefined);
  });

  it('is a question where no merge supports it, and the answer is followed', async () => {
    const repo = grown('5.0', 'stable', 'main');
    cascade(repo, ['stable', 'main']).commitOn('5.0', 'Fix an old fault');
    const { doubts, repository } = await snapshot(repo);
    assert.deepEqual(await questionsOf(repo), ['Is 5.0 merged into stable?']);

    await saveAnswer(repository.git, oppositeOf(doubts[0].assumed));
    assert.deepEqual([await layoutOf(repo), await questionsOf(repo)], ['5.0>main stable>main main>', []]);
    await forgetAnswers(repository.git);
    await saveAnswer(repository.git, doubts[0].assumed);
    assert.deepEqual([await layoutOf(repo), await questionsOf(repo)], ['5.0>stable stable>main main>', []]);
  });

  it('is no question for the next line of a series', async () => {
    const repo = cascade(grown('5.0', '6.0', 'main'), ['5.0', '6.0', 'main']);
    repo.branch('6.1', 'main').commitOn('main', 'Add a later feature');
    assert.deepEqual([await layoutOf(repo), await questionsOf(repo)], ['5.0>6.0 6.0>6.1 6.1>main main>', []]);
  });
});

describe('a line', () => {
  it('stays one after a topic that is named after it has merged it', async () => {
    const repo = grown('5.0', '6.0', 'main');
    repo.commitOn('6.0-catalog:6.0', 'Add a catalog');
    cascade(repo, ['5.0', '6.0', 'main']).merge('6.0', '6.0-catalog');
    assert.equal(await layoutOf(repo), '5.0>6.0 6.0>main main>');
  });

  it('may be named after a release that is still to come', async () => {
    const repo = established('master').branch('release/1.0.1');
    repo.commit('Add a feature');
    repo.branch('release/1.1.0').commit('Add a later feature');
    repo.commitOn('release/1.0.1', 'Fix a crash');
    const expected = 'release/1.0.1>release/1.1.0 release/1.1.0>master master>';
    assert.equal(await layoutOf(repo), expected);
    cascade(repo, ['release/1.0.1', 'release/1.1.0', 'master'], 1);
    assert.equal(await layoutOf(repo), expected);
  });

  it('is not a branch that only sets the version for a release', async () => {
    const repo = established();
    repo.commitOn('release/1.0.1:main', 'Prepare release 1.0.1');
    assert.equal(await layoutOf(repo), 'main>');
  });
});

describe('a topic', () => {
  for (const suffix of ['test.', 'rc']) {
    it(`stays one with the tags -${suffix}1 and -${suffix}2`, async () => {
      const repo = established().branch('packaging');
      times(2, (n) => repo.git('tag', `v1.1.0-${suffix}${n}`, repo.commitOn('packaging', `Try the job, take ${n}`)));
      repo.commit('Fix a crash');
      assert.equal(await layoutOf(repo), 'main>');
    });
  }

  for (const name of ['main', 'master']) {
    it(`stays one however often it merges the mainline as ${name}`, async () => {
      const repo = established();
      times(2, (n) => repo.commitOn(n > 1 ? 'wasm' : 'wasm:main', `Port part ${n}`));
      times(12, (n) => {
        repo.commitOn('main', `Add feature ${n}`);
        repo.on('wasm').git('merge', '-q', '-m', `Merge branch '${name}' into wasm`, 'main');
      });
      assert.equal(await layoutOf(repo.on('main')), 'main>');
    });
  }
});

describe('release channels', () => {
  function released(work) {
    const repo = established('master').branch(work).on(work);
    times(2, (n) => {
      repo.git('tag', `v1.${n}.0-beta`, repo.commit(`Add feature ${n}`));
      repo.git('tag', `v1.${n}.0`, repo.commit(`Fix feature ${n}`));
    });
    repo.git('branch', '-f', 'master');
    repo.branch('beta').commit('Add a later feature');
    return repo;
  }

  it('are lines, though they are only ever fast-forwarded', async () => {
    const repo = released('nightly');
    assert.equal(await layoutOf(repo.on('master').clone()), 'master>beta beta>nightly nightly>');
    repo.git('tag', 'v1.3.0-beta', 'nightly');
    repo.git('branch', '-f', 'beta', 'nightly');
    repo.commitOn('nightly', 'Add one more feature');
    assert.equal(await layoutOf(repo.on('master').clone()), 'master>beta beta>nightly nightly>');
  });

  it('are lines where the work branch is the default', async () => {
    assert.equal(await layoutOf(released('nightly').clone()), 'master>beta beta>nightly nightly>');
  });

  it('do not include a topic that starts at the latest release', async () => {
    const repo = released('parser');
    repo.git('branch', '-D', 'beta');
    assert.equal(await layoutOf(repo.on('master').clone()), 'master>');
  });
});

describe('branches beside a line', () => {
  /** 1.x gets backports and has had a release of its own. */
  function backporting() {
    const repo = established().branch('1.x');
    repo.commit('Add a feature');
    repo.git('tag', 'v2.0.0');
    times(3, (n) => backport(repo, `Fix fault ${n}`, '1.x', '-x'));
    repo.git('tag', 'v1.0.1', '1.x');
    return repo;
  }

  for (const name of ['1.x-mine', 'maint-1.x', 'stable'])
    it(`takes the local ${name}, made from a maintenance branch, for a topic`, async () => {
      const repo = backporting().clone();
      repo.git('branch', '--no-track', name, 'origin/1.x');
      repo.commitOn(name, 'Fix one more fault');
      assert.equal(await layoutOf(repo), '1.x> main>');
    });

  it('does not read a release that is prepared beside its line as a merge upwards', async () => {
    const repo = backporting().branch('release-v1', '1.x');
    times(4, (n) => {
      repo.on('release-v1').git('merge', '-q', '1.x');
      repo.git('tag', `v1.1.${n}`, repo.commit(`Release 1.1.${n}`));
      repo.on('main').merge('release-v1', '1.x');
      backport(repo, `Fix late fault ${n}`, '1.x', '-x');
    });
    assert.deepEqual([(await snapshot(repo)).flow, await layoutOf(repo)], ['backport', '1.x> main>']);
  });

  it('starts no line for one stray fix to a version that has been replaced', async () => {
    const repo = established();
    repo.git('tag', 'v1.2.0', repo.commit('Add a feature'));
    repo.commitOn('release/1.2.1:main', 'Fix a crash');
    repo.git('tag', 'v1.3.0', repo.commit('Add another feature'));
    repo.commit('Add a third feature');
    assert.equal(await layoutOf(repo), 'main>');
  });

  it('follows a tag that was moved or replaced', async () => {
    const repo = established();
    repo.git('tag', '-f', 'v1.0.0', 'main~10');
    longLine(repo, 'main', 300);
    const reader = new SnapshotReader(await open(repo));
    const latest = async () => (await reader.read()).integration.at(-1).latestTag;
    assert.equal(await latest(), 'v1.0.0');
    repo.git('tag', 'v1.0.1', 'v1.0.0');
    repo.git('tag', '-d', 'v1.0.0');
    assert.equal(await latest(), 'v1.0.1');
  });

  it('reports a merge target that the repository lacks', async () => {
    const policy = { branches: [{ name: '1.x', mergesInto: ['2.x'] }, { name: 'main' }] };
    assert.deepEqual((await snapshot(backporting(), policy)).missing, ['2.x']);
  });
});
