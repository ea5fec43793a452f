// Random histories: a plan does what the commands in its preview do, and undo or abort takes all of it back.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { findGraduates, planDeleteGraduated } from '../../src/operations/topics/deleteGraduated';
import { planMergeTopic } from '../../src/operations/topics/mergeTopic';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { planStartTopic } from '../../src/operations/topics/startTopic';
import { drawing, inTurn, planPicks, runner, snapshot, undo } from '../support/core';
import { lines, Repo } from '../support/repo';

const BRANCHES = ['maint', 'master', 'next', 'topic'];

const OPERATIONS = {
  'Merge Upwards': (s) => planMergeUp(s),
  'Merge Upwards with -s ours': (s, repo) => planMergeUp(s, { ours: [repo.oid('maint')] }),
  'Merge Topic': (s) => planMergeTopic(s, 'topic', 'next'),
  Backport: (s, repo) => planPicks(s, [repo.oid('topic'), repo.oid('master')], ['maint']),
  'Commit on the Older Branch': (s) => planCommitOnOlder(s, 'Fix', { branch: 'maint' }),
  'Start Topic': (s) => planStartTopic(s, 'new', 'master'),
  'Move Topic': (s) => planMoveTopic(s, 'topic', 'maint'),
  'Delete Graduated Topics': async (s) => planDeleteGraduated(s, await findGraduates(s)),
};

/** Each edit is a commit on its branch. One git process makes them all. */
function build(edits, current) {
  const repo = Repo.from('drawn history', () => Repo.classic().branch('topic').branch('done', 'maint'));
  const texts = Object.fromEntries(BRANCHES.map((branch) => [branch, lines().split('\n')]));
  const commits = [...BRANCHES.map((name, at) => [name, 4 * at]), ...edits].map(([branch, line], i) => {
    texts[branch][line] = `edit ${i}`;
    const from = i < BRANCHES.length ? `from refs/heads/${branch}^0\n` : '';
    const header = `commit refs/heads/${branch}\ncommitter Test <test@example.com> ${(repo.clock += 60)} +0000\n`;
    return `${header}data <<E\nEdit ${i}\nE\n${from}M 644 inline app.js\ndata <<E\n${texts[branch].join('\n')}E\n`;
  });
  repo.feed(commits.join('\n'), 'fast-import', '--quiet');
  repo.git('switch', '-qf', current);
  return repo.stage({ 'notes.txt': 'staged\n' }).write({ untracked: 'mine' });
}

const trees = (repo) => repo.git('for-each-ref', '--format=%(refname) %(tree)', 'refs/heads');

async function play(make, repo, resolveIn) {
  const before = repo.state();
  const plan = await make(await snapshot(repo), repo);
  const twin = repo.copy();
  twin.git('reset', '--hard');
  const failed = plan.steps.findIndex(
    (step) => step.kind !== 'files' && !step.commands.every((args) => twin.attempt(...args)),
  );
  assert.equal(
    plan.steps.findIndex((step) => step.conflicts?.length),
    failed,
  );

  const engine = await runner(repo);
  const entry = await engine.start(plan, { resolveIn });
  assert.deepEqual(
    [entry.stop?.reason, entry.next],
    failed < 0 ? [undefined, plan.steps.length] : ['conflict', failed],
  );
  assert.equal(trees(repo), trees(twin));
  await (entry.stop ? engine.abort() : undo(repo));
  assert.deepEqual(repo.state(), before);
}

describe('any plan', function () {
  this.timeout(0);

  it('matches its preview, and can be taken back', () => {
    const next = inTurn(OPERATIONS);
    const branch = fc.constantFrom(...BRANCHES);
    const property = fc.asyncProperty(
      fc.array(fc.tuple(branch, fc.nat(13)), { maxLength: 3 }),
      branch,
      fc.constantFrom('own', 'separate'),
      fc.context(),
      (edits, current, resolveIn, context) => {
        const [name, make] = next();
        context.log(name);
        // On maint there is no older branch to commit on.
        const on = name.startsWith('Commit') && current === 'maint' ? 'master' : current;
        return play(make, build(edits, on), resolveIn);
      },
    );
    return fc.assert(property, drawing(48));
  });
});
