// A merge that the project has never made, and that would bring too much, takes a confirmation of its own.
import assert from 'node:assert/strict';
import { assertContains, assertLacks } from '../support/assertions';
import { cli } from '../support/core';
import { longLine } from '../support/history';
import { times } from '../support/layouts';
import { misordered } from '../support/merges';
import { Repo } from '../support/repo';

const dryRun = (repo, ...args) => cli(repo, ['merge-up', '--dry-run', '--json', ...args]).json();

describe('a merge that would give a line a newer line’s release', () => {
  const NAMED = ['merge-up', '--from', 'stable', '--to', '5.0', '--yes'];

  it('is left out of a cascade, which says why and how to ask for it', () => {
    const repo = misordered();
    assert.deepEqual(dryRun(repo).leftOut, [{ from: 'stable', into: '5.0' }]);
    const { code, out } = cli(repo, ['merge-up', '--yes']);
    assert.equal(code, 0);
    assert.match(out, /never merged stable into 5\.0\. It would bring 2 commits\. They include v6\.0\.0/);
    assert.match(out, /merge-up --from stable --to 5\.0/);
    assertLacks(repo, '5.0', 'v6.0.0');
    assertContains(repo, 'main', '5.0');
    assert.doesNotMatch(cli(repo, ['merge-up', '--yes', '--anyway']).out, /Done|merged upwards already/);
    assertLacks(repo, '5.0', 'v6.0.0');
  });

  it('is made when it is named and confirmed, which neither --yes nor a piped answer does', () => {
    const repo = misordered();
    const before = repo.state();
    for (const args of [NAMED, NAMED.slice(0, -1)]) {
      const { code, err } = cli(repo, args, { input: 'y\ny\n' });
      assert.notEqual(code, 0);
      assert.match(err, /They include v6\.0\.0[^]*--anyway/);
    }
    assert.deepEqual(repo.state(), before);
    assert.equal(cli(repo, [...NAMED, '--anyway']).code, 0);
    assertContains(repo, '5.0', 'v6.0.0');
  });
});

describe('a merge that the project has never made', () => {
  /** a has been merged into b three times, a commit at a time. Nothing has been merged into c. */
  function withHabit() {
    const repo = Repo.init('a');
    repo.commit('Start');
    repo.commitOn('b:a', 'Start b');
    repo.commitOn('c:b', 'Start c');
    times(3, (n) => {
      repo.commit(`Fix ${n}`);
      repo.merge('a', 'b');
    });
    return repo.on('c');
  }

  it('goes ahead while it is of an ordinary size', () => {
    const { steps, leftOut } = dryRun(withHabit(), '--branches', 'a,b,c');
    assert.deepEqual([steps.length, leftOut], [1, []]);
  });

  it('is left out when it brings far more than the others, unlike one that has been made before', () => {
    const repo = withHabit();
    longLine(repo, 'a', 60);
    const { steps, leftOut, notes } = dryRun(repo, '--branches', 'a,b,c');
    assert.deepEqual([steps.length, leftOut], [1, [{ from: 'b', into: 'c' }]]);
    assert.match(notes.join(), /It would bring 67 commits, where its merges usually bring 1\./);
  });

  it('is left out when the project merges the other way', () => {
    const { steps, notes } = dryRun(withHabit(), '--branches', 'b,a');
    assert.deepEqual(steps, []);
    assert.match(notes.join(), /It has merged a into b 3 times/);
  });
});
