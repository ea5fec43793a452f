import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { judgePending, rememberAccepted } from '../../src/placement/check';
import { traitsOf } from '../../src/placement/verdict/examine';
import { readAnswers, rememberAnswer } from '../../src/placement/habits/answers';
import { learn } from '../../src/placement/habits/learn';
import { cli, snapshot, verdict } from '../support/core';
import { choosy, CORE, DOCS, Project, TEST, UI } from '../support/habits';
import { times } from '../support/layouts';
import { lines, Repo } from '../support/repo';

const FIX = 'Fix a crash on empty input';
const learned = async (repo) => learn(await snapshot(repo));
const belongsOn = async (repo, message = FIX, policy?) => (await verdict(repo, message, policy)).belongsOn;

for (const flow of ['backport', 'merge-up'] as const) {
  describe(`the habits of a project with the ${flow} flow`, () => {
    let project: Project;
    before(async () => {
      project = choosy(flow);
      await learned(project.repo);
    });

    it('warn about a fix of the kind that goes to the older branch, and quote the count', async () => {
      const { belongsOn, habitReasons } = await verdict(project.stage(CORE), FIX);
      assert.equal(belongsOn, '1.0');
      assert.match(habitReasons[0], /^16 of 16 recent fixes in core went to an older branch\.$/);
    });

    it('leave a hint where such fixes stay', async () => {
      const { belongsOn, isHint, summary, habitReasons } = await verdict(project.stage(UI), FIX);
      assert.deepEqual({ belongsOn, isHint }, { belongsOn: null, isHint: true });
      assert.match(summary, /usually leaves such a fix where it is/);
      assert.match(habitReasons[0], /^None of 1\d recent (fixes in ui|changes in ui|changes to panel\.js) went/);
    });

    it('give way to high sensitivity, a team’s pattern and the author’s request', async () => {
      const repo = project.stage(UI);
      assert.equal(await belongsOn(repo, FIX, { sensitivity: 'high' }), '1.0');
      assert.equal(await belongsOn(repo, FIX, { fixPatterns: ['fix *'] }), '1.0');
      assert.equal(await belongsOn(repo, `${FIX}\n\nPick-to: 1.0`), '1.0');
    });

    it('warn about docs, which this project backports, but not about tests or features', async () => {
      assert.match((await verdict(project.stage(DOCS), 'Explain the settings')).summary, /^This change (will|belongs)/);
      assert.equal(await belongsOn(project.stage(DOCS), ''), null);
      assert.equal(await belongsOn(project.stage(DOCS), 'feat: explain the settings'), null);
      assert.equal(await belongsOn(project.stage(TEST), 'Fix a failing test'), null);
      assert.equal(await belongsOn(project.stage(CORE), 'Add an option for colours'), null);
    });

    it('list similar changes and where they went', () => {
      const { precedents, likelihood } = cli(project.stage(CORE), ['check', '--json', '-m', FIX]).json();
      assert.ok(likelihood > 0.5, `the likelihood is ${likelihood}`);
      assert.deepEqual(
        precedents.map(({ wentTo }) => wentTo),
        ['1.0', '1.0', '1.0', '1.0'],
      );
      assert.match(
        cli(project.stage(UI), ['check', '-m', FIX]).out,
        /“Fix a crash in part \d+” stayed on the mainline/,
      );
    });
  });
}

describe('learning', () => {
  for (const flow of ['backport', 'merge-up'] as const) {
    it(`names the branch that the project would use, in the ${flow} flow`, async () => {
      const project = new Project(flow, ['1.0', '2.0']);
      times(15, () => project.change('Fix a crash', CORE, '2.0').change('Fix an overflow', UI, '1.0'));
      project.write();
      assert.equal(await belongsOn(project.stage(CORE)), '1.0');
      await learned(project.repo);
      const { belongsOn: branch, reach, reachReasons } = await verdict(project.stage(CORE), FIX);
      assert.deepEqual({ branch, reach }, { branch: '2.0', reach: '1.0' });
      assert.match(reachReasons.join(' '), /1\.0 has the code too, but seldom gets such changes\. None of 15 recent/);
      assert.equal(await belongsOn(project.stage(UI), 'Fix an overflow on empty input'), '1.0');
    });
  }

  it('takes nothing from the time before the first maintenance branch', async () => {
    const project = new Project('backport', []);
    times(60, () => project.change('Fix a crash', CORE));
    project.write().branch('1.0').commit('Add a feature');
    project.repo.write({ '.branchwise.json': '{"version":1,"branches":["1.0","main"]}' });
    assert.deepEqual((await learned(project.repo)).habits, []);
    assert.equal(await belongsOn(project.stage(CORE)), '1.0');
  });

  it('does not take promotions to production for fixes made there', async () => {
    const project = new Project('merge-up', ['production']);
    times(4, () => {
      times(5, () => project.change('Add an option', CORE));
      project.write().merge('main', 'production');
    });
    assert.equal((await learned(project.repo)).wentOlder, 0);
  });

  it('knows a deleted maintenance branch by its merges', async () => {
    const project = new Project('merge-up', ['1.0', '2.0']);
    times(12, () => project.change('Fix a crash', CORE, '1.0'));
    const repo = project.write().write({ '.branchwise.json': '{"version":1,"branches":["2.0","main"]}' });
    repo.git('branch', '-D', '1.0');
    const [{ precedents }] = (await learned(repo)).habits;
    assert.deepEqual([...new Set(precedents.map(({ wentTo }) => wentTo))], ['1.0']);
  });

  it('opens only new commits the next time, and follows a change of habit', async () => {
    const project = choosy();
    await learned(project.repo);
    times(25, () => project.change('Fix a crash', UI, '1.0'));
    const totals = new Set();
    await learn(await snapshot(project.write()), (_, total) => totals.add(total));
    assert.deepEqual([...totals], [50]);
    assert.equal(await belongsOn(project.stage(UI)), '1.0');
  });

  it('runs by `learn`, catches up for a commit but not for a staged change, and can be deleted', () => {
    const project = choosy();
    const { repo } = project;
    const check = (...args) => cli(repo, ['check', '--json', ...args]).json().belongsOn;
    const { out, err } = cli(repo, ['learn']);
    assert.match(out, /^Of \d+ recent changes that could have gone to an older branch, 32 did\./);
    assert.equal(err, '');
    times(25, () => project.change('Fix a crash', UI, '1.0'));
    project.write();
    project.stage(UI);
    assert.equal(check('-m', FIX), null);
    repo.commit(FIX, {});
    assert.equal(check('HEAD'), '1.0');

    project.stage(DOCS);
    assert.equal(check('-m', 'Explain the settings'), '1.0');
    repo.write({ '.git/branchwise/cache/habits.json': '{"version":1,"cont' });
    assert.equal(check('-m', 'Explain the settings'), null);
    rmSync(join(repo.path, '.git/branchwise/cache'), { recursive: true });
    assert.deepEqual(cli(repo, ['learn', '--json']).json().habits, true);
  });

  it('says when there is nothing, or too little, to learn from', () => {
    const lone = Repo.init();
    assert.match(cli(lone, ['learn']).out, /nothing to learn/);
    lone.commit('Start');
    assert.match(cli(lone, ['learn']).out, /no branch is maintained beside master/);
    assert.match(cli(Repo.classic(), ['learn']).out, /too little to learn from/);
  });

  it('fetches nothing in a partial clone, and works in a shallow one', () => {
    const origin = choosy().repo;
    origin.git('config', 'uploadpack.allowFilter', 'true');
    for (const options of [['--filter=blob:none'], ['--depth=70', '--no-single-branch']]) {
      const clone = origin.clone(...options);
      const before = clone.git('count-objects', '-v');
      assert.equal(cli(clone, ['learn', '--json', '--branches=1.0,main']).json().habits, true, options[0]);
      assert.equal(clone.git('count-objects', '-v'), before);
    }
  });
});

describe('an answer to a warning', () => {
  async function notAFix(repo, message) {
    const layout = await snapshot(repo);
    await rememberAnswer(layout.repository, traitsOf((await judgePending(layout, message)).examined, message), null);
  }

  it('settles the same change in a young repository, and no other', async () => {
    const repo = Repo.classic().stage({ 'app.js': lines({ 5: 'fixed' }) });
    await notAFix(repo, 'Fix the order of the banner lines');
    assert.match(
      (await verdict(repo, 'Fix the order of banner lines')).summary,
      /you said that such a change is not a fix/,
    );
    assert.equal(await belongsOn(repo, FIX), 'maint');
    assert.equal(await belongsOn(repo, 'Fix the order of the banner lines\n\nCc: stable@example.com'), 'maint');
  });

  it('is replaced by a later one, and outranks the history', async () => {
    const repo = choosy().stage(UI);
    await learned(repo);
    await notAFix(repo, FIX);
    const layout = await snapshot(repo);
    await rememberAccepted(layout, (await judgePending(layout, FIX)).examined, FIX, ['1.0']);
    assert.equal(readAnswers(layout.repository).length, 1);
    assert.deepEqual((await verdict(repo, FIX)).habitReasons, [`You took “${FIX}” to 1.0.`]);
  });

  it('teaches the habits about other changes like it', async () => {
    const repo = choosy().stage(CORE);
    await learned(repo);
    assert.equal(await belongsOn(repo, 'Fix the sandbox clock'), '1.0');
    for (const thing of ['banner', 'colours', 'greeting', 'footer']) await notAFix(repo, `Fix the sandbox ${thing}`);
    await learned(repo);
    assert.equal(await belongsOn(repo, 'Fix the sandbox clock'), null);
    assert.equal(await belongsOn(repo, FIX), '1.0');
  });

  it('leaves the file of a later release alone', async () => {
    const repo = Repo.classic().stage({ 'app.js': lines({ 5: 'fixed' }) });
    repo.write({ '.git/branchwise/answers.json': '{"version":2}' });
    await notAFix(repo, FIX);
    assert.equal(repo.read('.git/branchwise/answers.json'), '{"version":2}');
  });
});
