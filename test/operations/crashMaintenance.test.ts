import { planFeatureRelease } from '../../src/operations/releases/featureRelease';
import { planRevertTopic } from '../../src/operations/revert';
import { planThrowaway } from '../../src/operations/throwaway/rebuild';
import { findGraduates, planDeleteGraduated } from '../../src/operations/topics/deleteGraduated';
import { planApplyPatches } from '../../src/operations/patches/apply';
import { planCvsImport } from '../../src/operations/imports/cvs';
import { planSyncFork } from '../../src/operations/fork/sync';
import { planExport } from '../../src/operations/patches/export';
import { planImport } from '../../src/operations/imports/vendor';
import { planMergeTopic } from '../../src/operations/topics/mergeTopic';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { planPush } from '../../src/operations/pushes/push';
import { planStartTopic } from '../../src/operations/topics/startTopic';
import { lastUndoable, planUndo } from '../../src/operations/undo';
import { perform, runner } from '../support/core';
import { survivesKills } from '../support/crash';
import { cvsRoot } from '../support/cvs';
import { releasing, withSnapshots } from '../support/releases';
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

/** Both remotes are inside the git directory, so that they are put back with it. */
function withFork() {
  const repo = cooking();
  for (const [remote, tip] of [
    ['origin', 'maint'],
    ['upstream', 'master'],
  ]) {
    repo.git('init', '--bare', `.git/${remote}`);
    repo.git('remote', 'add', remote, `.git/${remote}`);
    repo.git('push', remote, `${tip}:refs/heads/master`);
  }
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
  survivesKills('a patch release', withSnapshots, releasing());
  survivesKills('Apply Patches', cooking, (s, repo) =>
    planApplyPatches(s, [repo.git('format-patch', '-1', '-o', tempFolder(), 'topic')], 'applied', 'master'),
  );
  survivesKills('a vendor import', cooking, (s) =>
    planImport(s, { folder: new Repo().write({ z: 'z' }).path, branch: 'vendor', tag: 'z-1', into: 'master' }),
  );
  survivesKills('Delete Graduated Topics', graduated, async (s) => planDeleteGraduated(s, await findGraduates(s)));
  survivesKills('an export', cooking, (s) => planExport(s, 'topic', 1));
  survivesKills('a fork’s synchronisation', withFork, (s) => planSyncFork(s));
  survivesKills('a push', withFork, (s) => planPush(s, ['refs/heads/topic', 'refs/heads/next']));
  if (process.platform === 'linux')
    survivesKills('a CVS import', cooking, (s) =>
      planCvsImport(s, { root: cvsRoot({ 'tool.c': 'one\n' }), module: 'tool' }),
    );
  survivesKills('an undo', graduated, async (s, repo) =>
    planUndo(s.repository, lastUndoable((await runner(repo)).journal.entries())),
  );
});
