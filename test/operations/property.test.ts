// Random histories: a plan does what the commands in its preview do, and undo or abort takes all of it back.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import fc from 'fast-check';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { findGraduates, planDeleteGraduated } from '../../src/operations/topics/deleteGraduated';
import { planMergeTopic } from '../../src/operations/topics/mergeTopic';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { planBackport } from '../../src/operations/backports/backport';
import { planStartTopic } from '../../src/operations/topics/startTopic';
import { drawing, runner, snapshot, undo } from '../support/core';
import { Repo } from '../support/repo';

const BRANCHES = ['maint', 'master', 'next', 'topic'];

const OPERATIONS = {
  'Merge Upwards': (s) => planMergeUp(s),
  'Merge Upwards with -s ours': (s, repo) => planMergeUp(s, { ours: [repo.oid('maint')] }),
  'Merge Topic': (s) => planMergeTopic(s, 'topic', 'next'),
  Backport: (s, repo) => planBackport(s, [repo.oid('topic'), repo.oid('master')], ['maint']),
  'Commit on the Older Branch': (s) => planCommitOnOlder(s, 'Fix', { branch: 'maint' }),
  'Start Topic': (s) => planStartTopic(s, 'new', 'master'),
  'Move Topic': (s) => planMoveTopic(s, 'topic', 'maint'),
  'Delete Graduated Topics': async (s) => planDeleteGraduated(s, await findGraduates(s)),
};

function build(edits, current) {
  const repo = Repo.classic().branch('topic');
  repo.git('update-ref', 'refs/heads/done', repo.oid('maint'));
  for (const [i, [branch, line]] of [...BRANCHES.map((name, at) => [name, 4 * at]), ...edits].entries()) {
    const text = repo.on(branch).read('app.js').split('\n');
    repo.commit(`Edit ${i}`, { 'app.js': text.with(line, `edit ${i}`).join('\n') });
  }
  return repo.on(current).stage({ 'notes.txt': 'staged\n' }).write({ untracked: 'mine' });
}

const trees = (repo) => repo.git('for-each-ref', '--format=%(refname) %(tree)', 'refs/heads');

describe('any plan', () => {
  const history = fc.array(fc.tuple(fc.constantFrom(...BRANCHES), fc.nat(13)), { maxLength: 3 });

  for (const [name, make] of Object.entries(OPERATIONS)) {
    it(`${name} matches its preview, and can be taken back`, async () => {
      const property = fc.asyncProperty(
        history,
        fc.constantFrom(...BRANCHES),
        fc.constantFrom('own', 'separate'),
        async (edits, current, resolveIn) => {
          fc.pre(!(name.startsWith('Commit') && current === 'maint'));
          const repo = build(edits, current);
          const before = repo.state();
          const plan = await make(await snapshot(repo), repo);
          const twin = new Repo();
          cpSync(repo.path, twin.path, { recursive: true });
          twin.git('reset', '--hard');
          const failed = plan.steps.findIndex(
            (step) => step.kind !== 'files' && !step.commands.every((args) => twin.attempt(...args)),
          );
          assert.equal(
            plan.steps.findIndex((step) => step.conflicts?.length),
            failed,
          );

          const entry = await (await runner(repo)).start(plan, { resolveIn });
          assert.deepEqual(
            [entry.stop?.reason, entry.next],
            failed < 0 ? [undefined, plan.steps.length] : ['conflict', failed],
          );
          assert.equal(trees(repo), trees(twin));
          await (entry.stop ? (await runner(repo)).abort() : undo(repo));
          assert.deepEqual(repo.state(), before);
        },
      );
      await fc.assert(property, drawing(3));
    });
  }
});
