import assert from 'node:assert/strict';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { snapshot } from '../support/core';
import { longLine } from '../support/history';
import { backport, established, layoutOf, placeOf, times, young } from '../support/layouts';
import { DAY } from '../support/repo';

const sentences = (plan) => plan.steps.map(({ sentence }) => sentence);

describe('a merge edge', () => {
  it('is seen inside pull requests', async () => {
    const repo = established().branch('1.x');
    times(3, (n) => {
      repo.commit(`Add feature ${n}`);
      repo.commitOn('1.x', `Fix ${n}`);
      repo.branch('sync').merge('1.x', 'sync');
      repo.git('merge', '--no-ff', '-m', `Merge pull request #${n} from someone/sync`, 'sync');
      repo.git('branch', '-D', 'sync');
    });
    assert.match((await placeOf(repo, '1.x')).reasons.join(), /merged into main 3 times/);
    assert.deepEqual((await snapshot(repo)).doubts, []);
  });

  for (const strategy of ['ours', 'ort']) {
    it(`is not shown by merges that only record a release, with the ${strategy} strategy`, async () => {
      const repo = established().branch('1.x');
      times(3, (n) => {
        backport(repo, `Fix the crash in step ${n}`, '1.x', '-x');
        repo.git('tag', `v1.0.${n}`, repo.commitOn('1.x', `Release 1.0.${n}`, { CHANGES: `1.0.${n}\n` }));
        repo.git('merge', '--no-edit', '-s', strategy, '1.x');
      });
      assert.equal(await layoutOf(repo), '1.x> main>');
    });
  }

  it('does not join lines with no common history', async () => {
    const repo = young();
    repo.git('switch', '--orphan', '1.x');
    repo.commit('The old code');
    assert.equal(await layoutOf(repo.on('main')), '1.x> main>');
  });

  it('does not join lines that have drifted apart, whichever is the default', async () => {
    for (const [trunk, other] of [
      ['2.x', 'main'],
      ['main', 'maint'],
    ]) {
      const origin = young(trunk).branch(other);
      longLine(origin, trunk, 30);
      longLine(origin, other, 30);
      const { integration } = await snapshot(origin.clone());
      assert.deepEqual(
        integration.flatMap(({ mergesInto }) => mergesInto),
        [],
      );
      assert.match(integration[0].whyNotMerged, /30 commits of its own and was never merged/);
    }
  });

  it('joins them when the policy says so', async () => {
    const repo = young().branch('1.x');
    longLine(repo, 'main', 30);
    longLine(repo, '1.x', 30);
    assert.equal(await layoutOf(repo), '1.x> main>');
    assert.equal(await layoutOf(repo, { flow: 'merge-up' }), '1.x>main main>');
    const branches = [{ name: '1.x', mergesInto: ['main'] }, { name: 'main' }];
    assert.equal(await layoutOf(repo, { branches }), '1.x>main main>');
  });

  for (const [api, web] of [
    ['api-1.x', 'web-3.x'],
    ['release/api/1.x', 'release/web/3.x'],
    ['1.x', '3.x'],
  ]) {
    it(`does not join the lines of two packages, ${api} and ${web}`, async () => {
      const repo = young();
      repo.git('tag', 'api@1.0.1', repo.commitOn(`${api}:main`, 'Fix the API'));
      repo.commit('Add the web client');
      repo.git('tag', 'web@3.0.1', repo.commitOn(`${web}:main`, 'Fix the client'));
      assert.equal(await layoutOf(repo), `${api}>main ${web}>main main>`);
    });
  }

  it('lapses when the pair is no longer merged, and is then merged only on request', async () => {
    const repo = young().branch('11.x');
    repo.commit('Add a feature');
    repo.branch('12.x').commit('Add another feature');
    const fix = (from, into) => {
      repo.commitOn(from, `Fix ${repo.clock}`);
      if (into) repo.merge(from, into);
    };
    fix('11.x', '12.x');
    times(4, () => {
      fix('11.x', undefined);
      fix('12.x', 'main');
      repo.clock += 70 * DAY;
    });
    fix('12.x', undefined);
    assert.equal(await layoutOf(repo), '11.x> 12.x>main main>');
    assert.deepEqual(sentences(await planMergeUp(await snapshot(repo))), ['Merge 12.x into main']);
    const asked = await planMergeUp(await snapshot(repo), { from: '11.x' });
    assert.deepEqual(sentences(asked), ['Merge 11.x into 12.x', 'Merge 12.x into main']);
    assert.match(asked.warnings.join(), /11\.x is not part of the usual merges upwards: it has not been merged/);
  });

  it('lapses too when many commits wait while the newer branches are merged on', async () => {
    const repo = young().branch('11.x');
    repo.commitOn('12.x:main', 'Add a feature');
    repo.commitOn('11.x', 'Fix');
    repo.merge('11.x', '12.x');
    longLine(repo, '11.x', 12);
    repo.commit('Add another feature');
    times(3, (n) => {
      repo.commitOn('12.x', `Fix ${n}`);
      repo.merge('12.x');
    });
    assert.equal(await layoutOf(repo), '11.x> 12.x>main main>');
  });

  it('runs from next into develop where the merges do', async () => {
    const repo = established('develop').branch('next');
    times(5, (n) => {
      repo.commit(`Add feature ${n}`);
      repo.commitOn('next', `Fix ${n}`);
      repo.merge('next');
    });
    assert.equal(await layoutOf(repo), 'next>develop develop>');
    assert.equal((await placeOf(repo, 'next')).role, 'maintenance');
  });
});

describe('a long-term line', () => {
  /** 1.0.x has had a release every 100 days, while 1.1 came out and the mainline was busy. */
  function longTerm() {
    const repo = established().branch('1.0.x');
    repo.git('tag', 'v1.1.0', repo.commit('Add a feature'));
    repo.branch('1.1.x');
    times(2, (n) => {
      repo.clock += 100 * DAY;
      repo.git('tag', `v1.0.${n}`, repo.commitOn('1.0.x', `Fix ${n}`));
    });
    return repo;
  }

  for (const [days, retired] of [
    [120, false],
    [200, true],
  ] as const) {
    it(`is ${retired ? 'retired' : 'maintained'} ${days} days after its last release`, async () => {
      const repo = longTerm();
      repo.clock += days * DAY;
      longLine(repo, 'main', 150);
      const line = await placeOf(repo, '1.0.x');
      assert.equal(line.retired, retired);
      assert.match(line.reasons.join(), retired ? /no commits since/ : /long-term line that was last released/);
    });
  }
});
