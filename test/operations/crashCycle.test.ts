import { planFeatureRelease } from '../../src/operations/cycle/release';
import { planRevertTopic } from '../../src/operations/cycle/revert';
import { planThrowaway } from '../../src/operations/cycle/throwaway';
import { findGraduates, planDeleteGraduated } from '../../src/operations/deleteGraduated';
import { planApplyPatches } from '../../src/operations/exchange/applyPatches';
import { planImport } from '../../src/operations/exchange/vendor';
import { planMergeTopic } from '../../src/operations/mergeTopic';
import { planMoveTopic } from '../../src/operations/moveTopic';
import { planStartTopic } from '../../src/operations/startTopic';
import { lastUndoable, planUndo } from '../../src/operations/undo';
import { perform, runner } from '../support/core';
import { survivesKills } from '../support/crash';
import { Repo, tempFolder } from '../support/repo';

function cooking() {
  const repo = Repo.classic().branch('seen');
  repo.commitOn('topic:master', 'Work');
  repo.merge('topic', 'next');
  return repo.write({ 'notes.txt': 'mine' });
}

async function graduated() {
  const repo = cooking();
  await perform(repo, (s) => planMergeTopic(s, 'topic', 'master'));
  return repo;
}

describe('a process killed in the middle of', () => {
  survivesKills('Start Topic', cooking, (s) => planStartTopic(s, 'new', 'maint'));
  survivesKills('Merge Topic', cooking, (s) => planMergeTopic(s, 'topic', 'master'));
  survivesKills(
    'Move Topic',
    () => cooking().on('topic'),
    (s) => planMoveTopic(s, 'topic', 'maint'),
  );
  survivesKills('Revert Topic', cooking, (s) => planRevertTopic(s, 'topic', 'next'));
  survivesKills('a throw-away rebuild', cooking, (s) => planThrowaway(s, 'seen', ['topic']));
  survivesKills('a release', cooking, (s) =>
    planFeatureRelease(s, { branch: 'master', tag: 'v1.1', rebuildTesting: true }),
  );
  survivesKills('Apply Patches', cooking, (s, repo) =>
    planApplyPatches(s, [repo.git('format-patch', '-1', '-o', tempFolder(), 'topic')], 'applied', 'master'),
  );
  survivesKills('a vendor import', cooking, (s) =>
    planImport(s, { folder: new Repo().write({ z: 'z' }).path, branch: 'vendor', tag: 'z-1', into: 'master' }),
  );
  survivesKills('Delete Graduated Topics', graduated, async (s) => planDeleteGraduated(s, await findGraduates(s)));
  survivesKills('an undo', graduated, async (s, repo) =>
    planUndo(s.repository, lastUndoable((await runner(repo)).journal.entries())),
  );
});
