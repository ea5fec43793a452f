// A merge that is made again keeps what was done in it by hand, and a push leaves no branch behind unsaid.
import assert from 'node:assert/strict';
import { startFileAgain } from '../../src/conflicts/proposals/accept';
import { acceptSide } from '../../src/conflicts/resolve';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planCatchUp } from '../../src/operations/pushes/catchUp';
import { planPush, refsToPush } from '../../src/operations/pushes/push';
import { atConflict } from '../support/conflicts';
import { perform, runner } from '../support/core';
import { asColleague, branchesOf, maintainerClone, pushAsColleague } from '../support/forks';
import { lines, Repo } from '../support/repo';

const app = (changes) => ({ 'app.js': lines(changes, 40) });
const MASTER = { 5: 'master', 20: 'master too' };
const MAINT = { 5: 'maint', 20: 'maint too' };
const BY_HAND = { 5: 'both', 20: 'both too', 30: 'mended' };
const catchUp = (repo, refs = ['refs/heads/master']) => perform(repo, (s) => planCatchUp(s, refs));
const resume = async (repo, answers?) => (await runner(repo)).resume(answers);

/** The user has resolved two conflicts, and mended line 30 of the same file. */
async function mergedByHand() {
  const project = Repo.from('two conflicts', () => {
    const repo = Repo.init();
    repo.commit('Start', app({}));
    repo.git('tag', 'v1.0');
    repo.commitOn('maint:master', 'Maint’s way', app(MAINT));
    repo.commit('Master’s way', app(MASTER));
    return repo.branch('next');
  });
  const clones = maintainerClone(project);
  clones.repo.commitOn('maint', 'An unpushed fix');
  await perform(clones.repo, (s) => planMergeUp(s, { to: 'master' }));
  await resume(clones.repo.stage(app(BY_HAND)));
  return clones;
}

describe('a redone merge whose file conflicts again', () => {
  for (const [branch, before] of [
    ['master', MASTER],
    ['maint', MAINT],
  ] as const) {
    it(`marks only what is new on ${branch}, and keeps the rest whichever side is accepted`, async () => {
      const { repo, origin } = await mergedByHand();
      pushAsColleague(origin, branch, 'Change six', app({ ...before, 6: 'theirs' }));
      await catchUp(repo);
      assert.equal(repo.read('app.js').match(/^<{7} /gm).length, 1);
      for (const side of [2, 3] as const) {
        await startFileAgain(await atConflict(repo));
        await acceptSide(await atConflict(repo), side);
        assert.match(repo.read('app.js'), /^both too\n[^]*^mended$/m);
      }
      assert.equal((await resume(repo)).status, 'done');
      assert.match(repo.show('master:app.js'), /^mended$/m);
    });
  }

  it('asks before it is committed without the edits', async () => {
    const { repo, origin } = await mergedByHand();
    pushAsColleague(origin, 'master', 'Change six', app({ ...MASTER, 6: 'theirs' }));
    await catchUp(repo);
    repo.git('checkout', '--ours', 'app.js');
    repo.git('add', 'app.js');
    assert.match(
      (await resume(repo)).stop.message,
      /your edits in the earlier merge are missing from app\.js \(“mended”\)/,
    );
    assert.equal((await resume(repo, { anyway: true })).status, 'done');
  });

  it('stops where the news clashes with the edit alone', async () => {
    const { repo, origin } = await mergedByHand();
    pushAsColleague(origin, 'master', 'Change thirty', app({ ...MASTER, 30: 'theirs' }));
    assert.equal((await catchUp(repo)).stop.reason, 'conflict');
    assert.match(repo.read('app.js'), /^both\n[^]*^<{7} HEAD\ntheirs\n={7}\nmended\n>{7} /m);
  });

  it('follows the file when it has been renamed', async () => {
    const { repo, origin } = await mergedByHand();
    pushAsColleague(origin, 'master', 'Rename', { 'app.js': null, 'main.js': lines(MASTER, 40) });
    assert.equal((await catchUp(repo)).status, 'done');
    assert.equal(repo.show('master:main.js'), lines(BY_HAND, 40));
  });

  it('shows the edits that have no file to go to', async () => {
    const { repo, origin } = await mergedByHand();
    pushAsColleague(origin, 'master', 'Delete', { 'app.js': null });
    await catchUp(repo);
    assert.match((await resume(repo.stage({ 'app.js': null }))).stop.message, /missing from app\.js \(“mended”\)/);
  });

  it('shows the edits that clash with what is new on both sides', async () => {
    const { repo, origin } = await mergedByHand();
    pushAsColleague(origin, 'master', 'Change thirty', app({ ...MASTER, 30: 'theirs' }));
    pushAsColleague(origin, 'maint', 'Change six', app({ ...MAINT, 6: 'theirs' }));
    assert.match((await catchUp(repo)).notes.join(), /no longer fit app\.js \(“mended”\)/);
  });

  it('shows the edits of a merge that somebody else has made meanwhile', async () => {
    const { repo, origin } = await mergedByHand();
    repo.git('push', '-q', 'origin', 'maint');
    asColleague(origin, 'master', (colleague) => colleague.git('merge', '-s', 'ours', 'origin/maint'));
    assert.match((await catchUp(repo)).plan.afterwards, /^master lacks your edits in \w+ to app\.js \(“mended”\)/);
  });
});

describe('a fix that was merged upwards before it was pushed', () => {
  async function mergedUp() {
    const clones = maintainerClone();
    clones.repo.commitOn('maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    return { ...clones, entry: await perform(clones.repo, planMergeUp) };
  }

  it('is pushed with the merges, also after a colleague has been quicker', async () => {
    const { repo, origin, entry } = await mergedUp();
    assert.ok(refsToPush(entry).includes('refs/heads/maint'), 'maint is not pushed along');
    pushAsColleague(origin, 'maint', 'Fix fifteen', { 'app.js': lines({ 15: 'theirs' }) });
    pushAsColleague(origin, 'master', 'Feature', { other: 'other\n' });
    const redone = await catchUp(repo, ['refs/heads/master', 'refs/heads/next']);
    await perform(repo, (s) => planPush(s, refsToPush(redone)));
    assert.equal(branchesOf(origin), branchesOf(repo));
  });

  it('is named at the end of a push that leaves its branch out', async () => {
    const { repo } = await mergedUp();
    const pushed = await perform(repo, (s) => planPush(s, ['refs/heads/master', 'refs/heads/next']));
    assert.deepEqual(
      [pushed.plan.afterwards, refsToPush(pushed)],
      ['Some of these commits were made on maint, which is not pushed.', ['refs/heads/maint']],
    );
  });
});
