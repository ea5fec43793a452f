import assert from 'node:assert/strict';
import { LIMITS } from '../../src/placement/change/change';
import { findOrigin } from '../../src/placement/reach/origin';
import { cli, snapshot, verdict, verdictOn } from '../support/core';
import { lines, Repo } from '../support/repo';

const FIX = 'Fix crash on empty input';
const fixed = { 'app.js': lines({ 5: 'const value5 = 0;' }) };
const belongsOn = async (repo, message = FIX, policy?) => (await verdict(repo, message, policy)).belongsOn;

describe('the warning', () => {
  it('names the branch, the line and where the lines come from', async () => {
    const repo = Repo.classic().stage(fixed);
    const { belongsOn, summary, evidence, reachReasons } = await verdict(repo, FIX);
    assert.deepEqual(
      [belongsOn, summary, evidence.path, evidence.line],
      ['maint', 'This fix belongs on maint, not master.', 'app.js', 5],
    );
    assert.deepEqual(reachReasons, ['The changed lines are the same in maint.']);
    const layout = await snapshot(repo);
    assert.equal((await findOrigin(layout.repository.git, layout, repo.oid('HEAD'), evidence)).release, 'v1.0');
  });

  it('judges the working changes only when nothing is staged', async () => {
    const repo = Repo.classic().write(fixed);
    assert.equal(await belongsOn(repo), 'maint');
    assert.equal(await belongsOn(repo.stage({ 'extras.js': lines({ 2: 'other' }, 20, 'extra') })), null);
  });

  it('only reports the reach for features and unclear messages', async () => {
    const repo = Repo.classic().stage(fixed);
    for (const message of [
      'Add support for colours',
      'feat: colours',
      'refactor: fix up names',
      'Update app.js',
      'wip',
      'Tweak the greeting',
      'Reword the greeting shown at start',
      'Release version 2.0 of the library',
      'Enable colours by default in output',
      '',
    ]) {
      const { belongsOn, reach } = await verdict(repo, message);
      assert.deepEqual([message, belongsOn, reach], [message, null, 'maint']);
    }
  });

  it('recognises fixes however they are declared', async () => {
    const repo = Repo.classic().stage(fixed);
    for (const message of [
      'fix',
      'fix(core): x',
      'Prevent a crash when the list is empty',
      'Values\n\nCc: stable@example.com',
      'Values\n\nPick-to: 1.0',
      `Values\n\nFixes: ${repo.oid('maint').slice(0, 12)} ("Start")`,
    ]) {
      assert.deepEqual([message, await belongsOn(repo, message)], [message, 'maint']);
    }
  });

  it('follows a team’s patterns, ignored paths and disabled rules', async () => {
    const repo = Repo.classic().stage(fixed);
    assert.equal(await belongsOn(repo, 'DEFECT-7 values', { fixPatterns: ['defect-*'] }), 'maint');
    assert.equal(await belongsOn(repo, `STORY-7 ${FIX}`, { featurePatterns: ['STORY-*'] }), null);
    assert.equal(await belongsOn(repo, FIX, { ignorePaths: ['*.js'] }), null);
    assert.equal(await belongsOn(repo, FIX, { disabledRules: ['fix-on-newer-branch'] }), null);
  });

  it('is silent for code that only the newer branch has, and on the oldest branch', async () => {
    const repo = Repo.classic();
    repo.commit('Rework', { 'app.js': lines({ 5: 'const value5 = compute();' }) });
    assert.equal(await belongsOn(repo.stage(fixed)), null);
    repo.git('reset', '--hard');
    assert.equal(await belongsOn(repo.on('maint').stage(fixed)), null);
  });

  it('fires on a topic forked too new, and not for the topic’s own code or a well-placed topic', async () => {
    const repo = Repo.classic().branch('good', 'maint').branch('late');
    assert.equal(await belongsOn(repo.on('good').stage(fixed)), null);
    repo.on('late');
    assert.equal((await verdict(repo, FIX)).summary, 'This fix belongs on maint, but late was forked from master.');
    repo.commit(FIX, {});
    assert.equal((await verdictOn(repo, 'HEAD')).rule, 'forked-too-new');
    assert.equal(await belongsOn(repo.stage({ 'app.js': lines({ 5: 'const value5 = -1;' }) })), null);
  });

  it('is silent during a merge, and for a commit that is already on the older branch', async () => {
    const repo = Repo.classic();
    const fix = repo.commitOn('maint', FIX, fixed);
    repo.git('merge', '--no-commit', 'maint');
    assert.match((await verdict(repo, FIX)).summary, /merge is under way/);
    repo.commit('Merge', {});
    assert.equal((await verdictOn(repo, fix)).belongsOn, null);
  });

  it('lists the backports in a backport flow', async () => {
    const repo = Repo.classic().branch('1.0.x', 'maint');
    for (const branch of ['1.0.x', 'maint']) repo.commitOn(branch, `Set the version of ${branch}`);
    const { summary, belongsOn } = await verdict(repo.stage(fixed), FIX, { flow: 'backport' });
    assert.deepEqual([belongsOn, summary], ['1.0.x', 'This fix will need a backport to maint and 1.0.x.']);
  });

  it('follows a rename, whatever characters the paths hold', async () => {
    const [before, after] = ['old [1]/"é" it\'s.js', 'new dir/-ü\t*.js'];
    const repo = Repo.init();
    repo.commit('Start', { [before]: lines() });
    repo.branch('maint').commit('Move', { [before]: null, [after]: lines({ 20: 'moved' }) });
    const { belongsOn, evidence } = await verdict(repo.stage({ [after]: lines({ 5: 'x', 20: 'moved' }) }), FIX);
    assert.deepEqual([belongsOn, evidence.path, evidence.renamedFrom], ['maint', after, before]);
  });

  it('survives reformatting', async () => {
    const repo = Repo.init();
    repo.commit('Start', { 'a.js': "function f(){\n  return call('first', second, third)\n}\n" });
    const formatted = (last) => `function f() {\n\treturn call(\n\t\t"first",\n\t\t${last},\n\t\tthird,\n\t);\n}\n`;
    repo.branch('maint').commit('Format', { 'a.js': formatted('second') });
    assert.equal(await belongsOn(repo.stage({ 'a.js': formatted('other') })), 'maint');
  });

  it('notices a name that the older branch lacks', async () => {
    const repo = Repo.classic();
    repo.commit('Add a helper', { 'lib/util.js': 'export function clampValue(x) {\n  return x;\n}\n' });
    const result = await verdict(repo.stage({ 'app.js': lines({ 5: 'const value5 = clampValue(5);' }) }), FIX);
    assert.deepEqual(
      [result.belongsOn, result.reachReasons],
      [null, ['The change uses clampValue, which maint does not have.']],
    );
    assert.equal(await belongsOn(repo.stage({ 'app.js': lines({ 5: 'const value5 = parseInt(5);' }) })), 'maint');
  });

  it('goes no further back than a commit named as the cause', async () => {
    const repo = Repo.classic().stage(fixed);
    assert.equal(await belongsOn(repo, `${FIX}\n\nFixes: ${repo.oid('master').slice(0, 10)}`), null);
    assert.equal(await belongsOn(repo, `${FIX}\n\nA regression in ${repo.oid('master').slice(0, 7)}.`), null);
    assert.equal(await belongsOn(repo, `${FIX}\n\nFixes: 0123456789ab`), 'maint');
  });

  it('refuses to judge a change past its limits', async () => {
    const many = Object.fromEntries(Array.from({ length: LIMITS.files + 1 }, (_, i) => [`many/${i}`, `${i}`]));
    for (const files of [many, { 'big.txt': 'x\n'.repeat(LIMITS.fileBytes) }]) {
      const { belongsOn, summary } = await verdict(Repo.classic().stage({ ...fixed, ...files }), FIX);
      assert.equal(belongsOn, null);
      assert.match(summary, /too large to judge/);
    }
  });

  it('says what a partial clone cannot know, and fetches nothing', async () => {
    const origin = Repo.classic();
    origin.commit('Change the end', { 'app.js': lines({ 20: 'end' }) });
    origin.git('config', 'uploadpack.allowFilter', 'true');
    const clone = origin.clone('--filter=blob:none').stage({ 'app.js': lines({ 5: 'x', 20: 'end' }) });
    const before = clone.git('count-objects', '-v');
    assert.match((await verdict(clone, FIX)).summary, /partial clone has not downloaded/);
    assert.deepEqual([cli(clone, ['status', '--deep']).code, cli(clone, ['audit']).code], [0, 0]);
    assert.equal(clone.git('count-objects', '-v'), before);
  });

  it('works in a shallow clone and with SHA-256', async () => {
    assert.equal(await belongsOn(Repo.classic().clone('--depth=1', '--no-single-branch').stage(fixed)), 'maint');
    assert.equal(
      await belongsOn(Repo.classic('--object-format=sha256').branch('late').on('late').stage(fixed)),
      'maint',
    );
  });
});
