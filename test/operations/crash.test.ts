import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { planMoveCommit } from '../../src/operations/fixes/moveCommit';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { withChecks } from '../../src/operations/plan/checks';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { conflicting, planPicks } from '../support/core';
import { survivesKills } from '../support/crash';
import { lines, Repo } from '../support/repo';

const app = (changes) => ({ 'app.js': lines(changes) });
const dirty = (repo) => repo.stage({ 'notes.txt': 'staged' }).write({ 'notes.txt': 'edited', untracked: 'mine' });

describe('a process killed in the middle of', () => {
  survivesKills(
    'Merge Upwards, with a conflict and a stash',
    () => dirty(conflicting().branch('topic').on('topic')),
    (s) => planMergeUp(s),
    { 'app.js': 'resolved' },
  );

  survivesKills(
    'Commit on the Older Branch Instead',
    () => {
      const repo = Repo.classic();
      repo.commitOn('maint', 'Waiting', app({ 10: 'waiting' }));
      return repo.stage(app({ 5: 'fixed' })).write(app({ 5: 'fixed', 18: 'mine' }));
    },
    (s) => planCommitOnOlder(s, 'Fix', { branch: 'maint' }),
  );

  const committed = () => {
    const repo = Repo.classic();
    repo.commit('Fix', app({ 5: 'fixed' }));
    return dirty(repo);
  };
  survivesKills('moving a commit', committed, (s, repo) =>
    planMoveCommit(s, repo.oid('HEAD'), { branch: 'maint', topic: 'fix', stay: true }),
  );
  survivesKills('Backport', committed, (s, repo) => planPicks(s, [repo.oid('HEAD')], ['maint']));

  survivesKills(
    'Merge Upwards, with a pause after each merge',
    () => {
      const repo = Repo.classic();
      repo.commitOn('maint', 'Fix', app({ 5: 'fixed' }));
      return dirty(repo);
    },
    async (s) => withChecks(await planMergeUp(s), {}),
  );

  survivesKills(
    'moving a topic that follows its old base',
    () => {
      const repo = Repo.classic();
      repo.commitOn('topic:master', 'Fix', app({ 5: 'fixed' }));
      repo.git('branch', '--set-upstream-to=master', 'topic');
      return repo;
    },
    (s) => planMoveTopic(s, 'topic', 'maint'),
  );
});

describe('a process killed while hooks need a checkout, in', () => {
  survivesKills(
    'Commit on the Older Branch Instead',
    () => {
      const repo = Repo.classic().hook('commit-msg', 'true');
      repo.commitOn('maint', 'Track the settings', { '.env': 'default' });
      repo.merge('maint');
      repo.commit('Leave the settings to each user', { '.env': null });
      repo.write({ '.git/info/exclude': '.env', '.env': 'mine' });
      return repo.stage(app({ 5: 'fixed' })).write(app({ 5: 'fixed', 6: 'mine' }));
    },
    (s) => planCommitOnOlder(s, 'Fix', { branch: 'maint' }),
  );
});
