import assert from 'node:assert/strict';
import { saveAnswer } from '../../src/workflow/detection/answers';
import { oppositeOf } from '../../src/workflow/detection/doubts';
import { open, snapshot, verdict } from '../support/core';
import { longLine } from '../support/history';
import { backport, established, FIXED, layoutOf, placeOf, times, young } from '../support/layouts';
import { DAY } from '../support/repo';

const questions = async (repo) => (await snapshot(repo)).doubts.map(({ question }) => question);

describe('a branch counts by how it is used', () => {
  it('finds a bare major version that the default branch is merged into', async () => {
    const repo = established('5');
    repo.git('tag', '5.0.0');
    repo.commitOn('6:5', 'Drop the old interface');
    times(2, (n) => {
      repo.commit(`Fix ${n}`);
      repo.merge('5', '6');
    });
    assert.equal(await layoutOf(repo), '5>6 6>');
    assert.match((await placeOf(repo, '5')).reasons.join(), /merged into 6 2 times/);
  });

  it('finds a branch that is merged into the mainline again and again', async () => {
    const repo = established().branch('bugfix');
    times(3, (n) => {
      repo.commit(`Add feature ${n}`);
      repo.commitOn('bugfix', `Fix ${n}`);
      repo.merge('bugfix');
    });
    assert.equal(await layoutOf(repo), 'bugfix>main main>');
  });

  it('places it after a main branch that is only moved up to its releases', async () => {
    const origin = established().branch('bugfix').branch('dev').on('dev');
    times(3, (n) => {
      origin.commit(`Add feature ${n}`);
      origin.commitOn('main', `Update the readme ${n}`);
      times(3, (fix) => origin.commitOn('bugfix', `Fix ${n}.${fix}`));
      origin.merge('main', 'bugfix');
      origin.git('branch', '-f', 'main', 'bugfix');
      origin.git('tag', `v1.0.${n}`, 'main');
      origin.merge('bugfix');
    });
    origin.commitOn('bugfix', 'Fix one more');
    const clone = origin.clone();
    assert.equal(await layoutOf(clone), 'main>bugfix bugfix>dev dev>');
    assert.equal((await verdict(clone.stage(FIXED), 'fix: the crash')).belongsOn, 'bugfix');
  });

  it('does not take a topic name that a bot uses again for one', async () => {
    const repo = established();
    times(4, (n) => {
      times(3, (feature) => repo.commit(`Add feature ${n}.${feature}`));
      repo.git('branch', '-f', 'weblate');
      repo.commitOn('weblate', 'Update translations');
      repo.merge('weblate');
    });
    assert.equal(await layoutOf(repo), 'main>');
  });

  it('finds a channel by its pre-releases, and places it after the mainline', async () => {
    const repo = established();
    repo.git('tag', 'v2.0.0-beta.1', repo.commitOn('beta:main', 'Drop the old interface'));
    assert.equal(await layoutOf(repo), 'main>beta beta>');
  });

  for (const [older, newer] of [
    ['humble', 'jazzy'],
    ['zed', 'antelope'],
  ]) {
    it(`orders the code names ${older} and ${newer} by their releases`, async () => {
      const repo = established('rolling').branch(older);
      repo.git('tag', 'v2.0.0', repo.commit('Add a feature'));
      repo.branch(newer).commit('Add another feature');
      for (const [name, tag] of [
        [newer, 'v2.0.1'],
        [older, 'v1.0.1'],
      ]) {
        backport(repo, `Fix a crash for ${name}`, name, '-x');
        repo.git('tag', tag, name);
      }
      repo.commitOn(`try-a-thing:${older}`, 'Try a thing');
      assert.equal(await layoutOf(repo), `${older}> ${newer}> rolling>`);
      assert.equal((await snapshot(repo)).flow, 'backport');
    });
  }

  it('places a channel of pre-releases between production and develop', async () => {
    const origin = established().branch('dev').on('dev');
    origin.commit('Add a feature');
    origin.git('tag', 'v2.0.0-beta.1', origin.commitOn('beta:dev', 'Prepare 2.0.0-beta.1'));
    origin.git('tag', 'v2.1.0-alpha.1', origin.commit('Add another feature'));
    assert.equal(await layoutOf(origin.clone()), 'main>beta beta>dev dev>');
  });

  it('finds a code name by the commits copied to it, with no trailer and no tag', async () => {
    const repo = established().branch('wheezy');
    repo.commit('Add a feature');
    times(3, (n) => backport(repo, `Handle the empty list in step ${n}`, 'wheezy'));
    assert.equal(await layoutOf(repo), 'wheezy> main>');
    assert.deepEqual(await questions(repo), ['Is wheezy an integration branch?']);
  });

  it('does not take a topic that was rebased into the mainline for one that is picked to', async () => {
    const repo = established().branch('perf');
    times(3, (n) => repo.commitOn('perf', `Make the matcher faster, part ${n}`));
    repo.commit('Add a feature');
    repo.git('cherry-pick', 'v1.0.0..perf');
    assert.equal(await layoutOf(repo), 'main>');
  });

  it('finds the branch of one release when that is made on it', async () => {
    const repo = established().branch('release/1.0.1');
    repo.commit('Add a feature');
    assert.equal(await layoutOf(repo), 'main>');
    backport(repo, 'Fix a crash', 'release/1.0.1', '-x');
    repo.git('tag', 'v1.0.1', 'release/1.0.1');
    assert.equal(await layoutOf(repo), 'release/1.0.1> main>');
  });

  it('gives a topic nothing of the deleted line that it was forked from', async () => {
    const repo = established().branch('1.0');
    times(2, (n) => repo.git('tag', `v1.0.${n}`, repo.commitOn('1.0', `Fix ${n}`)));
    repo.commitOn('collections:1.0', 'Try a new collection');
    repo.merge('1.0');
    repo.git('branch', '-D', '1.0');
    assert.equal(await layoutOf(repo), 'main>');
  });

  it('lists an old code name as retired, from before the history that is read first', async () => {
    const repo = established().branch('foxy').branch('forgotten');
    times(2, (n) => repo.git('tag', `v1.0.${n}`, repo.commitOn('foxy', `Fix ${n}`)));
    repo.commitOn('forgotten', 'Try a thing');
    repo.clock += 500 * DAY;
    longLine(repo, 'main', 1300);
    assert.deepEqual(
      (await snapshot(repo)).integration.map(({ name, retired }) => ({ name, retired })),
      [
        { name: 'foxy', retired: true },
        { name: 'main', retired: false },
      ],
    );
  });
});

describe('a name alone', () => {
  for (const name of ['dev', 'next', 'stable', 'staging', 'release', '2.0', 'master']) {
    it(`does not promote a stray ${name}`, async () => {
      const repo = established();
      repo.commitOn(`${name}:main~50`, 'Try a thing');
      assert.equal(await layoutOf(repo), 'main>');
    });
  }

  it('does not keep a next branch that the mainline has left behind', async () => {
    const repo = established().branch('next');
    repo.commitOn('topic:main', 'Add a feature');
    repo.merge('topic', 'next');
    repo.merge('next');
    assert.equal(await layoutOf(repo), 'main>next next>');
    repo.clock += 100 * DAY;
    longLine(repo, 'main', 30);
    assert.equal(await layoutOf(repo), 'main>');
  });

  it('does not let one’s own dev push the default branch aside', async () => {
    const clone = young().clone();
    clone.commitOn('dev:main', 'Try a thing');
    times(2, (n) => {
      clone.commit(`Pulled ${n}`);
      clone.merge('main', 'dev');
    });
    assert.equal(await layoutOf(clone), 'main>');
  });

  it('is enough for a maintenance branch that has just been cut, and the view says so', async () => {
    const repo = young();
    longLine(repo, 'main', 60);
    repo.branch('maint').commit('Add a feature');
    assert.equal(await layoutOf(repo), 'maint>main main>');
    assert.deepEqual(await questions(repo), ['Are fixes merged upwards?', 'Is maint an integration branch?']);
  });

  it('does not make an older branch of a master that was renamed', async () => {
    const origin = young('master');
    origin.git('tag', 'v1.0.0');
    const clone = origin.clone();
    origin.git('branch', '-m', 'main');
    origin.commit('Add a feature');
    clone.git('fetch', '-q', '--prune');
    clone.git('remote', 'set-head', 'origin', '-a');
    clone.commitOn('master', 'Committed on the old name by mistake');
    assert.equal(await layoutOf(clone), 'main>');
  });

  for (const options of [['--prune'], []]) {
    it(`does not send a fix to a renamed master that origin/HEAD still names, after fetch ${options}`, async () => {
      const origin = young('master');
      const clone = origin.clone();
      origin.git('branch', '-m', 'main');
      origin.commit('Add a feature (#1)');
      clone.git('fetch', '-q', ...options);
      clone.branch('topic', 'origin/main').on('topic').stage(FIXED);
      assert.equal((await verdict(clone, 'fix: the crash')).belongsOn, null);
    });
  }

  it('does not make an older branch of a mirror that lags', async () => {
    const origin = established('rolling').branch('master').branch('stable');
    origin.git('tag', 'v1.1.0', origin.commit('Add a feature'));
    assert.equal(await layoutOf(origin.clone()), 'rolling>');
  });
});

describe('an answer to a doubt', () => {
  async function answer(repo, question, choose = (assumed) => assumed) {
    const doubt = (await snapshot(repo)).doubts.find((each) => each.question === question);
    await saveAnswer((await open(repo)).git, choose(doubt.assumed));
  }

  it('confirms the layout, and the question does not come back', async () => {
    const repo = young().branch('1.x');
    await answer(repo, 'Are fixes merged upwards?');
    assert.deepEqual(await questions(repo), []);
    assert.equal(await layoutOf(repo), '1.x>main main>');
  });

  it('corrects the flow', async () => {
    const repo = young().branch('1.x');
    await answer(repo, 'Are fixes merged upwards?', oppositeOf);
    assert.equal(await layoutOf(repo), '1.x> main>');
  });

  it('promotes a branch that was taken for a topic', async () => {
    const repo = established();
    repo.commitOn('develop:main', 'Add a feature');
    await answer(repo, 'Is develop just a topic?', oppositeOf);
    assert.equal(await layoutOf(repo), 'main>develop develop>');
  });
});

describe('the project’s remote', () => {
  it('is the one that the mainline tracks, though another is called origin', async () => {
    const project = young().branch('maint');
    project.commit('Add a feature');
    const clone = project.clone('--bare', '--single-branch').clone();
    clone.git('remote', 'add', 'company', project.path);
    clone.git('fetch', '-q', 'company');
    assert.equal(await layoutOf(clone), 'main>');
    clone.git('branch', '-u', 'company/main');
    assert.equal((await verdict(clone.stage(FIXED), 'fix: the crash')).belongsOn, 'maint');
  });
});
