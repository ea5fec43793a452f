// Habits count only what has been decided, say no more than their count shows, and stay fresh.
import assert from 'node:assert/strict';
import { learn } from '../../src/placement/habits/learn';
import { habitsFile } from '../../src/placement/habits/store';
import { isStale } from '../../src/placement/habits/subjects';
import { waitUntil } from '../../src/util/waitUntil';
import { cli, snapshot, verdict } from '../support/core';
import { choosy, CORE, Project, UI } from '../support/habits';
import { times } from '../support/layouts';

const FIX = 'Fix a crash on empty input';
const learned = async (repo) => learn(await snapshot(repo));

describe('backports that come in batches', () => {
  it('leave the fixes since the last batch undecided', async () => {
    const project = new Project('backport');
    const round = (length) =>
      times(length, () => project.queue('Fix a crash', CORE, '1.0').change('Add an option', CORE));
    times(2, () => [round(25), project.batch()]);
    round(22);
    await learned(project.write());
    const { belongsOn, habitReasons } = await verdict(project.stage(CORE), FIX);
    assert.equal(belongsOn, '1.0');
    assert.match(habitReasons[0], /^(\d+) of \1 recent fixes/);
    assert.equal((await verdict(project.stage(CORE), 'Add an option for colours')).belongsOn, null);
  });

  it('are measured for each branch', async () => {
    const project = new Project('backport', ['1.0', '2.0']);
    const round = (length) => times(length, () => project.queue('Fix a crash', CORE, '1.0', '2.0'));
    times(2, () => [round(40), project.batch()]);
    round(35);
    await learned(project.write());
    assert.equal((await verdict(project.stage(CORE), FIX)).belongsOn, '1.0');
  });

  it('do not hide that a project which backports at once has stopped', async () => {
    const project = new Project('backport');
    times(30, () => project.change('Fix a crash', CORE, '1.0'));
    times(70, () => project.change('Fix a crash', CORE));
    await learned(project.write());
    assert.equal((await verdict(project.stage(CORE), FIX)).belongsOn, null);
  });
});

describe('a feature release', () => {
  for (const isPushed of [true, false]) {
    it(`that fast-forwards the older branch is no decision, ${isPushed ? 'pushed' : 'unpushed'}`, async () => {
      const project = new Project('merge-up', ['maint']);
      if (!isPushed) {
        project.repo.git('remote', 'add', 'origin', project.repo.path);
        project.repo.git('fetch', '-q', 'origin');
      }
      times(12, () => project.change('Add an option', CORE));
      project.write().git('branch', '-f', 'maint', 'main');
      assert.equal((await learned(project.repo)).wentOlder, 0);
      assert.equal((await verdict(project.stage(CORE), 'Add express shipping')).belongsOn, null);
    });
  }
});

describe('a fix in a project that takes about half of them down', () => {
  it('could go either way, by the count of fixes', async () => {
    const project = new Project('backport');
    times(30, () => project.change('Fix a crash', CORE, '1.0').change('Fix a crash', CORE).change('Add an option', UI));
    await learned(project.write());
    const { summary, habitReasons } = await verdict(project.stage(CORE), 'Fix a crash in part 5');
    assert.match(
      [summary, ...habitReasons].join(' '),
      /takes only some such changes to an older branch\. 30 of \d\d recent fixes to the code went/,
    );
  });
});

describe('habits', () => {
  it('are not learned again for one more commit, but for several', async () => {
    const project = choosy();
    await learned(project.repo);
    assert.equal(await isStale(await snapshot(project.change('Fix a crash', UI).write())), false);
    times(4, () => project.change('Fix a crash', UI, '1.0'));
    assert.equal(await isStale(await snapshot(project.write())), true);
  });

  it('from an earlier release are learned anew by a check', () => {
    const repo = choosy().stage(UI);
    repo.commit(FIX, {});
    repo.write({ '.git/branchwise/cache/habits.json': '{"version":1,"contents":{"key":"0","habits":[]}}' });
    assert.match(cli(repo, ['check', 'HEAD']).out, /usually leaves such a fix/);
  });

  it('are learned by `hook install`, and kept fresh by the hook', async () => {
    const project = choosy();
    assert.match(cli(project.repo, ['hook', 'install']).out, /The warning now follows these habits/);
    const file = habitsFile((await snapshot(project.repo)).repository);
    assert.equal(file.read()?.wentOlder, 32);
    times(10, () => project.change('Fix a crash', UI, '1.0'));
    project.write();
    project.stage(CORE).git('commit', '-qm', 'Add an option');
    await waitUntil(() => file.read()?.wentOlder === 42, 60_000);
    assert.equal(file.read()?.wentOlder, 42);
  });
});
